/* A pointer that a function returns. It is the last part of the value; NULL takes no bytes. */
#ifndef SACACHE_CALLS_POINTER_RESULT_H
#define SACACHE_CALLS_POINTER_RESULT_H

#include "calls/binding.h"
#include "calls/contents.h"

/* `*size` is the room, and becomes what was used. Returns OUTCOME_MISS, or why it is not kept. */
enum outcome pointer_result_save(const struct binding *binding, const struct contents *contents,
                                 const char *pointer, unsigned char *saved, size_t *size);

/* False for a handle whose contents have changed since it was saved. */
bool pointer_result_is_current(const struct binding *binding, const unsigned char *saved,
                               size_t size);

/* Returns false if there is no memory for the caller's copy. */
bool pointer_result_replay(const struct binding *binding, const struct contents *contents,
                           const unsigned char *saved, size_t size, char **pointer);

/* Whether it lies in the static or thread-local data of the function's own library. */
bool pointer_result_is_static(const struct binding *binding, const char *pointer);

#endif
