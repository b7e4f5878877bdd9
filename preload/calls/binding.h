/* One definition of a selected function, in one loaded library, and the stub that stands for it. */
#ifndef SACACHE_CALLS_BINDING_H
#define SACACHE_CALLS_BINDING_H

#include "calls/plan.h"

/* What SACACHE_ADAPT knows of a binding. Threads that race lose an update, and nothing worse. */
struct ledger {
    int64_t credit;    /* the ticks that may yet be lost before stepping aside */
    int64_t stake;     /* what coming back was granted, less what it has repaid */
    uint32_t cost;     /* of the real call, in ticks */
    uint32_t miss_run; /* since a hit was last noticed */
    uint32_t hit_run;  /* noticed since the last timing */
    uint32_t evidence; /* of repeats, among the samples */
    uint32_t wait;     /* samples to let pass before coming back */
    uint16_t timings;  /* how many the cost rests on */
    bool on_trial;
    bool tried;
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
    _Alignas(BINDING_SIZE) void (*route)(void);
    void *target;
    uint32_t weight; /* of a call, against profit_budget; 0 unless it has stepped aside */
    uint32_t result_class;
    call_server *server;
    const struct plan *plan; /* NULL while the binding is free */
    uint32_t space;          /* new for each definition, so that results never cross */
    bool seen;               /* by the latest survey of the loaded libraries */
    bool fresh;              /* pointers to the target may still be about */
    call_server *usual_server;
    int *signgam; /* if the function sets it */

    _Alignas(64) struct ledger ledger;
    struct static_data static_data;
};

_Static_assert(sizeof(struct binding) == BINDING_SIZE, "the stubs know the size");

extern struct binding bindings[BINDING_COUNT];

#endif
