/* The System V calling convention for x86-64, and the floating-point state of SSE and the x87. */
#include "calls/convention.h"

#include <x86intrin.h>

/* More offsets from a frame. Then come the saved %rbp, the return address and stack arguments. */
#define FRAME_VECTORS 96
#define FRAME_BINDING 224
#define FRAME_X87 232
#define FRAME_SIZE 240
#define FRAME_STACK 256

enum {
    INTEGER_REGISTERS = 6,
    VECTOR_REGISTERS = 8,
};

enum result_class {
    IN_RAX,
    IN_XMM0,
    IN_XMM0_XMM1,
    IN_ST0,
    IN_ST0_ST1,
};

_Static_assert(IN_XMM0 == 1 && IN_XMM0_XMM1 == 2 && IN_ST0 == 3, "the assembly knows the classes");

/* clang-format off */
/*
 * No code is made at run time, so all of it has names and unwinding tables, for perf, debuggers and
 * exceptions. %r11 carries the binding. %al bounds the vector arguments of a variadic callee.
 */
__asm__(
    ASSEMBLY_PRELUDE
    ".set x87, " TEXT_OF(FRAME_X87) "\n"

    ".macro push_frame\n"
    "   push %rbp; .cfi_def_cfa_offset 16; .cfi_offset %rbp, -16\n"
    "   mov %rsp, %rbp; .cfi_def_cfa_register %rbp\n"
    ".endm\n"

    ".macro pop_frame_and last:vararg\n"
    "   .cfi_remember_state; leave; .cfi_def_cfa %rsp, 8; .cfi_restore %rbp\n"
    "   \\last\n"
    "   .cfi_restore_state\n"
    ".endm\n"

    ".macro save_arguments frame\n"
    "   .set at, integers\n"
    "   .irp name, rdi, rsi, rdx, rcx, r8, r9; mov %\\name, at(\\frame); .set at, at + 8; .endr\n"
    "   .irp n, 0, 1, 2, 3, 4, 5, 6, 7; movaps %xmm\\n, vectors + 16 * \\n(\\frame); .endr\n"
    ".endm\n"

    ".macro load_arguments frame\n"
    "   .set at, integers\n"
    "   .irp name, rdi, rsi, rdx, rcx, r8, r9; mov at(\\frame), %\\name; .set at, at + 8; .endr\n"
    "   .irp n, 0, 1, 2, 3, 4, 5, 6, 7; movaps vectors + 16 * \\n(\\frame), %xmm\\n; .endr\n"
    "   mov $8, %eax\n"
    ".endm\n"

    /* A program starts with 0x1f80 in MXCSR, and 0x037f in the x87's control word. */
    ".macro read_environment frame\n"
    "   stmxcsr flags(\\frame); fnstcw x87(\\frame)\n"
    "   mov flags(\\frame), %ecx; movzwl x87(\\frame), %edx; shl $16, %edx; or %ecx, %edx\n"
    "   and $0x3f, %ecx; mov %ecx, flags(\\frame)\n"
    "   and $~0x3f, %edx; xor $0x037f1f80, %edx; mov %edx, mode(\\frame)\n"
    ".endm\n"

    ".pushsection .text\n"

    "begin sacache_stubs\n"
    "   .set index, 0\n"
    "   .rept binding_count\n"
    "   endbr64; lea bindings + index * binding_size(%rip), %r11; jmp processor_route_pass\n"
    "   .balign stub_size, 0xcc; .set index, index + 1\n"
    "   .endr\n"
    "finish sacache_stubs\n"

    "begin sacache_resolvers\n"
    "   .set index, 0\n"
    "   .rept binding_count\n"
    "   endbr64; lea sacache_stubs + index * stub_size(%rip), %rax; ret\n"
    "   .balign stub_size, 0xcc; .set index, index + 1\n"
    "   .endr\n"
    "finish sacache_resolvers\n"

    "begin processor_route_pass\n"
    "   mov binding_countdowns@gottpoff(%rip), %rax; mov 16(%r11), %r10d; add %fs:(%rax), %r10\n"
    "   cmpl $0, (%r10); jle 0f\n"
    "   decl (%r10); mov $8, %eax; jmp *8(%r11)\n"
    "0: mov 32(%r11), %r10; test %r10, %r10; jz processor_route_enter\n"
    "   stmxcsr -8(%rsp); fnstcw -4(%rsp); cmpw $0x037f, -4(%rsp); jne processor_route_enter\n"
    "   mov -8(%rsp), %eax; xor $0x1f80, %eax; cmp $0x3f, %eax; ja processor_route_enter\n"
    "   mov %r11, %rsi; mov %eax, %edx; jmp *%r10\n"
    "finish processor_route_pass\n"

    "begin processor_route_resume\n"
    "   mov %rsi, %r11; jmp processor_route_enter\n"
    "finish processor_route_resume\n"

    "begin processor_route_enter\n"
    "   push_frame; sub $frame_size, %rsp\n"
    "   save_arguments %rsp; mov %r11, binding(%rsp)\n"
    "   read_environment %rsp\n"
    "   mov %r11, %rdi; mov %rsp, %rsi; call *24(%r11)\n"
    "   mov binding(%rsp), %r11; test %al, %al; jz 2f\n"
    "   cmpl $3, 20(%r11); jae 1f\n"
    "   mov result(%rsp), %rax; movq %rax, %xmm0\n"
    "   movq result + 8(%rsp), %xmm1; cmpl $1, 20(%r11); jne 0f; punpcklqdq %xmm1, %xmm0\n"
    "0: pop_frame_and ret\n"
    "1: je 1f; fldt result + 16(%rsp)\n"
    "1: fldt result(%rsp); pop_frame_and ret\n"
    "2: load_arguments %rsp; pop_frame_and jmp *8(%r11)\n"
    "finish processor_route_enter\n"

    /* (frame, target, stack_size, result_class) */
    "begin sacache_real_call\n"
    "   push_frame; push %rdi; push %rcx; mov %rdi, %r10; mov %rsi, %r11\n"
    "   mov %edx, %edx; test %edx, %edx; jz 1f\n"
    "0: push stack - 8(%r10, %rdx); sub $8, %edx; jnz 0b\n"
    "1: load_arguments %r10; call *%r11\n"
    "   mov -8(%rbp), %rdi; mov -16(%rbp), %ecx\n"
    "   cmp $1, %ecx; jb 0f; je 1f; cmp $3, %ecx; jb 2f\n"
    "   fstpt result(%rdi); je 3f; fstpt result + 16(%rdi); jmp 3f\n"
    "0: mov %rax, result(%rdi); jmp 3f\n"
    "1: movups %xmm0, result(%rdi); jmp 3f\n"
    "2: movq %xmm0, result(%rdi); movq %xmm1, result + 8(%rdi)\n"
    "3: read_environment %rdi; pop_frame_and ret\n"
    "finish sacache_real_call\n"

    ".popsection\n");
/* clang-format on */

uint32_t convention_class_of(const struct parameter *parameter)
{
    switch (parameter->role == ROLE_VALUE ? parameter->layout.kind : KIND_UNSIGNED) {
    case KIND_FLOAT:
        return IN_XMM0;
    case KIND_COMPLEX:
        return parameter->layout.size > WORD ? IN_XMM0_XMM1 : IN_XMM0;
    case KIND_LONG_DOUBLE:
        return IN_ST0;
    case KIND_LONG_COMPLEX:
        return IN_ST0_ST1;
    default:
        return IN_RAX;
    }
}

void convention_assign(struct cursor *cursor, const struct parameter *parameter,
                       uint16_t offsets[2])
{
    enum result_class class = convention_class_of(parameter);
    unsigned vectors = class == IN_XMM0 ? 1 : class == IN_XMM0_XMM1 ? 2 : 0;
    unsigned stride = WORD;
    unsigned first = 0;
    if (class == IN_RAX && cursor->integers < INTEGER_REGISTERS) {
        first = FRAME_INTEGERS + WORD * cursor->integers++;
    } else if (vectors && cursor->vectors + vectors <= VECTOR_REGISTERS) {
        first = FRAME_VECTORS + VECTOR * cursor->vectors;
        stride = vectors == 2 ? VECTOR : WORD;
        cursor->vectors += vectors;
    } else {
        first = FRAME_STACK + assign_to_stack(cursor, parameter);
    }
    offsets[0] = (uint16_t)first;
    offsets[1] = (uint16_t)(first + stride);
}

/* <fenv.h> shows the flags of SSE and the x87 as one, so it does not matter which has one up. */
uint32_t processor_other_flags(void)
{
    uint16_t status;
    __asm__ volatile("fnstsw %0" : "=a"(status));
    return status & ((1U << FLAG_BITS) - 1);
}

void processor_raise(uint32_t flags)
{
    _mm_setcsr(_mm_getcsr() | flags);
}
