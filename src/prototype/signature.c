#include "prototype/signature.h"

#include <string.h>

/* What is kept of a parameter until all are known, since [.n] may come before n. */
struct mention {
    struct token name;
    struct token factors[PROTOTYPE_FACTORS_MAX];
};

static uint32_t indirections(const struct type *type)
{
    return type->pointers + (type->elements > 0);
}

static struct parameter by_value(struct parser *parser, const struct declaration *declaration)
{
    if (declaration->type.base.kind == KIND_STRUCT ||
        (declaration->type.base.kind == KIND_UNKNOWN && declaration->type.tagged)) {
        lexer_fail(&parser->lexer, declaration->type_place,
                   "is a struct by value, which is not supported: only a pointer to one is");
    } else if (declaration->type.base.kind == KIND_UNKNOWN) {
        declaration_fail_unknown(parser, declaration);
    } else if (declaration->attributes.note) {
        lexer_fail(&parser->lexer, declaration->attributes.note_place, "applies only to a pointer");
    }
    return (struct parameter){.role = ROLE_VALUE, .layout = declaration->type.base};
}

static struct parameter by_address(void)
{
    return (struct parameter){.role = ROLE_VALUE,
                              .layout = types_scalar(KIND_UNSIGNED, sizeof(void *))};
}

/* A lone pointer to one of these is hardly ever to a single element. */
static bool needs_size(const struct declaration *declaration)
{
    enum kind kind = declaration->type.base.kind;
    return declaration->unsized ||
           (!declaration->type.elements &&
            (kind == KIND_VOID || kind == KIND_CHAR || kind == KIND_WIDE_CHAR));
}

static struct parameter by_content(struct parser *parser, const struct declaration *declaration)
{
    const struct type *type = &declaration->type;
    struct lexer *lexer = &parser->lexer;
    enum note note = declaration->attributes.note;
    enum role role = type->constant ? ROLE_INPUT : ROLE_OUTPUT;
    if (note == NOTE_INOUT && !type->constant) {
        role = ROLE_INOUT;
    } else if (note) {
        lexer_fail(lexer, declaration->attributes.note_place, "does not apply to %s",
                   note == NOTE_INOUT ? "what is const" : "a parameter");
    }
    if (indirections(type) > 1) {
        lexer_fail(lexer, declaration->name,
                   "points to a pointer or a function, of unknown size and ownership: write "
                   "[[handle]] before the type to key the address alone");
    } else if (type->base.kind == KIND_UNKNOWN) {
        declaration_fail_unknown(parser, declaration);
    } else if (type->base.kind == KIND_CHAR && type->constant && !type->elements) {
        role = ROLE_STRING;
    } else if (needs_size(declaration)) {
        lexer_fail(lexer, declaration->name,
                   "is a pointer of unknown size: write T p[8] or T p[.n], const char *s for a "
                   "string, or [[handle]] T *p to key the address alone");
    }
    struct extent extent = {type->elements ? type->elements : 1, declaration->factor_count, {0}};
    return (struct parameter){role, type->base, extent};
}

static struct parameter parameter_of(struct parser *parser, const struct declaration *declaration)
{
    if (indirections(&declaration->type) > 0) {
        return declaration->attributes.note == NOTE_HANDLE ? by_address()
                                                           : by_content(parser, declaration);
    }
    if (declaration->type.base.kind == KIND_VOID) {
        lexer_fail(&parser->lexer, declaration->type_place, "cannot be a parameter");
    }
    return by_value(parser, declaration);
}

static struct parameter result_of(struct parser *parser, const struct declaration *function)
{
    const struct type *type = &function->type;
    enum note note = function->attributes.note;
    if (indirections(type) == 0) {
        return by_value(parser, function);
    }
    if (note == NOTE_HANDLE) {
        return by_address();
    }
    bool string = indirections(type) == 1 && kind_is_integer(type->base.kind) &&
                  type->base.size == sizeof(char);
    if (!string) {
        lexer_fail(&parser->lexer, function->name,
                   "returns a pointer of unknown size and ownership: write [[handle]] before the "
                   "type if the same address always serves");
    } else if (note != NOTE_STATIC && note != NOTE_FREE) {
        lexer_fail(&parser->lexer, function->name,
                   "returns a pointer of unknown ownership: write [[static]] before the type for "
                   "a string that the library keeps, or [[free]] for one that the caller frees");
    }
    return (struct parameter){.role = note == NOTE_FREE ? ROLE_OWNED_STRING : ROLE_STATIC_STRING,
                              .layout = type->base};
}

static void take_parameter(struct parser *parser, struct signature *signature,
                           struct mention *mentions)
{
    struct lexer *lexer = &parser->lexer;
    if (lexer_at(lexer, "...")) {
        lexer_fail(lexer, lexer->token,
                   "makes it variadic, which is not supported: the arguments cannot be known");
        return;
    }
    if (signature->parameter_count == PROTOTYPE_PARAMETERS_MAX) {
        lexer_fail(lexer, lexer->token, "is past the limit of %d parameters",
                   PROTOTYPE_PARAMETERS_MAX);
        return;
    }
    struct declaration declaration = declaration_begin(parser);
    declaration_finish(parser, &declaration);
    struct mention *mention = &mentions[signature->parameter_count];
    mention->name = declaration.named ? declaration.name : (struct token){0};
    memcpy(mention->factors, declaration.factors, sizeof mention->factors);
    signature->parameters[signature->parameter_count++] = parameter_of(parser, &declaration);
}

static uint32_t find_factor(struct lexer *lexer, const struct signature *signature,
                            const struct mention *mentions, struct token name)
{
    uint32_t found = 0;
    unsigned matches = 0;
    for (uint32_t i = 0; i < signature->parameter_count; i++) {
        if (token_equals(mentions[i].name, name)) {
            found = i;
            matches++;
        }
    }
    const struct parameter *factor = &signature->parameters[found];
    if (matches != 1) {
        lexer_fail(lexer, name, "gives a size, but names %s parameter",
                   matches ? "more than one" : "no");
    } else if (factor->role != ROLE_VALUE || !kind_is_integer(factor->layout.kind)) {
        lexer_fail(lexer, name, "gives a size, but is not an integer");
    }
    return found;
}

static void take_parameters(struct parser *parser, struct signature *signature)
{
    struct lexer *lexer = &parser->lexer;
    struct mention mentions[PROTOTYPE_PARAMETERS_MAX] = {0};
    if (lexer_at(lexer, ")")) {
        lexer_fail(lexer, lexer->token, "leaves the parameters unknown: write (void) for none");
    } else if (lexer_at(lexer, "void") && token_is(lexer_peek(lexer), ")")) {
        lexer_take(lexer);
    } else {
        do {
            take_parameter(parser, signature, mentions);
        } while (lexer_accept(lexer, ","));
    }
    if (!lexer_accept(lexer, ")")) {
        lexer_fail(lexer, lexer->token, "stands where ',' or ')' was expected");
    }
    for (uint32_t i = 0; i < signature->parameter_count; i++) {
        struct extent *extent = &signature->parameters[i].extent;
        for (uint32_t j = 0; j < extent->factor_count; j++) {
            extent->factors[j] = find_factor(lexer, signature, mentions, mentions[i].factors[j]);
        }
    }
}

/* On a new line, an attribute begins the next prototype unless only more of them and ';' follow. */
static bool at_trailing_attribute(const struct lexer *lexer)
{
    if (!lexer->token.starts_line) {
        return attributes_begin_here(lexer) || attributes_is_macro(lexer->token);
    }
    char unheard[1];
    struct text error = TEXT_OVER(unheard);
    struct lexer ahead = *lexer;
    ahead.error = &error;
    while (attributes_is_macro(ahead.token) || token_is_among(ahead.token, "noexcept throw asm")) {
        attributes_skip_macro(&ahead);
    }
    return ahead.token.start != lexer->token.start && lexer_at(&ahead, ";");
}

void signature_take(struct parser *parser, struct declaration *function,
                    struct signature *signature)
{
    struct lexer *lexer = &parser->lexer;
    memset(signature, 0, sizeof *signature);
    lexer_expect(lexer, "(");
    signature->result = result_of(parser, function);
    take_parameters(parser, signature);
    while (at_trailing_attribute(lexer)) {
        if (attributes_begin_here(lexer)) {
            attributes_take_one(lexer, &function->attributes);
        } else {
            attributes_skip_macro(lexer);
        }
    }
}
