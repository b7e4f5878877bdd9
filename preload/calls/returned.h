/* A string that a function returns. It is the last part of the value; NULL takes no bytes. */
#ifndef SACACHE_CALLS_RETURNED_H
#define SACACHE_CALLS_RETURNED_H

#include "calls/binding.h"

/* `*size` is the room, and becomes what was used. Returns OUTCOME_MISS, or why it cannot be kept.
 */
enum outcome returned_save(const struct binding *binding, const char *string, unsigned char *saved,
                           size_t *size);

/* Returns false if there is no memory for the caller's copy. */
bool returned_replay(const struct binding *binding, const unsigned char *saved, size_t size,
                     char **string);

#endif
