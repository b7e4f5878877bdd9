/* Parses a whole list: groups, files, types and prototypes. */
#include "prototype/selection.h"

#include "prototype/doubts.h"
#include "prototype/source.h"
#include "record/ascii.h"

#include <stdlib.h>
#include <string.h>

enum {
    MESSAGE_MAX = 2000
};

struct list_state {
    struct selection *selection;
    struct type_names names;
    unsigned depth; /* of @files */
    unsigned file_count;
    unsigned open_braces;   /* of extern "C" */
    struct text *annotated; /* for selection_annotate */
};

static bool is_name(struct token word, const char *name)
{
    for (size_t i = 0; i < word.length; i++) {
        if (name[i] != ascii_lower(word.start[i])) {
            return false;
        }
    }
    return name[word.length] == '\0';
}

static bool select_group(struct selection *selection, struct token word)
{
    enum catalog_group group = 0;
    while (group < GROUP_COUNT && !is_name(word, catalog_group_name(group))) {
        group++;
    }
    for (enum builtin i = 0; group < GROUP_COUNT && i < BUILTIN_COUNT; i++) {
        selection->selected[i] |= catalog_group(i) == group;
    }
    return group < GROUP_COUNT;
}

/* BUILTIN_COUNT if there is none. */
static enum builtin find_builtin(struct token word)
{
    enum builtin i = 0;
    while (i < BUILTIN_COUNT && !is_name(word, catalog_name(i))) {
        i++;
    }
    return i;
}

static bool select_builtin(struct selection *selection, enum builtin builtin)
{
    if (builtin < BUILTIN_COUNT) {
        selection->selected[builtin] = selection->named[builtin] = true;
    }
    return builtin < BUILTIN_COUNT;
}

/* Unlike a word of the list, a symbol's name has its case. */
static enum builtin builtin_of_symbol(struct token name)
{
    enum builtin builtin = find_builtin(name);
    return builtin < BUILTIN_COUNT && token_is(name, catalog_name(builtin)) ? builtin
                                                                            : BUILTIN_COUNT;
}

static void add_prototype(struct selection *selection, struct lexer *lexer, struct token name,
                          const struct signature *signature)
{
    struct prototype **end = &selection->prototypes;
    for (; *end; end = &(*end)->next) {
        if (token_is(name, (*end)->name)) {
            if (memcmp(signature, &(*end)->signature, sizeof *signature) != 0) {
                lexer_fail(lexer, name, "was given before with a different prototype");
            }
            return;
        }
    }
    if (selection->prototype_count == PROTOTYPE_COUNT_MAX) {
        lexer_fail(lexer, name, "is past the limit of %d prototypes", PROTOTYPE_COUNT_MAX);
        return;
    }
    *end = calloc(1, sizeof **end + name.length + 1);
    if (!*end) {
        lexer_fail(lexer, name, "cannot be kept: out of memory");
        return;
    }
    (*end)->signature = *signature;
    memcpy((*end)->name, name.start, name.length);
    selection->prototype_count++;
}

static void add_refusal(struct selection *selection, struct lexer *lexer, struct token name,
                        const struct text *message)
{
    struct refusal **end = &selection->refusals;
    while (*end) {
        end = &(*end)->next;
    }
    *end = calloc(1, sizeof **end + message->length + 1);
    if (*end) {
        memcpy((*end)->message, message->bytes, message->length);
    } else {
        lexer_fail(lexer, name, "cannot be kept: out of memory");
    }
}

/* The first doubt, and the line to write. A fault fails the list, and a doubt only the function. */
static void refuse(struct selection *selection, struct lexer *lexer,
                   const struct function *function, struct token name, const struct declared *first)
{
    char bytes[MESSAGE_MAX];
    struct text message = TEXT_OVER(bytes);
    struct lexer aside = *lexer;
    aside.error = &message;
    struct lexer *reporter = first->fault ? lexer : &aside;
    lexer_fail(reporter, first->declaration.name, "%s", first->fault ? first->fault : first->doubt);
    if (!first->fault) {
        text_add(&message, "; %.*s runs uncached", (int)name.length, name.start);
    }
    correction_advise(reporter->error, function);
    if (!first->fault) {
        add_refusal(selection, lexer, name, &message);
    }
}

static void annotate(struct list_state *state, struct lexer *lexer, const struct function *function,
                     const struct declared *first)
{
    if (function->impure) {
        lexer_fail(lexer, first->declaration.name, "%s", first->doubt);
        return;
    }
    correction_write(state->annotated, function, true);
    if (first && !function->known_line) {
        text_add_quoted(lexer->error, first->declaration.name.start,
                        first->declaration.name.length);
        text_add(lexer->error, " %s", first->fault ? first->fault : first->doubt);
    }
}

/* These are not pure, or have secrets, and only their groups know what to do about it. */
static bool has_own_wrapper(enum builtin builtin)
{
    return builtin < BUILTIN_COUNT && catalog_group(builtin) != GROUP_MATH &&
           catalog_group_is_built(catalog_group(builtin));
}

static void check_prototype(struct list_state *state, struct lexer *lexer,
                            struct function *function, struct token name)
{
    enum builtin builtin = builtin_of_symbol(name);
    if (has_own_wrapper(builtin)) {
        select_builtin(state->selection, builtin);
        if (state->annotated) {
            text_add(state->annotated, "%s;", catalog_name(builtin));
        }
        return;
    }
    doubts_find(function);
    known_compare(function, name);
    const struct declared *first = doubts_first(function);
    if (state->annotated) {
        annotate(state, lexer, function, first);
    } else if (first) {
        refuse(state->selection, lexer, function, name, first);
    } else {
        add_prototype(state->selection, lexer, name, &function->signature);
    }
}

/* Not inlined, so that a list without prototypes touches no more of the stack. */
__attribute__((noinline)) static void
take_prototype(struct list_state *state, struct parser *parser, const struct declaration *result)
{
    struct lexer *lexer = &parser->lexer;
    struct function function = {.result.declaration = *result};
    signature_take(parser, &function);
    struct token symbol = function.result.declaration.attributes.symbol;
    struct token name = symbol.length ? symbol : result->name;
    enum builtin builtin = builtin_of_symbol(name);
    if (lexer->failed) {
        if (builtin < BUILTIN_COUNT) {
            text_add(lexer->error, "; or write just '%s'", catalog_name(builtin));
        }
    } else if (name.length > PROTOTYPE_NAME_MAX) {
        lexer_fail(lexer, name, "is past the limit of %d bytes in a name", PROTOTYPE_NAME_MAX);
    } else if (known_is_unwrappable(name)) {
        lexer_fail(lexer, name, "cannot be memoized: no stored result can stand for what it does");
    } else {
        check_prototype(state, lexer, &function, name);
    }
}

static bool at_item_end(const struct lexer *lexer)
{
    return lexer->token.kind == TOKEN_END || lexer->token.starts_line || lexer_at(lexer, ";");
}

static void fail_nameless(struct lexer *lexer, const struct declaration *function)
{
    if (lexer_at(lexer, "(")) {
        lexer_fail(lexer, function->name, "needs both a result type and a name before '('");
    } else {
        lexer_fail(
            lexer, function->type_token,
            "is not a group (read, stat, users, hosts, math, crypt), one of their functions, or a "
            "whole prototype such as 'double f(double x)'");
    }
}

static void take_declaration(struct list_state *state, struct parser *parser)
{
    struct lexer *lexer = &parser->lexer;
    struct declaration function = declaration_begin(parser);
    if (function.type.tagged && lexer_at(lexer, ";")) {
        return;
    }
    declaration_finish(parser, &function);
    if (function.named && (lexer_at(lexer, "(") || attributes_wraps_parameters(lexer->token))) {
        take_prototype(state, parser, &function);
    } else {
        fail_nameless(lexer, &function);
    }
}

static bool take_list(struct list_state *state, const char *text, const char *file,
                      struct text *error);

/* A relative path in a file starts from that file's folder. The caller frees the result. */
static char *path_of(struct token token, const char *from)
{
    const char *name = token.start + 1 + strspn(token.start + 1, " \t");
    const char *end = token.start + token.length;
    size_t length = name < end ? (size_t)(end - name) : 0;
    const char *slash = from && *name != '/' ? strrchr(from, '/') : NULL;
    size_t folder_length = slash ? (size_t)(slash + 1 - from) : 0;
    char *path = calloc(1, folder_length + length + 1);
    if (path) {
        memcpy(mempcpy(path, slash ? from : "", folder_length), name, length);
    }
    return path;
}

static void take_file(struct list_state *state, struct lexer *lexer)
{
    struct token token = lexer->token;
    if (state->depth == PROTOTYPE_NESTING_MAX || ++state->file_count > PROTOTYPE_COUNT_MAX) {
        lexer_fail(lexer, token, "is past the limit of %d files, nested %d deep",
                   PROTOTYPE_COUNT_MAX, PROTOTYPE_NESTING_MAX);
        return;
    }
    const char *problem = "out of memory";
    char *path = path_of(token, lexer->file);
    char *text = path ? source_read(path, &problem) : NULL;
    if (text) {
        state->depth++;
        lexer->failed = !take_list(state, text, path, lexer->error);
        state->depth--;
        lexer_take(lexer);
    } else {
        lexer_fail(lexer, token, "cannot be read: %s", problem);
    }
    free(text);
    free(path);
}

static bool take_word(struct selection *selection, struct lexer *lexer)
{
    struct token word = lexer->token;
    if (word.kind != TOKEN_WORD || token_is(lexer_peek(lexer), "(") ||
        !(select_group(selection, word) || select_builtin(selection, find_builtin(word)))) {
        return false;
    }
    lexer_take(lexer);
    return true;
}

/* What a header puts around its declarations for the sake of C++. */
static bool take_linkage(struct list_state *state, struct lexer *lexer)
{
    if (state->open_braces && lexer_accept(lexer, "}")) {
        state->open_braces--;
        return true;
    }
    if (lexer_at(lexer, "extern") && token_is(lexer_peek(lexer), "\"C\"")) {
        lexer_take(lexer);
        lexer_take(lexer);
        state->open_braces += lexer_accept(lexer, "{");
        return true;
    }
    return lexer_accept(lexer, "__BEGIN_DECLS") || lexer_accept(lexer, "__END_DECLS");
}

static void take_item(struct list_state *state, struct parser *parser)
{
    struct lexer *lexer = &parser->lexer;
    if (lexer->token.kind == TOKEN_FILE) {
        take_file(state, lexer);
    } else if (take_word(state->selection, lexer)) {
        if (lexer->token.kind == TOKEN_WORD) {
            return;
        }
    } else if (lexer_accept(lexer, "typedef")) {
        declaration_take_typedef(parser);
    } else {
        take_declaration(state, parser);
    }
    if (!at_item_end(lexer)) {
        lexer_fail(lexer, lexer->token, "stands where ';' or a new line was expected");
    }
}

static bool take_list(struct list_state *state, const char *text, const char *file,
                      struct text *error)
{
    struct parser parser = {.lexer = lexer_over(text, file, error), .names = &state->names};
    struct lexer *lexer = &parser.lexer;
    if (strlen(text) > PROTOTYPE_TEXT_MAX) {
        lexer_fail(lexer, lexer->token, "begins a list that is past the limit of 1 MiB");
    }
    while (!lexer->failed && lexer->token.kind != TOKEN_END) {
        if (!lexer_accept(lexer, ";") && !take_linkage(state, lexer)) {
            take_item(state, &parser);
        }
    }
    return !lexer->failed;
}

/* A prototype for a function of `math` takes its place. */
static void prefer_prototypes(struct selection *selection)
{
    for (struct prototype *prototype = selection->prototypes; prototype;
         prototype = prototype->next) {
        struct token name = {.start = prototype->name, .length = strlen(prototype->name)};
        enum builtin builtin = builtin_of_symbol(name);
        if (builtin < BUILTIN_COUNT) {
            selection->selected[builtin] = selection->named[builtin] = false;
        }
    }
}

bool selection_parse(struct selection *selection, const char *list, struct text *error)
{
    *selection = (struct selection){0};
    struct list_state state = {.selection = selection};
    bool parsed = take_list(&state, list, NULL, error);
    types_release(&state.names);
    if (parsed) {
        prefer_prototypes(selection);
    } else {
        selection_release(selection);
    }
    return parsed;
}

bool selection_annotate(const char *list, struct text *line, struct text *remark)
{
    struct selection selection = {0};
    struct list_state state = {.selection = &selection, .annotated = line};
    bool parsed = take_list(&state, list, NULL, remark);
    types_release(&state.names);
    selection_release(&selection);
    return parsed;
}

void selection_release(struct selection *selection)
{
    while (selection->refusals) {
        struct refusal *refusal = selection->refusals;
        selection->refusals = refusal->next;
        free(refusal);
    }
    while (selection->prototypes) {
        struct prototype *prototype = selection->prototypes;
        selection->prototypes = prototype->next;
        free(prototype);
    }
    *selection = (struct selection){0};
}
