#include "prototype/declaration.h"

#include "record/quantity.h"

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
    bool pointer = declaration->type.pointers || declaration->type.elements;
    lexer_fail(&parser->lexer, declaration->type_place,
               "is an unknown type, of unknown size: put its typedef or struct before this%s",
               pointer ? ", or write [[handle]] before the type to key the address alone" : "");
}

static void add_field(struct parser *parser, struct layout *structure,
                      const struct declaration *field)
{
    struct lexer *lexer = &parser->lexer;
    const struct type *type = &field->type;
    if (type->pointers || field->unsized || field->factor_count || lexer_at(lexer, ":") ||
        type->base.kind == KIND_VOID) {
        lexer_fail(lexer, field->name, "is no scalar: a struct may hold no pointer or bit-field");
    } else if (type->base.kind == KIND_UNKNOWN) {
        declaration_fail_unknown(parser, field);
    } else if (!types_add_field(structure, &type->base, type->elements ? type->elements : 1)) {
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

static void take_tagged(struct parser *parser, struct declaration *declaration)
{
    struct lexer *lexer = &parser->lexer;
    struct token keyword = lexer_take(lexer);
    attributes_take(lexer, &declaration->attributes);
    declaration->type.tagged = true;
    bool tagged = lexer->token.kind == TOKEN_WORD;
    if (tagged) {
        declaration->type_place = lexer_take(lexer);
    }
    if (token_is(keyword, "enum")) {
        declaration->type.base = types_scalar(KIND_SIGNED, sizeof(int));
    }
    if (!lexer_at(lexer, "{")) {
        if (tagged) {
            types_find(parser->names, declaration->type_place, true, &declaration->type);
        }
    } else if (token_is(keyword, "union")) {
        lexer_fail(lexer, keyword, "is not supported: describe its bytes as an array");
    } else if (token_is(keyword, "enum")) {
        lexer_skip_brackets(lexer);
    } else {
        declaration->type.base = take_struct_body(parser);
        if (tagged) {
            types_declare(parser->names, lexer, declaration->type_place, true, &declaration->type);
        }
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
    return types_is_keyword(next) || is_tag_keyword(next) || token_is_among(next, "const extern") ||
           types_find(parser->names, next, false, &type);
}

static bool take_keywords(struct lexer *lexer, struct declaration *declaration)
{
    struct keywords keywords = {0};
    bool constant = false;
    while (types_is_keyword(lexer->token)) {
        struct token word = lexer_take(lexer);
        types_add_keyword(&keywords, word);
        declaration->type_place.length =
            (size_t)(word.start + word.length - declaration->type_place.start);
        constant |= take_qualifiers(lexer, &declaration->attributes);
    }
    declaration->type.base = types_from_keywords(keywords);
    if (declaration->type.base.kind == KIND_UNKNOWN) {
        lexer_fail(lexer, declaration->type_place, "is not a supported type");
    }
    return constant;
}

struct declaration declaration_begin(struct parser *parser)
{
    struct lexer *lexer = &parser->lexer;
    struct declaration declaration = {0};
    bool constant = take_qualifiers(lexer, &declaration.attributes);
    while (at_export_macro(parser)) {
        lexer_take(lexer);
        constant |= take_qualifiers(lexer, &declaration.attributes);
    }
    declaration.type_place = lexer->token;
    if (types_is_keyword(lexer->token)) {
        constant |= take_keywords(lexer, &declaration);
    } else if (is_tag_keyword(lexer->token)) {
        take_tagged(parser, &declaration);
    } else if (lexer_at(lexer, "static")) {
        lexer_fail(lexer, lexer->token,
                   "functions are out of reach; a static string is written [[static]] char *");
    } else if (lexer->token.kind == TOKEN_WORD) {
        types_find(parser->names, lexer_take(lexer), false, &declaration.type);
    } else {
        lexer_fail(lexer, lexer->token, "stands where a type was expected");
    }
    constant |= take_qualifiers(lexer, &declaration.attributes);
    /* A const before a typedef of a pointer says nothing of what it points to. */
    declaration.type.constant |= constant && !declaration.type.pointers;
    declaration.name = declaration.type_place;
    return declaration;
}

/* As in C, 010 is eight. */
static bool parse_number(struct token token, uint64_t *value)
{
    char digits[24] = "";
    size_t length = token.length;
    while (strchr("uUlL", token.start[length - 1])) {
        length--;
    }
    if (length >= sizeof digits) {
        return false;
    }
    memcpy(digits, token.start, length);
    if (digits[0] != '0' || digits[1] == 'x' || digits[1] == 'X') {
        return quantity_parse_integer(digits, value);
    }
    *value = 0;
    for (size_t i = 0; i < length; i++) {
        *value = *value > UINT32_MAX ? *value : *value * 8 + (uint64_t)(digits[i] - '0');
    }
    return strspn(digits, "01234567") == length;
}

static void take_factor(struct lexer *lexer, struct declaration *declaration)
{
    lexer_accept(lexer, ".");
    struct token token = lexer_take(lexer);
    uint32_t *elements = &declaration->type.elements;
    uint64_t number = 0;
    if (token.kind == TOKEN_WORD && declaration->factor_count < PROTOTYPE_FACTORS_MAX) {
        declaration->factors[declaration->factor_count++] = token;
    } else if (token.kind != TOKEN_NUMBER) {
        lexer_fail(lexer, token,
                   "cannot give a size: write [8], [.n], or a product of up to %d parameters and "
                   "numbers",
                   PROTOTYPE_FACTORS_MAX);
    } else if (parse_number(token, &number) && number > 0 &&
               number <= PROTOTYPE_ELEMENTS_MAX / *elements) {
        *elements *= (uint32_t)number;
    } else {
        lexer_fail(lexer, token, "must make a size from 1 to %d", PROTOTYPE_ELEMENTS_MAX);
    }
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
    do {
        take_factor(lexer, declaration);
    } while (lexer_accept(lexer, "*"));
    lexer_expect(lexer, "]");
}

/* C++ passes a reference as a pointer. */
static void take_pointers(struct lexer *lexer, struct declaration *declaration)
{
    while (lexer_accept(lexer, "*") || lexer_accept(lexer, "&")) {
        struct type *type = &declaration->type;
        type->pointers += type->elements ? 2 : 1;
        take_qualifiers(lexer, &declaration->attributes);
    }
}

static void take_name(struct lexer *lexer, struct declaration *declaration)
{
    /* A calling convention's macro, as in `uLong ZEXPORT crc32`. */
    while (attributes_is_macro(lexer->token) && lexer_peek(lexer).kind == TOKEN_WORD) {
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
        return;
    }
    take_name(lexer, declaration);
    while (lexer_at(lexer, "[") && !attributes_begin_here(lexer)) {
        lexer_take(lexer);
        take_dimension(lexer, declaration);
    }
    attributes_take(lexer, &declaration->attributes);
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
        } else if (alias.unsized || alias.factor_count) {
            lexer_fail(lexer, alias.name, "needs a number for its size");
        } else if (alias.attributes.note) {
            lexer_fail(lexer, alias.attributes.note_place, "belongs in a prototype, not a typedef");
        }
        types_declare(parser->names, lexer, alias.name, false, &alias.type);
    } while (lexer_accept(lexer, ","));
}
