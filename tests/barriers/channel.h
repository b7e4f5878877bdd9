/* A way for one process to tell another that its turn has come. */
#ifndef SACACHE_TESTS_CHANNEL_H
#define SACACHE_TESTS_CHANNEL_H

#include <stdbool.h>
#include <sys/syscall.h>
#include <sys/types.h>

/*
 * Only one player listens at a time, so all may share one pipe or queue. Only `hear` is under test:
 * whatever else the listener does once its cache is warm must go through `unseen`.
 */
struct channel {
    const char *name;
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
    __attribute__((constructor)) static void register_##label(void)                                \
    {                                                                                              \
        static const struct channel channel = {.name = #label, .hear = hear_##label, __VA_ARGS__}; \
        channel_register(&channel);                                                                \
    }

#define CHECK(condition) ((condition) ? (void)0 : channel_fail(__FILE__, __LINE__, #condition))

void channel_register(const struct channel *channel);
_Noreturn void channel_fail(const char *file, int line, const char *condition);
_Noreturn void channel_skip(const char *reason);

/* A function that an older libc may lack, or that no header declares. Skips if there is none. */
void *channel_function(const char *name);

/* libc's own syscall(), which no preloaded library sees. */
extern long (*unseen)(long number, ...);

extern int turn;
extern pid_t listener; /* for `tell` */

#endif
