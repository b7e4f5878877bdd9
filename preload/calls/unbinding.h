/*
 * A function can be so cheap that even its stub is a loss. Its callers' procedure linkage tables
 * then get the real address back. Those are only jumped through, so pointers to it stay equal.
 */
#ifndef SACACHE_CALLS_UNBINDING_H
#define SACACHE_CALLS_UNBINDING_H

#include "calls/binding.h"

void unbinding_start(void);

/* Until some later activity of the process binds it again. Safe in a signal handler. */
void unbinding_unbind(struct binding *binding);

#endif
