/* What is known of libc's functions by name. */
#ifndef SACACHE_PROTOTYPE_KNOWN_H
#define SACACHE_PROTOTYPE_KNOWN_H

#include "prototype/signature.h"

bool known_is_unwrappable(struct token name);

/* Doubts a function that is known to be impure, or whose pointers are known to mean otherwise. */
void known_compare(struct function *function, struct token name);

#endif
