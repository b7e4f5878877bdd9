/* A way for one process to tell another that its turn has come. */
#ifndef SACACHE_TESTS_CHANNEL_H
#define SACACHE_TESTS_CHANNEL_H

#include "support/unit.h"
#include "support/unseen.h"

#include <stdbool.h>
#include <sys/types.h>

/*
 * Only one player listens at a time, so all may share one pipe or queue. Only `hear` is under test:
 * whatever else the listener does once its cache is warm must go through `unseen`.
 */
struct channel {
    void (*create)(void);  /* once, before the players are forked */
    void (*join)(void);    /* once in each player */
    void (*expect)(void);  /* in the listener, before it warms its cache */
    void (*tell)(void);    /* in the holder, after it has written */
    void (*hear)(void);    /* in the listener, after `tell` has returned */
    void (*destroy)(void); /* once, after the players have ended */
    bool is_lock;          /* `hear` takes it, so the first holder must too */
    bool is_fleeting;      /* lost unless the listener is already waiting, so told until heard */
    bool may_bypass;       /* the library cannot see it, and need not cache under SACACHE_ADAPT=1 */
};

/* CHANNEL(name, condition that holds once the listener has heard, other fields) */
#define CHANNEL(label, heard, ...)                                                                 \
    static void hear_##label(void)                                                                 \
    {                                                                                              \
        CHECK(heard);                                                                              \
    }                                                                                              \
    SCENARIO(label)                                                                                \
    {                                                                                              \
        static const struct channel channel = {.hear = hear_##label, __VA_ARGS__};                 \
        channel_play(&channel);                                                                    \
    }

/* Ends the process with the result of a game. TEST_SEED chooses which. */
_Noreturn void channel_play(const struct channel *channel);

_Noreturn void channel_skip(const char *missing);

/* A function that an older libc may lack, or that no header declares. Skips if there is none. */
void *channel_function(const char *name);

extern int turn;
extern pid_t listener; /* for `tell` */

#endif
