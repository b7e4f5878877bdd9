/* Doubts about a prototype, from its parameters or its name, and the line that would mend it. */
#ifndef SACACHE_PROTOTYPE_DOUBTS_H
#define SACACHE_PROTOTYPE_DOUBTS_H

#include "prototype/signature.h"

/* Sets each `doubt`, and a `guess` wherever there is a doubt or a fault. */
void doubts_find(struct function *function);

/* The first with a fault, or else the first with a doubt, or NULL. */
const struct declared *doubts_first(const struct function *function);

/* These two know libc's functions by name. */
bool known_is_unwrappable(struct token name);

/* Doubts a function that is known to be impure, or whose pointers are known to mean otherwise. */
void known_compare(struct function *function, struct token name);

/* One line. If `marked`, each guess carries [[doubtful]], which keeps it from being acted on. */
void correction_write(struct text *text, const struct function *function, bool marked);

/* Ends a refusal with the line to write, if there is one. */
void correction_advise(struct text *text, const struct function *function);

#endif
