/* Output of our own that the host cannot notice: no signal comes of it, and none cuts it short. */
#ifndef SACACHE_RUNTIME_SIGNAL_MASK_H
#define SACACHE_RUNTIME_SIGNAL_MASK_H

#include <stddef.h>
#include <stdint.h>

/* Blocks every signal, and returns the mask for signals_restore. */
uint64_t signals_block(void);
void signals_restore(uint64_t mask);

/* Between the two. Writes everything and returns 0, or returns the error. */
int write_without_signals(int fd, const void *bytes, size_t size);

#endif
