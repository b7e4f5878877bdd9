/* What a function is called in a shared table: a digest of all that its results may depend on. */
#ifndef SACACHE_CALLS_IDENTITY_H
#define SACACHE_CALLS_IDENTITY_H

#include "calls/objects.h"
#include "calls/plan.h"
#include "runtime/digest.h"

/* Of one library. Start from all zeros. */
struct library_identity {
    bool is_examined;
    bool is_known; /* it has a build id, and so has all that it calls */
    struct wide_digest digest;
};

/*
 * Only under the lock that dl_iterate_phdr holds. `target` is what `symbol` resolves to. Returns
 * false if the function cannot be told from another.
 */
bool identity_of_function(struct wide_digest *identity, struct library_identity *library,
                          const struct object *object, const struct plan *plan,
                          const Elf64_Sym *symbol, uintptr_t target);

/* Of the calling thread, as it is now. */
uint64_t identity_of_locale(void);

#endif
