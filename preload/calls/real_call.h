/* A call that the fast path did not answer, and the real call that it may need. */
#ifndef SACACHE_CALLS_REAL_CALL_H
#define SACACHE_CALLS_REAL_CALL_H

#include "calls/value.h"

struct call {
    struct binding *binding;
    struct frame *frame;
    struct admission *account;
    struct stopwatch stopwatch; /* of the lookup */
    struct contents contents;
    uint64_t *key;
    size_t key_size;
    struct value value;   /* the entry that was found, until the real call's takes its place */
    bool is_in_own_table; /* that entry */
    struct caller_state before;

    bool watches_handles;
    unsigned char *old_outputs;
    unsigned char *mask;
    /* The entry under the plain key, if there was one, and `mask` is then its mask. */
    bool has_general;
    bool is_variant;
    uint64_t general_digest;
    union effects general_effects;
};

/* What the call finds in memory that is not in its key. Gathers the old outputs too. */
union value_header real_call_digest_memory(const struct call *call, bool handles);

/* Both fill in the frame and the value. The first returns OUTCOME_MISS, or why not to store it. */
enum outcome real_call_make(struct call *call);
void real_call_verify(struct call *call);

#endif
