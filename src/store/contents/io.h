/* Whole reads and writes by raw system calls. Errors are returned negated. */
#ifndef SACACHE_STORE_CONTENTS_IO_H
#define SACACHE_STORE_CONTENTS_IO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The count, which is short only at the end of the file. */
long io_read(long fd, void *bytes, size_t size, uint64_t offset);

/* Returns 0. Ask io_may_reach first. */
long io_write(long fd, const void *bytes, size_t size, uint64_t offset);

/* Whether a file may be written up to `end`. Past RLIMIT_FSIZE the kernel would send SIGXFSZ. */
bool io_may_reach(uint64_t end);

/* Gives a range of a file its space, so that its mapping cannot fail for lack of any. */
long io_allocate(long fd, uint64_t start, uint64_t end);

/* Does nothing with an error. */
void io_close(long fd);

uint64_t io_milliseconds(int clock);

/* Calls `visit` for one batch of a folder's names from `*position` on. False at the end. */
bool io_list(long folder, uint64_t *position, void *buffer, size_t size,
             void (*visit)(void *context, long folder, const char *name), void *context);

#endif
