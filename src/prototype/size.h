/* The size of an array as it is written: a sum of products of numbers and parameters. */
#ifndef SACACHE_PROTOTYPE_SIZE_H
#define SACACHE_PROTOTYPE_SIZE_H

#include "prototype/lexer.h"
#include "prototype/prototype.h"

struct size_term {
    int64_t coefficient;
    uint32_t factor_count;
    struct token factors[PROTOTYPE_FACTORS_MAX]; /* the n of [.n] */
};

struct size {
    uint32_t term_count;
    struct size_term terms[PROTOTYPE_TERMS_MAX];
};

struct size size_take(struct lexer *lexer);

/* A product past the limits is a mistake at `place`. */
struct size size_product(struct lexer *lexer, struct token place, const struct size *left,
                         const struct size *right);

bool size_is_number(const struct size *size, int64_t *number);

#endif
