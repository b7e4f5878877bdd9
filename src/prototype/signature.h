/* Decides what each parameter of a prototype means for the cache, or why it cannot be cached. */
#ifndef SACACHE_PROTOTYPE_SIGNATURE_H
#define SACACHE_PROTOTYPE_SIGNATURE_H

#include "prototype/declaration.h"

enum guess_kind {
    GUESS_NONE, /* no notation fits, or only the user can tell which */
    GUESS_AS_WRITTEN,
    GUESS_NOTE,
    GUESS_ONE,     /* [1] */
    GUESS_LENGTH,  /* [.length] */
    GUESS_UP_TO,   /* [.length + 1] */
    GUESS_RANGE,   /* [.length - .first + 1] */
    GUESS_UNKNOWN, /* [?] */
};

struct declared;

/* How a pointer in doubt was probably meant. It is only ever shown, never acted on. */
struct guess {
    enum guess_kind kind;
    enum note note;
    const struct declared *length;
    const struct declared *first;
    const struct declared *stride;
    const struct declared *target;
};

/* A parameter or a result, as it was written. */
struct declared {
    struct declaration declaration;
    const char *fault; /* why the pointer has no meaning at all */
    const char *doubt; /* why the meaning that it has is not trusted */
    struct guess guess;
};

struct function {
    struct signature signature;
    struct declared result;
    struct declared parameters[PROTOTYPE_PARAMETERS_MAX];
    bool impure;
    const char *known_line; /* the right prototype, up to its ';' */
};

/* Takes the parameter list and the attributes after it. Only the result's declaration is set. */
void signature_take(struct parser *parser, struct function *function);

/* The stars, and one more for an array. */
uint32_t signature_indirections(const struct declaration *declaration);

#endif
