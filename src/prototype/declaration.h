/* C's grammar for "a type and a name", as far as prototypes, typedefs and small structs use it. */
#ifndef SACACHE_PROTOTYPE_DECLARATION_H
#define SACACHE_PROTOTYPE_DECLARATION_H

#include "prototype/attributes.h"
#include "prototype/size.h"
#include "prototype/types.h"

struct parser {
    struct lexer lexer;
    struct type_names *names;
    unsigned depth; /* of struct bodies */
};

struct declaration {
    struct type type;
    struct attributes attributes;
    struct token type_token; /* the word that names the base type */
    struct token name;       /* the type's place if there is none */
    bool named;
    bool by_reference;
    bool unsized;      /* [] */
    struct size size;  /* of the dimensions that name a parameter; no terms if none does */
    const char *start; /* of its text */
    const char *end;
};

/* Takes the part that `double x, y` shares. A struct's body declares its tag. */
struct declaration declaration_begin(struct parser *parser);

/* Takes the stars, the name and the dimensions. */
void declaration_finish(struct parser *parser, struct declaration *declaration);

/* Takes the names that a typedef declares. */
void declaration_take_typedef(struct parser *parser);

#define DECLARATION_TYPE_ADVICE                                                                    \
    "put its typedef or struct before this, as 'sacache prototype HEADER FUNCTION' does"

/* Refuses a type that was never declared, and says how to declare it. */
void declaration_fail_unknown(struct parser *parser, const struct declaration *declaration);

#endif
