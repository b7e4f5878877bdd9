/* What a call's pointers lead to: strings and inputs for its key, and outputs for its value. */
#ifndef SACACHE_CALLS_CONTENTS_H
#define SACACHE_CALLS_CONTENTS_H

#include "calls/plan.h"

struct span {
    unsigned char *bytes;
    const struct parameter *parameter;
    size_t size;
};

struct contents {
    struct span *spans; /* the caller's, with room for one to each parameter */
    size_t span_count;
    uint32_t nulls; /* a bit for each span that is NULL */
    size_t key_size;
    size_t output_size;
};

/* Returns OUTCOME_MISS, or the reason that the call cannot be cached. Reads only strings. */
enum outcome contents_measure(struct contents *contents, const struct plan *plan,
                              const struct frame *frame, size_t limit);

void contents_write_key(const struct contents *contents, unsigned char *key);
void contents_save_outputs(const struct contents *contents, unsigned char *value);
void contents_replay_outputs(const struct contents *contents, const unsigned char *value);

#endif
