/* All that the rest of this folder needs from the processor and its calling convention. */
#ifndef SACACHE_CALLS_PROCESSOR_H
#define SACACHE_CALLS_PROCESSOR_H

#include "prototype/prototype.h"

/* Macros, because the assembly uses them too. */
#define BINDING_COUNT 2048
#define BINDING_SIZE 128
#define STUB_SIZE 16

enum {
    RESULT_WORDS_MAX = 4,
    FLAG_BITS = 6,
    MODE_FREE_BITS = 2, /* the lowest bits of a frame's mode are always 0 */
};

/* A call's value as the table holds it, when it has no buffers or strings. */
struct answer {
    uint64_t effects;                  /* see effects.h */
    uint64_t result[RESULT_WORDS_MAX]; /* as it would lie in memory */
};

/* One call in progress. The arguments follow it, at the offsets of its convention. */
struct frame {
    struct answer answer;
    uint32_t mode;  /* rounding, precision and traps; 0 for those that a program starts with */
    uint32_t flags; /* floating-point exceptions raised so far: those that are cheap to read */
};

/* Where one signature's values travel. */
struct convention {
    uint16_t offsets[PROTOTYPE_PARAMETERS_MAX][2]; /* of each argument's first word, and the rest */
    uint32_t stack_size;
    uint32_t result_class;
};

#pragma GCC visibility push(hidden)
extern char sacache_stubs[];
extern char sacache_resolvers[];
void sacache_real_call(struct frame *frame, void *target, uint32_t stack_size, uint32_t class);
#pragma GCC visibility pop

/* Makes the real call. Leaves its result in the frame, with the mode and flags that it left. */
static inline void processor_call(struct frame *frame, void *target, const struct convention *way)
{
    sacache_real_call(frame, target, way->stack_size, way->result_class);
}

/* The flags that a frame leaves out. */
uint32_t processor_other_flags(void);

/* Raises these flags without a trap, where a frame will show them. */
void processor_raise(uint32_t flags);

/* Each binding has a stub to stand for its function, and an IFUNC resolver that returns it. */
#define PROCESSOR_STUB(binding) ((void *)(sacache_stubs + STUB_SIZE * (size_t)(binding)))
#define PROCESSOR_RESOLVER(binding) ((void *)(sacache_resolvers + STUB_SIZE * (size_t)(binding)))

/*
 * A stub jumps to `pass`. If the thread's countdown at the binding's gate has passes left, that
 * takes one and jumps to the target. Otherwise `enter` builds a frame for the binding's server.
 */
void processor_route_enter(void);
void processor_route_pass(void);

#endif
