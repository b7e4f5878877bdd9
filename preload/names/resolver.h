/* The resolver's state outside the arguments of a lookup: each thread's _res and h_errno. */
#ifndef SACACHE_NAMES_RESOLVER_H
#define SACACHE_NAMES_RESOLVER_H

#include <stdbool.h>
#include <stdint.h>

/* For keys: 0 while _res is as libc set it up, else a digest of servers, domains and options. */
uint64_t resolver_setup(void);

struct resolver_watch {
    bool was_libcs;
    int host_error;
};

/* Around a real call. The second returns its effect on h_errno, for resolver_replay. */
struct resolver_watch resolver_watch_begin(void);
int resolver_watch_end(struct resolver_watch watch, int status);

void resolver_replay(int effect);

#endif
