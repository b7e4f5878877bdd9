/* Takes a parameter list, and gives each parameter and the result its role. */
#include "prototype/signature.h"

#include <string.h>

/* Every message that mentions [[handle]] says what it promises. */
#define HANDLE_ADVICE                                                                              \
    "[[handle]] stands for the address alone, and is right only if the contents never change and " \
    "are never freed"

uint32_t signature_indirections(const struct declaration *declaration)
{
    return declaration->type.pointers + (declaration->type.elements > 0);
}

static struct parameter by_value(struct parser *parser, const struct declaration *declaration)
{
    if (declaration->type.base.kind == KIND_STRUCT ||
        (declaration->type.base.kind == KIND_UNKNOWN && declaration->type.tagged)) {
        lexer_fail(&parser->lexer, declaration->type_token,
                   "is a struct by value, which is not supported: only a pointer to one is");
    } else if (declaration->type.base.kind == KIND_UNKNOWN) {
        declaration_fail_unknown(parser, declaration);
    } else if (declaration->attributes.note) {
        lexer_fail(&parser->lexer, declaration->attributes.note_token, "applies only to a pointer");
    }
    return (struct parameter){.role = ROLE_VALUE, .layout = declaration->type.base};
}

static struct parameter by_address(const struct declaration *declaration)
{
    const struct type *type = &declaration->type;
    bool direct = signature_indirections(declaration) == 1;
    return (struct parameter){.role = ROLE_HANDLE,
                              .layout = direct ? type->base : types_address(),
                              .constant = direct && type->constant};
}

/* A lone pointer to one of these is hardly ever to a single element. */
static bool needs_size(const struct declaration *declaration)
{
    enum kind kind = declaration->type.base.kind;
    return declaration->unsized ||
           (!declaration->type.elements &&
            (kind == KIND_VOID || kind == KIND_CHAR || kind == KIND_WIDE_CHAR));
}

static bool is_text(const struct declaration *declaration)
{
    const struct layout *base = &declaration->type.base;
    return signature_indirections(declaration) == 1 && kind_is_integer(base->kind) &&
           base->size == sizeof(char);
}

static enum role role_of_contents(struct lexer *lexer, const struct declaration *declaration)
{
    const struct type *type = &declaration->type;
    enum note note = declaration->attributes.note;
    bool written = note == NOTE_OUT || note == NOTE_INOUT;
    if (written && !type->constant) {
        return note == NOTE_OUT ? ROLE_OUTPUT : ROLE_INOUT;
    }
    if (note == NOTE_STRING && is_text(declaration)) {
        return type->constant ? ROLE_STRING : ROLE_STRING_OUTPUT;
    }
    if (note) {
        lexer_fail(lexer, declaration->attributes.note_token, "does not apply to %s",
                   written || note == NOTE_SCRATCH ? "what is const"
                   : note == NOTE_STRING           ? "what is not of char"
                   : note == NOTE_INTO             ? "a parameter that is no pointer to a pointer"
                                                   : "a parameter");
    }
    if (type->base.kind == KIND_CHAR && type->constant && !type->elements) {
        return ROLE_STRING;
    }
    return type->constant ? ROLE_INPUT : ROLE_OUTPUT;
}

static struct parameter by_content(struct parser *parser, struct declared *declared)
{
    const struct declaration *declaration = &declared->declaration;
    const struct type *type = &declaration->type;
    struct parameter parameter = {.role = role_of_contents(&parser->lexer, declaration),
                                  .layout = type->base,
                                  .extent.constant = type->elements ? type->elements : 1,
                                  .bare = !type->elements,
                                  .whole = declaration->attributes.note == NOTE_OUT};
    if (signature_indirections(declaration) > 1) {
        declared->fault = "points to a pointer or a function, of unknown size and ownership: "
                          "[[into(.s)]] is for an output that points into s; " HANDLE_ADVICE;
    } else if (type->base.kind == KIND_UNKNOWN) {
        declared->fault = "points to an unknown type, or to a struct that holds "
                          "pointers: " DECLARATION_TYPE_ADVICE "; " HANDLE_ADVICE;
    } else if (parameter.role == ROLE_STRING) {
        parameter.extent.constant = declaration->unsized ? 0 : type->elements;
    } else if (needs_size(declaration)) {
        declared->fault = "is a pointer of unknown size: write T p[8] or T p[.n], or const char *s "
                          "for a string";
    }
    return parameter;
}

static struct parameter parameter_of(struct parser *parser, struct declared *declared)
{
    const struct declaration *declaration = &declared->declaration;
    enum note note = declaration->attributes.note;
    if (signature_indirections(declaration) == 0) {
        if (declaration->type.base.kind == KIND_VOID) {
            lexer_fail(&parser->lexer, declaration->type_token, "cannot be a parameter");
        }
        return by_value(parser, declaration);
    }
    if (note == NOTE_HANDLE) {
        return by_address(declaration);
    }
    if (note == NOTE_SCRATCH && !declaration->type.constant) {
        return (struct parameter){.role = ROLE_SCRATCH, .layout = types_scalar(KIND_VOID, 1)};
    }
    if (note == NOTE_INTO && declaration->type.pointers == 2 && !declaration->type.elements) {
        return (struct parameter){.role = ROLE_INTO,
                                  .layout = types_scalar(KIND_UNSIGNED, sizeof(void *)),
                                  .extent.constant = 1};
    }
    return by_content(parser, declared);
}

static struct parameter result_of(struct parser *parser, struct declared *declared)
{
    const struct declaration *function = &declared->declaration;
    struct layout base = function->type.base;
    enum note note = function->attributes.note;
    if (signature_indirections(function) == 0) {
        return by_value(parser, function);
    }
    if (note == NOTE_HANDLE) {
        return by_address(function);
    }
    if (note == NOTE_INTO) {
        return (struct parameter){.role = ROLE_INTO, .layout = types_scalar(KIND_VOID, 1)};
    }
    if (is_text(function)) {
        if (note != NOTE_STATIC && note != NOTE_FREE) {
            declared->fault =
                "returns a pointer of unknown ownership: write [[static]] before the type for a "
                "string that the library keeps, [[free]] for one that the caller frees, or "
                "[[into(.s)]] for a place in the parameter s";
        }
        return (struct parameter){
            .role = note == NOTE_FREE ? ROLE_OWNED_STRING : ROLE_STATIC_STRING, .layout = base};
    }
    if (note != NOTE_STATIC || base.kind != KIND_STRUCT || signature_indirections(function) > 1) {
        declared->fault = "returns a pointer of unknown size and ownership: [[static]] is for a "
                          "struct that the library keeps, and [[into(.p)]] for a place in the "
                          "parameter p; " HANDLE_ADVICE;
    }
    return (struct parameter){.role = ROLE_STATIC_STRUCT, .layout = base};
}

static void take_parameter(struct parser *parser, struct function *function)
{
    struct lexer *lexer = &parser->lexer;
    struct signature *signature = &function->signature;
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
    struct declared *declared = &function->parameters[signature->parameter_count];
    declared->declaration = declaration_begin(parser);
    declaration_finish(parser, &declared->declaration);
    signature->is_private |= declared->declaration.attributes.is_private;
    signature->parameters[signature->parameter_count++] = parameter_of(parser, declared);
}

static void take_parameters(struct parser *parser, struct function *function)
{
    struct lexer *lexer = &parser->lexer;
    lexer_expect(lexer, "(");
    if (lexer_at(lexer, ")")) {
        lexer_fail(lexer, lexer->token, "leaves the parameters unknown: write (void) for none");
    } else if (lexer_at(lexer, "void") && token_is(lexer_peek(lexer), ")")) {
        lexer_take(lexer);
    } else {
        do {
            take_parameter(parser, function);
        } while (lexer_accept(lexer, ","));
    }
    if (!lexer_accept(lexer, ")")) {
        lexer_fail(lexer, lexer->token, "stands where ',' or ')' was expected");
    }
}

/* `use` begins the message, if the name is not that of one parameter. */
static uint8_t find_parameter(struct lexer *lexer, const struct function *function,
                              struct token name, const char *use)
{
    uint8_t found = 0;
    unsigned matches = 0;
    for (uint8_t i = 0; i < function->signature.parameter_count; i++) {
        const struct declaration *each = &function->parameters[i].declaration;
        if (each->named && token_equals(each->name, name)) {
            found = i;
            matches++;
        }
    }
    if (matches != 1) {
        lexer_fail(lexer, name, "%s, but names %s parameter", use,
                   matches ? "more than one" : "no");
    }
    return found;
}

static uint8_t find_factor(struct lexer *lexer, const struct function *function, struct token name)
{
    uint8_t found = find_parameter(lexer, function, name, "gives a size");
    const struct parameter *factor = &function->signature.parameters[found];
    bool single =
        factor->extent.constant == 1 && !function->parameters[found].declaration.size.term_count;
    bool readable = (factor->role == ROLE_INPUT || factor->role == ROLE_INOUT) && single;
    if (!kind_is_integer(factor->layout.kind) || (factor->role != ROLE_VALUE && !readable)) {
        lexer_fail(lexer, name,
                   "gives a size, but is not an integer, nor a const or [[inout]] pointer to one");
    }
    return found;
}

static uint8_t find_target(struct lexer *lexer, const struct function *function, struct token name,
                           bool of_result)
{
    uint8_t found = find_parameter(lexer, function, name, "is pointed into");
    enum role role = function->signature.parameters[found].role;
    if (role < ROLE_STRING || (role == ROLE_SCRATCH && !of_result)) {
        lexer_fail(lexer, name, "is pointed into, but is neither a string nor a buffer");
    } else if (role == ROLE_SCRATCH && !is_text(&function->result.declaration)) {
        lexer_fail(lexer, name, "is [[scratch]], so only a string can be returned in it");
    }
    return found;
}

/* Only now are all the names known, since [.n] may come before n. */
static void resolve_names(struct lexer *lexer, const struct function *function,
                          const struct declaration *declaration, struct parameter *parameter)
{
    const struct attributes *attributes = &declaration->attributes;
    bool of_result = parameter == &function->signature.result;
    if (parameter->role == ROLE_INTO) {
        parameter->target = find_target(lexer, function, attributes->target, of_result);
    }
    if (attributes->stride.length) {
        parameter->strided = true;
        parameter->stride = find_factor(lexer, function, attributes->stride);
        if (!declaration->type.elements ||
            (parameter->role != ROLE_INPUT && parameter->role != ROLE_OUTPUT &&
             parameter->role != ROLE_INOUT)) {
            lexer_fail(lexer, attributes->stride, "gives a stride to what is not an array");
        }
    }
    parameter->extent.term_count = parameter->extent.constant ? declaration->size.term_count : 0;
    for (uint32_t i = 0; i < parameter->extent.term_count; i++) {
        const struct size_term *written = &declaration->size.terms[i];
        struct term *term = &parameter->extent.terms[i];
        term->coefficient = (int32_t)written->coefficient;
        for (; term->factor_count < written->factor_count; term->factor_count++) {
            term->factors[term->factor_count] =
                find_factor(lexer, function, written->factors[term->factor_count]);
        }
    }
}

/* On a new line, an attribute begins the next prototype unless only more of them and ';' follow. */
static bool at_trailing_attribute(const struct lexer *lexer)
{
    if (!lexer->token.starts_line) {
        return attributes_begin_here(lexer) || attributes_is_macro(lexer->token);
    }
    char ignored[1];
    struct text error = TEXT_OVER(ignored);
    struct lexer ahead = *lexer;
    ahead.error = &error;
    while (attributes_is_macro(ahead.token) || token_is_among(ahead.token, "noexcept throw asm")) {
        attributes_skip_macro(&ahead);
    }
    return ahead.token.start != lexer->token.start && lexer_at(&ahead, ";");
}

void signature_take(struct parser *parser, struct function *function)
{
    struct lexer *lexer = &parser->lexer;
    struct signature *signature = &function->signature;
    struct declaration *result = &function->result.declaration;
    bool wrapped = attributes_wraps_parameters(lexer->token);
    if (wrapped) {
        lexer_take(lexer);
        lexer_take(lexer);
    }
    signature->result = result_of(parser, &function->result);
    take_parameters(parser, function);
    if (wrapped) {
        lexer_expect(lexer, ")");
    }
    resolve_names(lexer, function, result, &signature->result);
    for (uint32_t i = 0; i < signature->parameter_count; i++) {
        resolve_names(lexer, function, &function->parameters[i].declaration,
                      &signature->parameters[i]);
    }
    while (at_trailing_attribute(lexer)) {
        if (attributes_begin_here(lexer)) {
            attributes_take_one(lexer, &result->attributes);
        } else {
            attributes_skip_macro(lexer);
        }
    }
    signature->is_private |= result->attributes.is_private;
}
