/* C's grammar for "a type and a name", as far as prototypes, typedefs and small structs use it. */
#ifndef SACACHE_PROTOTYPE_DECLARATION_H
#define SACACHE_PROTOTYPE_DECLARATION_H

#include "prototype/attributes.h"
#include "prototype/types.h"

struct parser {
    struct lexer lexer;
    struct type_names *names;
    unsigned depth; /* of struct bodies */
};

struct declaration {
    struct type type;
    struct attributes attributes;
    struct token type_place; /* the word that names the base type */
    struct token name;       /* the type's place if there is none */
    bool named;
    bool unsized; /* [] */
    uint32_t factor_count;
    struct token factors[PROTOTYPE_FACTORS_MAX]; /* the n of [.n] */
};

/* Takes the part that `double x, y` shares. A struct's body declares its tag. */
struct declaration declaration_begin(struct parser *parser);

/* Takes the stars, the name and the dimensions. */
void declaration_finish(struct parser *parser, struct declaration *declaration);

/* Takes the names that a typedef declares. */
void declaration_take_typedef(struct parser *parser);

/* Refuses a type that was never declared, and says how to declare it. */
void declaration_fail_unknown(struct parser *parser, const struct declaration *declaration);

#endif
