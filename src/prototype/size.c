/* Parses the expression between an array's brackets, and multiplies it out. */
#include "prototype/size.h"

#include "record/quantity.h"

#include <stdlib.h>
#include <string.h>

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

static void add_term(struct lexer *lexer, struct token place, struct size *size,
                     struct size_term term)
{
    if (size->term_count == PROTOTYPE_TERMS_MAX) {
        lexer_fail(lexer, place, "takes a size past the limit of %d terms", PROTOTYPE_TERMS_MAX);
    } else if (llabs(term.coefficient) > PROTOTYPE_ELEMENTS_MAX) {
        lexer_fail(lexer, place, "must make a size from 1 to %d", PROTOTYPE_ELEMENTS_MAX);
    } else {
        size->terms[size->term_count++] = term;
    }
}

static struct size_term multiply(struct lexer *lexer, struct token place, struct size_term term,
                                 const struct size_term *other)
{
    term.coefficient *= other->coefficient;
    for (uint32_t i = 0; i < other->factor_count; i++) {
        if (term.factor_count == PROTOTYPE_FACTORS_MAX) {
            lexer_fail(lexer, place, "takes a product past the limit of %d parameters",
                       PROTOTYPE_FACTORS_MAX);
        } else {
            term.factors[term.factor_count++] = other->factors[i];
        }
    }
    return term;
}

struct size size_product(struct lexer *lexer, struct token place, const struct size *left,
                         const struct size *right)
{
    struct size product = {0};
    for (uint32_t i = 0; i < left->term_count; i++) {
        for (uint32_t j = 0; j < right->term_count; j++) {
            add_term(lexer, place, &product,
                     multiply(lexer, place, left->terms[i], &right->terms[j]));
        }
    }
    return product;
}

static struct size take_sum(struct lexer *lexer, unsigned depth);

static struct size take_factor(struct lexer *lexer, unsigned depth)
{
    struct size size = {0};
    if (depth < PROTOTYPE_NESTING_MAX && lexer_accept(lexer, "(")) {
        size = take_sum(lexer, depth + 1);
        lexer_expect(lexer, ")");
        return size;
    }
    /* The parameter's own type tells whether to follow a pointer. */
    lexer_accept(lexer, "*");
    lexer_accept(lexer, ".");
    struct token token = lexer_take(lexer);
    uint64_t number = 0;
    if (token.kind == TOKEN_WORD) {
        add_term(lexer, token, &size, (struct size_term){1, 1, {token}});
    } else if (token.kind != TOKEN_NUMBER) {
        lexer_fail(lexer, token,
                   "cannot give a size: write [8], [.n], or such joined by +, - and *");
    } else {
        bool fits = parse_number(token, &number) && number <= PROTOTYPE_ELEMENTS_MAX;
        add_term(lexer, token, &size,
                 (struct size_term){.coefficient = fits ? (int64_t)number : INT32_MAX});
    }
    return size;
}

static struct size take_sum(struct lexer *lexer, unsigned depth)
{
    struct size sum = {0};
    for (int sign = 1; sign; sign = lexer_accept(lexer, "+") ? 1 : -lexer_accept(lexer, "-")) {
        struct token place = lexer->token;
        struct size product = {1, {{.coefficient = sign}}};
        do {
            struct size factor = take_factor(lexer, depth);
            product = size_product(lexer, place, &product, &factor);
        } while (lexer_accept(lexer, "*"));
        for (uint32_t i = 0; i < product.term_count; i++) {
            add_term(lexer, place, &sum, product.terms[i]);
        }
    }
    return sum;
}

struct size size_take(struct lexer *lexer)
{
    return take_sum(lexer, 0);
}

bool size_is_number(const struct size *size, int64_t *number)
{
    *number = 0;
    for (uint32_t i = 0; i < size->term_count; i++) {
        if (size->terms[i].factor_count) {
            return false;
        }
        *number += size->terms[i].coefficient;
    }
    return true;
}
