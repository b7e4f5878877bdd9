/* Writes a prototype again, with the guess for each pointer in doubt. */
#ifndef SACACHE_PROTOTYPE_CORRECTION_H
#define SACACHE_PROTOTYPE_CORRECTION_H

#include "prototype/signature.h"

/* One line. If `marked`, each guess carries [[doubtful]], which keeps it from being acted on. */
void correction_write(struct text *text, const struct function *function, bool marked);

/* Ends a refusal with the line to write, if there is one. */
void correction_advise(struct text *text, const struct function *function);

#endif
