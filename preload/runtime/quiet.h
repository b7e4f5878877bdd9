/* Output of our own that the host cannot notice: no signal comes of it, and none cuts it short. */
#ifndef SACACHE_RUNTIME_QUIET_H
#define SACACHE_RUNTIME_QUIET_H

#include <stddef.h>
#include <stdint.h>

/* Blocks every signal, and returns the mask for quiet_end. */
uint64_t quiet_begin(void);
void quiet_end(uint64_t mask);

/* Between the two. Writes everything and returns 0, or returns the error. */
int quiet_write(int fd, const void *bytes, size_t size);

#endif
