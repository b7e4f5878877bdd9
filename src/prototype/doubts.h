/* Finds the pointers whose extent is in doubt, from the names and types around them. */
#ifndef SACACHE_PROTOTYPE_DOUBTS_H
#define SACACHE_PROTOTYPE_DOUBTS_H

#include "prototype/signature.h"

/* Sets each `doubt`, and a `guess` wherever there is a doubt or a fault. */
void doubts_find(struct function *function);

/* The first with a fault, or else the first with a doubt, or NULL. */
const struct declared *doubts_first(const struct function *function);

#endif
