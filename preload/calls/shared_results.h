/*
 * A binding's results in a shared table. The process's own table stands in front of it, for what
 * must stay private and for the fast path. A key here is the private one, with the function's
 * identity in place of its space.
 */
#ifndef SACACHE_CALLS_SHARED_RESULTS_H
#define SACACHE_CALLS_SHARED_RESULTS_H

#include "calls/binding.h"

enum {
    SHARED_KEY_EXTRA = sizeof(struct wide_digest) /* bytes of room that must follow a key */
};

void shared_results_start(void);

/* Whether the settings let this function's results be shared, if it has an identity. */
bool shared_results_allowed(const struct plan *plan);

bool shared_results_get(const struct binding *binding, uint64_t *key, size_t key_size,
                        const struct excerpt *excerpt, size_t *size);
bool shared_results_put(const struct binding *binding, uint64_t *key, size_t key_size,
                        uint64_t *value, size_t size);

/* The doorkeeper is shared too. With `shared` false, no other process could tell the key by it. */
uint64_t shared_results_hash(const struct binding *binding, const uint64_t *key, size_t key_size,
                             bool shared);

/*
 * A member that has found a prototype wrong says so in the table, since it or others may have
 * stored wrong results by then. Both functions may end the binding's sharing.
 */
void shared_results_revoke_if_wrong(struct binding *binding);
void shared_results_check_revocation(struct binding *binding);

#endif
