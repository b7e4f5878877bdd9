/*
 * Puts a stub in front of every definition of the selected functions.
 *
 * It edits the definition's entry in its library's symbol table. The dynamic linker then goes on
 * choosing among libraries and versions as it always does, for lazy calls, later libraries and
 * dlsym alike, and hands out the stub of whichever it chose. Addresses that it has handed out
 * already are replaced where it stored them.
 */
#ifndef SACACHE_CALLS_BINDER_H
#define SACACHE_CALLS_BINDER_H

#include "calls/plan.h"

/* Binds what is loaded, and from then on whatever dlopen brings. The plans must live for good. */
void binder_start(const struct plan *first);

#endif
