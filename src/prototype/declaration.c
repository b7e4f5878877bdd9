/* Parses types, names, dimensions, structs and typedefs. */
#include "prototype/declaration.h"

#include <string.h>

static bool is_const(struct token word)
{
    return token_is_among(word, "const __const __const__");
}

static bool is_tag_keyword(struct token word)
{
    return token_is_among(word, "struct union enum");
}

/* Returns whether one of them was const. */
static bool take_qualifiers(struct lexer *lexer, struct attributes *attributes)
{
    bool constant = false;
    for (attributes_take(lexer, attributes); is_const(lexer->token);
         attributes_take(lexer, attributes)) {
        lexer_take(lexer);
        constant = true;
    }
    return constant;
}

void declaration_fail_unknown(struct parser *parser, const struct declaration *declaration)
{
    lexer_fail(&parser->lexer, declaration->type_token,
               "is an unknown type, of unknown size: " DECLARATION_TYPE_ADVICE);
}

static void add_field(struct parser *parser, struct layout *structure,
                      const struct declaration *field)
{
    struct lexer *lexer = &parser->lexer;
    const struct type *type = &field->type;
    bool handle = type->pointers && field->attributes.note == NOTE_HANDLE;
    struct layout layout = handle ? types_address() : type->base;
    if ((type->pointers && !handle) || field->unsized || field->size.term_count ||
        lexer_at(lexer, ":") || layout.kind == KIND_VOID) {
        lexer_fail(lexer, field->name, "is no scalar: a struct may hold no pointer or bit-field");
    } else if (layout.kind == KIND_UNKNOWN) {
        declaration_fail_unknown(parser, field);
    } else if (!types_add_field(structure, &layout, type->elements ? type->elements : 1)) {
        lexer_fail(lexer, field->name, "takes the struct past the limit of %d bytes",
                   PROTOTYPE_STRUCT_MAX);
    }
}

static struct layout take_struct_body(struct parser *parser)
{
    struct lexer *lexer = &parser->lexer;
    struct layout structure = {.kind = KIND_STRUCT, .alignment = 1};
    struct token opening = lexer_take(lexer);
    if (++parser->depth > PROTOTYPE_NESTING_MAX) {
        lexer_fail(lexer, opening, "nests structs past the limit of %d", PROTOTYPE_NESTING_MAX);
    }
    while (!lexer->failed && (structure.size == 0 || !lexer_accept(lexer, "}"))) {
        struct declaration shared = declaration_begin(parser);
        do {
            struct declaration field = shared;
            declaration_finish(parser, &field);
            add_field(parser, &structure, &field);
        } while (lexer_accept(lexer, ","));
        if (!lexer_at(lexer, "}")) {
            lexer_expect(lexer, ";");
        }
    }
    parser->depth--;
    types_end_struct(&structure);
    return lexer->failed ? (struct layout){.kind = KIND_UNKNOWN} : structure;
}

/* From `start` to the end of the type's place. */
static void spell_base(struct declaration *declaration, const char *start)
{
    struct type *type = &declaration->type;
    size_t length =
        (size_t)(declaration->type_token.start - start) + declaration->type_token.length;
    if (!type->pointers && !type->elements && length < sizeof type->spelling) {
        *(char *)mempcpy(type->spelling, start, length) = '\0';
    }
}

static void take_tagged(struct parser *parser, struct declaration *declaration)
{
    struct lexer *lexer = &parser->lexer;
    struct token keyword = lexer_take(lexer);
    attributes_take(lexer, &declaration->attributes);
    declaration->type.tagged = true;
    bool tagged = lexer->token.kind == TOKEN_WORD;
    if (tagged) {
        declaration->type_token = lexer_take(lexer);
    }
    if (token_is(keyword, "enum")) {
        declaration->type.base = types_scalar(KIND_SIGNED, sizeof(int));
        declaration->type.choice = true;
    }
    if (!lexer_at(lexer, "{")) {
        if (tagged) {
            types_find(parser->names, declaration->type_token, true, &declaration->type);
        }
    } else if (token_is(keyword, "union")) {
        lexer_fail(lexer, keyword, "is not supported: describe its bytes as an array");
    } else if (token_is(keyword, "enum")) {
        lexer_skip_brackets(lexer);
    } else {
        declaration->type.base = take_struct_body(parser);
        if (tagged) {
            types_declare(parser->names, lexer, declaration->type_token, true, &declaration->type);
        }
    }
    if (tagged) {
        spell_base(declaration, keyword.start);
    }
}

/* In `API double f(void)`, what follows shows that the first word is no type. */
static bool at_export_macro(const struct parser *parser)
{
    struct type type;
    struct token word = parser->lexer.token;
    if (!attributes_is_macro(word) || types_is_keyword(word) ||
        types_find(parser->names, word, false, &type)) {
        return false;
    }
    struct token next = lexer_peek(&parser->lexer);
    struct token third = lexer_after(next);
    bool typedef_follows = next.kind == TOKEN_WORD && !attributes_is_macro(next) &&
                           (third.kind == TOKEN_WORD || token_is(third, "*"));
    return typedef_follows || types_is_keyword(next) || is_tag_keyword(next) ||
           token_is_among(next, "const extern") || types_find(parser->names, next, false, &type);
}

static bool take_keywords(struct lexer *lexer, struct declaration *declaration)
{
    struct keywords keywords = {0};
    bool constant = false;
    while (types_is_keyword(lexer->token)) {
        struct token word = lexer_take(lexer);
        types_add_keyword(&keywords, word);
        declaration->type_token.length =
            (size_t)(word.start + word.length - declaration->type_token.start);
        constant |= take_qualifiers(lexer, &declaration->attributes);
    }
    declaration->type.base = types_from_keywords(keywords);
    if (declaration->type.base.kind == KIND_UNKNOWN) {
        lexer_fail(lexer, declaration->type_token, "is not a supported type");
    }
    return constant;
}

struct declaration declaration_begin(struct parser *parser)
{
    struct lexer *lexer = &parser->lexer;
    struct declaration declaration = {.start = lexer->token.start};
    bool constant = take_qualifiers(lexer, &declaration.attributes);
    while (at_export_macro(parser)) {
        lexer_take(lexer);
        constant |= take_qualifiers(lexer, &declaration.attributes);
    }
    declaration.type_token = lexer->token;
    if (types_is_keyword(lexer->token)) {
        constant |= take_keywords(lexer, &declaration);
        declaration.type.choice = token_is_among(declaration.type_token, "bool _Bool");
        spell_base(&declaration, declaration.type_token.start);
    } else if (is_tag_keyword(lexer->token)) {
        take_tagged(parser, &declaration);
    } else if (lexer_at(lexer, "static")) {
        lexer_fail(lexer, lexer->token,
                   "functions are out of reach; a static string is written [[static]] char *");
    } else if (lexer->token.kind == TOKEN_WORD) {
        types_find(parser->names, lexer_take(lexer), false, &declaration.type);
        declaration.type.byte_count |=
            token_is_among(declaration.type_token, "size_t ssize_t socklen_t");
        spell_base(&declaration, declaration.type_token.start);
    } else {
        lexer_fail(lexer, lexer->token, "stands where a type was expected");
    }
    constant |= take_qualifiers(lexer, &declaration.attributes);
    /* A const before a typedef of a pointer says nothing of what it points to. */
    declaration.type.constant |= constant && !declaration.type.pointers;
    declaration.name = declaration.type_token;
    return declaration;
}

static void take_dimension(struct lexer *lexer, struct declaration *declaration)
{
    if (!declaration->type.elements) {
        declaration->type.elements = 1;
    }
    do {
        take_qualifiers(lexer, &declaration->attributes);
    } while (lexer_accept(lexer, "static"));
    if (lexer_accept(lexer, "]")) {
        declaration->unsized = true;
        return;
    }
    struct token place = lexer->token;
    struct size size = size_take(lexer);
    int64_t number = 0;
    if (!size_is_number(&size, &number)) {
        declaration->size = declaration->size.term_count
                                ? size_product(lexer, place, &declaration->size, &size)
                                : size;
    } else if (number > 0 && number <= PROTOTYPE_ELEMENTS_MAX / declaration->type.elements) {
        declaration->type.elements *= (uint32_t)number;
    } else {
        lexer_fail(lexer, place, "must make a size from 1 to %d", PROTOTYPE_ELEMENTS_MAX);
    }
    lexer_expect(lexer, "]");
}

/* C++ passes a reference as a pointer. */
static void take_pointers(struct lexer *lexer, struct declaration *declaration)
{
    while (lexer_at(lexer, "*") || lexer_at(lexer, "&")) {
        declaration->by_reference = token_is(lexer_take(lexer), "&");
        struct type *type = &declaration->type;
        type->pointers += type->elements ? 2 : 1;
        take_qualifiers(lexer, &declaration->attributes);
    }
}

static void take_name(struct lexer *lexer, struct declaration *declaration)
{
    /* A calling convention's macro, as in `uLong ZEXPORT crc32`. */
    while (attributes_is_macro(lexer->token) && lexer_peek(lexer).kind == TOKEN_WORD &&
           !attributes_wraps_parameters(lexer_peek(lexer))) {
        lexer_take(lexer);
    }
    if (lexer->token.kind == TOKEN_WORD) {
        declaration->name = lexer_take(lexer);
        declaration->named = true;
    }
    if (lexer_at(lexer, "::")) {
        lexer_fail(lexer, lexer->token, "is C++: write the mangled name, which nm -D prints");
    }
}

/* (*name)(...) or (*name)[...]: all that matters is that it is a pointer to who knows what. */
static void take_indirect(struct lexer *lexer, struct declaration *declaration)
{
    lexer_take(lexer);
    declaration->type = (struct type){.pointers = 1};
    take_pointers(lexer, declaration);
    take_name(lexer, declaration);
    lexer_expect(lexer, ")");
    while (lexer_at(lexer, "(") || lexer_at(lexer, "[")) {
        lexer_skip_brackets(lexer);
    }
}

void declaration_finish(struct parser *parser, struct declaration *declaration)
{
    struct lexer *lexer = &parser->lexer;
    take_pointers(lexer, declaration);
    if (lexer_at(lexer, "(") && token_is(lexer_peek(lexer), "*")) {
        take_indirect(lexer, declaration);
        declaration->end = lexer->token.start;
        return;
    }
    take_name(lexer, declaration);
    while (lexer_at(lexer, "[") && !attributes_begin_here(lexer)) {
        lexer_take(lexer);
        take_dimension(lexer, declaration);
    }
    attributes_take(lexer, &declaration->attributes);
    declaration->end = lexer->token.start;
}

void declaration_take_typedef(struct parser *parser)
{
    struct lexer *lexer = &parser->lexer;
    struct declaration shared = declaration_begin(parser);
    do {
        struct declaration alias = shared;
        declaration_finish(parser, &alias);
        if (!alias.named) {
            lexer_fail(lexer, lexer->token, "stands where the typedef's name was expected");
        } else if (alias.unsized || alias.size.term_count) {
            lexer_fail(lexer, alias.name, "needs a number for its size");
        } else if (alias.attributes.note) {
            lexer_fail(lexer, alias.attributes.note_token, "belongs in a prototype, not a typedef");
        }
        types_declare(parser->names, lexer, alias.name, false, &alias.type);
    } while (lexer_accept(lexer, ","));
}
