/* Takes the attributes, qualifiers and macros around a declaration. */
#include "prototype/attributes.h"

#include <string.h>

static const char plain_words[] =
    "extern inline __inline __inline__ __extension__ register volatile __volatile __volatile__ "
    "restrict __restrict __restrict__ __restrict_arr _Nullable _Nonnull _Null_unspecified "
    "__cdecl __THROW __THROWNL __wur";

static const char words_with_arguments[] = "noexcept throw __nonnull __declspec";

/* These change where arguments or fields lie, or let a call return twice. */
static const char refused_attributes[] =
    "ms_abi __ms_abi__ regcall __regcall__ vectorcall __vectorcall__ preserve_most preserve_all "
    "swiftcall vector_size __vector_size__ ext_vector_type mode __mode__ packed __packed__ aligned "
    "__aligned__ returns_twice __returns_twice__";

static const char note_names[][8] = {
    [NOTE_HANDLE] = "handle", [NOTE_OUT] = "out",         [NOTE_INOUT] = "inout",
    [NOTE_STATIC] = "static", [NOTE_FREE] = "free",       [NOTE_STRING] = "string",
    [NOTE_INTO] = "into",     [NOTE_SCRATCH] = "scratch",
};

const char *attributes_note_name(enum note note)
{
    return note_names[note];
}

/* glibc's __attribute_pure__, __attr_access and the rest of their families. */
static bool is_attribute_word(struct token token)
{
    static const char prefix[] = "__attr";
    return token.kind == TOKEN_WORD && strncmp(token.start, prefix, sizeof prefix - 1) == 0;
}

static bool is_asm(struct token token)
{
    return token_is_among(token, "asm __asm __asm__");
}

bool attributes_begin_here(const struct lexer *lexer)
{
    struct token token = lexer->token;
    if (token_is(token, "[")) {
        return token_is(lexer_peek(lexer), "[");
    }
    return token_is_among(token, plain_words) || token_is_among(token, words_with_arguments) ||
           is_attribute_word(token) || is_asm(token);
}

bool attributes_is_macro(struct token word)
{
    if (word.kind != TOKEN_WORD) {
        return false;
    }
    return strncmp(word.start, "__", 2) == 0 ||
           strspn(word.start, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") == word.length;
}

bool attributes_wraps_parameters(struct token word)
{
    struct token next = lexer_after(word);
    return attributes_is_macro(word) && !is_attribute_word(word) && token_is(next, "(") &&
           token_is(lexer_after(next), "(");
}

void attributes_skip_macro(struct lexer *lexer)
{
    lexer_take(lexer);
    if (lexer_at(lexer, "(")) {
        lexer_skip_brackets(lexer);
    }
}

/* The (.name) after an attribute. */
static struct token take_parameter_name(struct lexer *lexer)
{
    lexer_expect(lexer, "(");
    lexer_accept(lexer, "*");
    lexer_accept(lexer, ".");
    struct token name = lexer_take(lexer);
    if (name.kind != TOKEN_WORD) {
        lexer_fail(lexer, name, "stands where a parameter's name was expected");
    }
    lexer_expect(lexer, ")");
    return name;
}

static void take_note(struct lexer *lexer, struct attributes *attributes)
{
    enum note note = NOTE_HANDLE;
    while (note < NOTE_COUNT && !lexer_at(lexer, note_names[note])) {
        note++;
    }
    if (note == NOTE_COUNT) {
        lexer_fail(lexer, lexer->token,
                   "is not one of string, stride, out, inout, into, scratch, handle, static, free, "
                   "private and doubtful");
    } else if (attributes->note) {
        lexer_fail(lexer, lexer->token, "cannot be combined with [[%s]]",
                   note_names[attributes->note]);
    } else {
        attributes->note = note;
        attributes->note_token = lexer_take(lexer);
    }
    if (note == NOTE_INTO) {
        attributes->target = take_parameter_name(lexer);
    }
}

static void take_own(struct lexer *lexer, struct attributes *attributes)
{
    if (lexer_accept(lexer, "private")) {
        attributes->is_private = true;
    } else if (lexer_accept(lexer, "doubtful")) {
        attributes->doubtful = true;
    } else if (lexer_accept(lexer, "stride")) {
        attributes->stride = take_parameter_name(lexer);
    } else {
        take_note(lexer, attributes);
    }
}

/* The inside of [[...]], where `attributes` gets our notes, or of __attribute__((...)). */
static void take_list(struct lexer *lexer, struct attributes *attributes)
{
    static const char standard[] = "deprecated nodiscard maybe_unused reproducible unsequenced";
    for (bool scoped = false; lexer->token.kind == TOKEN_WORD || lexer_at(lexer, ",");) {
        if (lexer_accept(lexer, ",")) {
            scoped = false;
        } else if (token_is(lexer_peek(lexer), "::")) {
            scoped = true;
            lexer_take(lexer);
            lexer_take(lexer);
        } else if (token_is_among(lexer->token, refused_attributes)) {
            lexer_fail(lexer, lexer->token, "changes a call or a layout, which is not supported");
        } else if (!attributes || scoped || token_is_among(lexer->token, standard)) {
            attributes_skip_macro(lexer);
        } else {
            take_own(lexer, attributes);
        }
    }
}

static void take_doubled(struct lexer *lexer, const char *opening, const char *closing,
                         struct attributes *attributes)
{
    lexer_expect(lexer, opening);
    lexer_expect(lexer, opening);
    take_list(lexer, attributes);
    lexer_expect(lexer, closing);
    lexer_expect(lexer, closing);
}

/* glibc writes __asm__("" "name"). */
static void take_symbol(struct lexer *lexer, struct attributes *attributes)
{
    lexer_take(lexer);
    lexer_expect(lexer, "(");
    lexer_accept(lexer, "\"\"");
    struct token name = lexer_take(lexer);
    if (name.kind != TOKEN_STRING || name.length <= 2) {
        lexer_fail(lexer, name, "stands where a symbol's name in quotes was expected");
        return;
    }
    name.start++;
    name.length -= 2;
    attributes->symbol = name;
    lexer_expect(lexer, ")");
}

void attributes_take_one(struct lexer *lexer, struct attributes *attributes)
{
    if (lexer_at(lexer, "[")) {
        take_doubled(lexer, "[", "]", attributes);
    } else if (lexer_accept(lexer, "__attribute__") || lexer_accept(lexer, "__attribute")) {
        take_doubled(lexer, "(", ")", NULL);
    } else if (is_asm(lexer->token)) {
        take_symbol(lexer, attributes);
    } else if (lexer_accept(lexer, "extern")) {
        lexer_accept(lexer, "\"C\"");
    } else if (token_is_among(lexer->token, plain_words)) {
        lexer_take(lexer);
    } else {
        attributes_skip_macro(lexer);
    }
}

void attributes_take(struct lexer *lexer, struct attributes *attributes)
{
    while (attributes_begin_here(lexer)) {
        attributes_take_one(lexer, attributes);
    }
}
