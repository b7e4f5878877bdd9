/* What the calling conventions of x86_64.c and aarch64.c have in common. */
#ifndef SACACHE_CALLS_CONVENTION_H
#define SACACHE_CALLS_CONVENTION_H

#include "cache/geometry.h"
#include "calls/binding.h"

#define TEXT_OF(macro) TEXT_OF_EXPANDED(macro)
#define TEXT_OF_EXPANDED(words) #words

/* Offsets from a frame, for the assembly. */
#define FRAME_RESULT 8
#define FRAME_MODE 40
#define FRAME_FLAGS 44
#define FRAME_INTEGERS 48

enum {
    WORD = 8,
    VECTOR = 16,
};

_Static_assert(offsetof(struct frame, answer.result) == FRAME_RESULT &&
                   offsetof(struct frame, mode) == FRAME_MODE &&
                   offsetof(struct frame, flags) == FRAME_FLAGS &&
                   sizeof(struct frame) == FRAME_INTEGERS && MODE_FREE_BITS == 2,
               "the assembly knows the frame");
_Static_assert(offsetof(struct countdown, passes) == 0 && offsetof(struct binding, target) == 8 &&
                   offsetof(struct binding, gate) == 16 &&
                   offsetof(struct binding, result_class) == 20 &&
                   offsetof(struct binding, server) == 24 &&
                   offsetof(struct binding, register_server) == 32,
               "the assembly knows the binding");

/* clang-format off */
#define ASSEMBLY_PRELUDE                                                                           \
    ".set result, " TEXT_OF(FRAME_RESULT) "; .set mode, " TEXT_OF(FRAME_MODE) "\n"                 \
    ".set flags, " TEXT_OF(FRAME_FLAGS) "; .set integers, " TEXT_OF(FRAME_INTEGERS) "\n"           \
    ".set vectors, " TEXT_OF(FRAME_VECTORS) "; .set binding, " TEXT_OF(FRAME_BINDING) "\n"         \
    ".set frame_size, " TEXT_OF(FRAME_SIZE) "; .set stack, " TEXT_OF(FRAME_STACK) "\n"             \
    ".set stub_size, " TEXT_OF(STUB_SIZE) "; .set binding_count, " TEXT_OF(BINDING_COUNT) "\n"     \
    ".set binding_size, " TEXT_OF(BINDING_SIZE) "\n"                                               \
    ".macro begin name\n"                                                                          \
    "   .p2align 6; .globl \\name; .hidden \\name; .type \\name, %function\n"                      \
    "\\name: .cfi_startproc\n"                                                                     \
    ".endm\n"                                                                                      \
    ".macro finish name\n"                                                                         \
    "   .cfi_endproc; .size \\name, . - \\name\n"                                                  \
    ".endm\n"
/* clang-format on */

/* What the arguments so far have taken. */
struct cursor {
    unsigned integers;
    unsigned vectors;
    unsigned stack;
};

/* Returns the offset among the stack arguments. */
static inline unsigned assign_to_stack(struct cursor *cursor, const struct parameter *parameter)
{
    bool by_value = parameter->role == ROLE_VALUE;
    uint64_t at = geometry_round_up(cursor->stack, by_value ? parameter->layout.alignment : WORD);
    cursor->stack =
        (unsigned)(at + geometry_round_up(by_value ? parameter->layout.size : WORD, WORD));
    return (unsigned)at;
}

/* Each processor's own. The first gives the offsets of an argument's first and second word. */
void convention_assign(struct cursor *cursor, const struct parameter *parameter,
                       uint16_t offsets[2]);
uint32_t convention_class_of(const struct parameter *parameter);

#endif
