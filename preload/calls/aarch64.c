/* The Arm 64-bit calling convention (AAPCS64), and the floating-point state in FPCR and FPSR. */
#include "calls/convention.h"

/* More offsets from a frame. It ends at the saved x29 and x30, and the stack arguments. */
#define FRAME_VECTORS 112
#define FRAME_SINGLES 240 /* s0 to s7 again, so that a float complex lies as it does in memory */
#define FRAME_BINDING 272 /* and x8 after it */
#define FRAME_SIZE 288
#define FRAME_STACK 304

/* Those that <fenv.h> shows. */
#define FPSR_FLAGS 0x1f

enum {
    REGISTERS = 8, /* for arguments, of either kind */
};

enum result_class {
    IN_X0,
    IN_Q0, /* a float, a double or a long double */
    IN_D0_D1,
    IN_S0_S1,
    IN_Q0_Q1,
};

_Static_assert(IN_Q0 == 1 && IN_D0_D1 == 2 && IN_S0_S1 == 3, "the assembly knows the classes");

/* clang-format off */
/*
 * x16 carries the binding, and jumps go by x17: a veneer may change both, so no caller minds, and
 * `bti c` accepts a jump by them. That is written as `hint 34`, for older assemblers.
 */
__asm__(
    ASSEMBLY_PRELUDE
    ".set singles, " TEXT_OF(FRAME_SINGLES) "; .set fpsr_flags, " TEXT_OF(FPSR_FLAGS) "\n"

    ".macro push_frame\n"
    "   stp x29, x30, [sp, -16]!\n"
    "   .cfi_def_cfa_offset 16; .cfi_offset x29, -16; .cfi_offset x30, -8\n"
    "   mov x29, sp; .cfi_def_cfa_register x29\n"
    ".endm\n"

    ".macro pop_frame_and last:vararg\n"
    "   .cfi_remember_state; mov sp, x29; ldp x29, x30, [sp], 16\n"
    "   .cfi_def_cfa sp, 0; .cfi_restore x29; .cfi_restore x30\n"
    "   \\last\n"
    "   .cfi_restore_state\n"
    ".endm\n"

    /* `pair` is stp or ldp. */
    ".macro move_arguments pair, frame\n"
    "   \\pair x0, x1, [\\frame, integers]; \\pair x2, x3, [\\frame, integers + 16]\n"
    "   \\pair x4, x5, [\\frame, integers + 32]; \\pair x6, x7, [\\frame, integers + 48]\n"
    "   \\pair q0, q1, [\\frame, vectors]; \\pair q2, q3, [\\frame, vectors + 32]\n"
    "   \\pair q4, q5, [\\frame, vectors + 64]; \\pair q6, q7, [\\frame, vectors + 96]\n"
    "   \\pair x16, x8, [\\frame, binding]\n"
    ".endm\n"

    /* A program starts with 0 in FPCR, whose highest bits are not in use. */
    ".macro read_environment frame\n"
    "   mrs x9, fpcr; mrs x10, fpsr; lsl w9, w9, 2; and w10, w10, fpsr_flags\n"
    "   stp w9, w10, [\\frame, mode]\n"
    ".endm\n"

    ".pushsection .text\n"

    "begin sacache_stubs\n"
    "   .set index, 0\n"
    "   .rept binding_count\n"
    "   hint 34; adrp x16, bindings + index * binding_size\n"
    "   add x16, x16, :lo12:bindings + index * binding_size; b .Lpass\n"
    "   .set index, index + 1\n"
    "   .endr\n"
    "finish sacache_stubs\n"

    "begin sacache_resolvers\n"
    "   .set index, 0\n"
    "   .rept binding_count\n"
    "   hint 34; adr x0, sacache_stubs + index * stub_size; ret; brk 0\n"
    "   .set index, index + 1\n"
    "   .endr\n"
    "finish sacache_resolvers\n"

    "begin processor_route_pass\n"
    ".Lpass: adrp x10, :gottprel:binding_countdowns\n"
    "   ldr x10, [x10, :gottprel_lo12:binding_countdowns]\n"
    "   mrs x9, tpidr_el0; ldr x9, [x9, x10]; ldr w10, [x16, 16]\n"
    "   ldr w11, [x9, x10]; subs w11, w11, 1; b.lt .Lenter\n"
    "   str w11, [x9, x10]; ldr x17, [x16, 8]; br x17\n"
    "finish processor_route_pass\n"

    "begin processor_route_enter\n"
    ".Lenter: push_frame; sub sp, sp, frame_size\n"
    "   move_arguments stp, sp\n"
    "   add x9, sp, singles; st4 {v0.s, v1.s, v2.s, v3.s}[0], [x9], 16\n"
    "   st4 {v4.s, v5.s, v6.s, v7.s}[0], [x9]\n"
    "   read_environment sp\n"
    /* An acquire, since the server reads what was written before gate_follow stored it. */
    "   mov x0, x16; mov x1, sp; add x17, x16, 24; ldar x17, [x17]; blr x17\n"
    "   tbz w0, 0, 4f\n"
    "   ldr x16, [sp, binding]; ldr w9, [x16, 20]; cmp w9, 1; b.hi 1f; b.eq 0f\n"
    "   ldr x0, [sp, result]; pop_frame_and ret\n"
    /* Word by word, as the server stored them: one wide load would wait for both. */
    "0: ldp d0, d1, [sp, result]; mov v0.d[1], v1.d[0]; pop_frame_and ret\n"
    "1: cmp w9, 3; b.hi 3f; b.eq 2f\n"
    "   ldp d0, d1, [sp, result]; pop_frame_and ret\n"
    "2: ldp s0, s1, [sp, result]; pop_frame_and ret\n"
    "3: ldur q0, [sp, result]; ldur q1, [sp, result + 16]; pop_frame_and ret\n"
    "4: move_arguments ldp, sp; ldr x17, [x16, 8]; pop_frame_and br x17\n"
    "finish processor_route_enter\n"

    /* (frame, target, stack_size, result_class) */
    "begin sacache_real_call\n"
    "   hint 34; push_frame; stp x0, x3, [sp, -16]!; mov x9, x0; mov x17, x1\n"
    "   cbz w2, 1f; add x10, x9, stack; add x10, x10, w2, uxtw\n"
    "0: ldr q0, [x10, -16]!; str q0, [sp, -16]!; subs w2, w2, 16; b.ne 0b\n"
    "1: move_arguments ldp, x9; blr x17\n"
    "   ldp x11, x12, [x29, -16]; cmp w12, 1; b.lo 0f; b.eq 1f; cmp w12, 3; b.lo 2f; b.eq 3f\n"
    "   stur q1, [x11, result + 16]\n"
    "1: stur q0, [x11, result]; b 4f\n"
    "0: str x0, [x11, result]; b 4f\n"
    "2: stp d0, d1, [x11, result]; b 4f\n"
    "3: stp s0, s1, [x11, result]\n"
    "4: read_environment x11; pop_frame_and ret\n"
    "finish sacache_real_call\n"

    ".popsection\n");
/* clang-format on */

uint32_t convention_class_of(const struct parameter *parameter)
{
    switch (parameter->role == ROLE_VALUE ? parameter->layout.kind : KIND_UNSIGNED) {
    case KIND_FLOAT:
    case KIND_LONG_DOUBLE:
        return IN_Q0;
    case KIND_COMPLEX:
        return parameter->layout.size > WORD ? IN_D0_D1 : IN_S0_S1;
    case KIND_LONG_COMPLEX:
        return IN_Q0_Q1;
    default:
        return IN_X0;
    }
}

/* Unlike on x86-64, a register that was too little for one argument is lost to the later ones. */
void convention_assign(struct cursor *cursor, const struct parameter *parameter,
                       uint16_t offsets[2])
{
    enum result_class class = convention_class_of(parameter);
    unsigned *used = class == IN_X0 ? &cursor->integers : &cursor->vectors;
    unsigned index = *used;
    unsigned stride = WORD;
    unsigned first = 0;
    *used += class <= IN_Q0 ? 1 : 2;
    if (*used > REGISTERS) {
        first = FRAME_STACK + assign_to_stack(cursor, parameter);
    } else if (class == IN_X0) {
        first = FRAME_INTEGERS + WORD * index;
    } else if (class == IN_S0_S1) {
        first = FRAME_SINGLES + (unsigned)sizeof(float) * index;
    } else {
        first = FRAME_VECTORS + VECTOR * index;
        stride = class == IN_D0_D1 ? VECTOR : WORD;
    }
    offsets[0] = (uint16_t)first;
    offsets[1] = (uint16_t)(first + stride);
}

uint32_t processor_other_flags(void)
{
    return 0;
}

void processor_raise(uint32_t flags)
{
    uint64_t status;
    __asm__ volatile("mrs %0, fpsr" : "=r"(status));
    __asm__ volatile("msr fpsr, %0" : : "r"(status | flags));
}
