/* One definition of a selected function, in one loaded library, and the stub that stands for it. */
#ifndef SACACHE_CALLS_BINDING_H
#define SACACHE_CALLS_BINDING_H

#include "admission/countdown.h"
#include "calls/plan.h"
#include "runtime/digest.h"

enum {
    BINDING_COUNTDOWNS = 32
};

/* The memory of a library in which a [[static]] result may lie. */
struct static_data {
    uintptr_t start;
    size_t size;
    uint32_t thread_module;
    uint32_t thread_size;
};

struct binding;

/*
 * Returns true with the result in the frame; or false, for the stub to jump to the real function
 * and leave no frame of ours behind.
 */
typedef bool call_server(struct binding *binding, struct frame *frame);

struct binding {
    /* The first line is all that a hit reads. */
    _Alignas(BINDING_SIZE) const struct plan *plan; /* NULL while the binding is free */
    void *target;
    uint32_t gate; /* while its countdown is running, that one's offset among the thread's; or 0 */
    uint32_t result_class;
    call_server *server;
    void *register_server;         /* tried before the server, while there is one */
    uint32_t space;                /* new for each definition, so that results never cross */
    uint8_t countdown_index;       /* bindings that share one only blur their timings */
    bool shared;                   /* its results go to the shared table, under its identity */
    bool unbound;                  /* callers may be going straight to the target */
    bool seen : 1;                 /* by the latest scan of the loaded libraries */
    bool fresh : 1;                /* pointers to the target may still be about */
    struct paced_account *account; /* opened by its first call */
    int *signgam;                  /* if the function sets it */

    call_server *usual_server;
    void *usual_register_server;
    struct wide_digest identity;
    struct static_data static_data;
};

_Static_assert(sizeof(struct binding) == BINDING_SIZE, "the stubs know the size");

extern struct binding bindings[BINDING_COUNT];
extern size_t binding_end; /* none from here on has ever been used */

/* This thread's, by countdown_index. The first never has any passes. */
extern THREAD_LOCAL struct countdown *binding_countdowns;

#endif
