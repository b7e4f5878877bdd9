/* The copying of one posted file, in short steps. */
#ifndef SACACHE_AGENT_JOB_H
#define SACACHE_AGENT_JOB_H

#include "agent/original.h"
#include "agent/traffic.h"

#define JOB_NEVER INT64_MAX

struct workplace {
    struct store *store;
    struct backlog *backlog;
    long memory; /* /proc/self/mem */
};

bool workplace_start(struct workplace *place, struct store *store, struct backlog *backlog);

/* It begins as zeros. */
struct job {
    bool is_open;
    int64_t look_due;     /* for resident pages, while it is mapped */
    int64_t post_seen_to; /* the posted_at of the last mapping to have had a look after its end */
    uint64_t held;        /* bytes of it in the store */
    uint64_t cursor;      /* none before this is missing */
    struct original original;
};

/* One thread's turn with one slot. */
struct turn {
    const struct workplace *place;
    uint32_t slot;
    int64_t deadline; /* 0 until the command has ended */
    char *buffer;     /* NULL for the thread that only opens and closes */
    size_t buffer_size;
};

/* Takes the next step if it is due. Returns when this thread should come back, or JOB_NEVER. */
int64_t job_attend(struct job *job, const struct turn *turn);

#endif
