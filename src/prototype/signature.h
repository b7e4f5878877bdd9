/* Decides what each parameter of a prototype means for the cache, or why it cannot be cached. */
#ifndef SACACHE_PROTOTYPE_SIGNATURE_H
#define SACACHE_PROTOTYPE_SIGNATURE_H

#include "prototype/declaration.h"

/* Takes the parameter list and the attributes after it. `function` is all that came before. */
void signature_take(struct parser *parser, struct declaration *function,
                    struct signature *signature);

#endif
