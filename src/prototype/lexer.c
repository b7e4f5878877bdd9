/* The tokens of a function list, and the place of a mistake in it. */
#include "prototype/lexer.h"

#include "record/ascii.h"
#include "record/utf8.h"

#include <string.h>

static const char no_break_space[] = "\xc2\xa0"; /* what a manual page in a browser is full of */
static const char byte_order_mark[] = "\xef\xbb\xbf";

static bool begins(const char *at, const char *prefix)
{
    while (*prefix && *at == *prefix) {
        at++;
        prefix++;
    }
    return !*prefix;
}

static bool is_word_part(char byte)
{
    return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z') || ascii_is_digit(byte) ||
           byte == '_' || byte == '$';
}

static bool is_line_end(const char *at)
{
    return *at == '\n' || (*at == '\r' && at[1] != '\n');
}

static size_t rest_of_line(const char *at)
{
    const char *end = at;
    for (bool spliced = false; *end && (spliced || !is_line_end(end)); end++) {
        spliced = *at == '#' && (*end == '\\' || (spliced && begins(end, "\r\n")));
    }
    return (size_t)(end - at);
}

/* Skipping this line would give the structs after it a wrong layout. */
static bool is_pack_pragma(const char *at)
{
    at += 1 + strspn(at + 1, " \t");
    return begins(at, "pragma") && begins(at + 6 + strspn(at + 6, " \t"), "pack");
}

/* The length of the space or comment here, or 0. */
static size_t gap_length(const char *at)
{
    if (*at == ' ' || (*at >= '\t' && *at <= '\r') || begins(at, "\\\n") || begins(at, "\\\r")) {
        return 1;
    }
    if (begins(at, "//") || (*at == '#' && !is_pack_pragma(at))) {
        return rest_of_line(at);
    }
    if (begins(at, "/*")) {
        const char *end = strstr(at + 2, "*/");
        return end ? (size_t)(end + 2 - at) : 0;
    }
    if (begins(at, no_break_space)) {
        return sizeof no_break_space - 1;
    }
    return begins(at, byte_order_mark) ? sizeof byte_order_mark - 1 : 0;
}

static size_t file_length(const char *at)
{
    size_t length = strcspn(at, ";\r\n");
    while (at[length - 1] == ' ' || at[length - 1] == '\t') {
        length--;
    }
    return length;
}

static size_t string_length(const char *at)
{
    size_t length = 1;
    while (at[length] && at[length] != '"' && at[length] != '\n') {
        length += at[length] == '\\' && at[length + 1] ? 2 : 1;
    }
    return at[length] == '"' ? length + 1 : 0;
}

static size_t mark_length(const char *at)
{
    if (begins(at, "...")) {
        return 3;
    }
    size_t length = begins(at, "::") || begins(at, "/*") ? 2 : 1;
    while (utf8_is_continuation(at[length])) {
        length++;
    }
    return length;
}

struct token lexer_token_at(const char *at)
{
    struct token token = {.kind = TOKEN_END};
    for (size_t gap; (gap = gap_length(at)) > 0; at += gap) {
        token.starts_line |= is_line_end(at);
    }
    token.start = at;
    if (is_word_part(*at)) {
        token.kind = ascii_is_digit(*at) ? TOKEN_NUMBER : TOKEN_WORD;
        while (is_word_part(at[token.length])) {
            token.length++;
        }
    } else if (*at == '@') {
        token.kind = TOKEN_FILE;
        token.length = file_length(at);
    } else if (*at == '"' && string_length(at)) {
        token.kind = TOKEN_STRING;
        token.length = string_length(at);
    } else if (*at) {
        token.kind = TOKEN_MARK;
        token.length = mark_length(at);
    }
    return token;
}

struct token lexer_after(struct token token)
{
    return lexer_token_at(token.start + token.length);
}

struct token lexer_peek(const struct lexer *lexer)
{
    return lexer->failed ? lexer->token : lexer_after(lexer->token);
}

struct token lexer_take(struct lexer *lexer)
{
    struct token taken = lexer->token;
    lexer->token = lexer_peek(lexer);
    if (lexer_at(lexer, "/*")) {
        lexer_fail(lexer, lexer->token, "opens a comment that never ends");
    } else if (lexer_at(lexer, "#")) {
        lexer_fail(lexer, lexer->token, "pragma pack changes layouts, which is not supported");
    }
    return taken;
}

struct lexer lexer_over(const char *text, const char *file, struct text *error)
{
    struct lexer lexer = {.text = text, .file = file, .token.start = text, .error = error};
    lexer_take(&lexer);
    return lexer;
}

bool token_equals(struct token one, struct token other)
{
    return one.length == other.length &&
           (one.length == 0 || memcmp(one.start, other.start, one.length) == 0);
}

bool token_is(struct token token, const char *spelling)
{
    return token_equals(token, (struct token){.start = spelling, .length = strlen(spelling)});
}

bool token_is_among(struct token token, const char *words)
{
    while (*words) {
        struct token word = {.start = words, .length = strcspn(words, " ")};
        if (token_equals(token, word)) {
            return true;
        }
        words += word.length + (words[word.length] == ' ');
    }
    return false;
}

bool lexer_at(const struct lexer *lexer, const char *spelling)
{
    return token_is(lexer->token, spelling);
}

bool lexer_accept(struct lexer *lexer, const char *spelling)
{
    bool present = lexer_at(lexer, spelling);
    if (present) {
        lexer_take(lexer);
    }
    return present;
}

void lexer_expect(struct lexer *lexer, const char *spelling)
{
    if (!lexer_accept(lexer, spelling)) {
        lexer_fail(lexer, lexer->token, "stands where '%s' was expected", spelling);
    }
}

void lexer_skip_brackets(struct lexer *lexer)
{
    struct token opening = lexer_take(lexer);
    for (size_t depth = 1; depth > 0;) {
        struct token token = lexer_take(lexer);
        if (token.kind == TOKEN_END) {
            lexer_fail(lexer, opening, "is never closed");
            return;
        }
        depth += token_is_among(token, "( [ {");
        depth -= token_is_among(token, ") ] }");
    }
}

static void add_position(const struct lexer *lexer, const char *place)
{
    size_t line = 1;
    size_t column = 1;
    for (const char *at = lexer->text; at < place; at++) {
        line += is_line_end(at);
        column = is_line_end(at) ? 1 : column + !utf8_is_continuation(*at);
    }
    text_add(lexer->error, "SACACHE_FUNCTIONS: ");
    if (lexer->file) {
        text_add_quoted(lexer->error, lexer->file, strlen(lexer->file));
        text_add(lexer->error, ", ");
    }
    text_add(lexer->error, "line %zu, column %zu: ", line, column);
}

void lexer_fail(struct lexer *lexer, struct token token, const char *format, ...)
{
    if (lexer->failed) {
        return;
    }
    add_position(lexer, token.start);
    if (token.kind == TOKEN_END) {
        text_add(lexer->error, "the end");
    } else {
        text_add_quoted(lexer->error, token.start, token.length);
    }
    text_add(lexer->error, " ");
    va_list arguments;
    va_start(arguments, format);
    text_add_list(lexer->error, format, arguments);
    va_end(arguments);
    lexer->failed = true;
    lexer->token = (struct token){.kind = TOKEN_END, .start = token.start};
}
