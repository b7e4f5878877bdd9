/* Where the kernel and the dynamic linker differ between x86-64 and aarch64. */
#ifndef SACACHE_COMPAT_ARCHITECTURE_H
#define SACACHE_COMPAT_ARCHITECTURE_H

#include <elf.h>
#include <stdatomic.h>

#ifdef __x86_64__

#define VDSO_CLOCK_GETTIME "__vdso_clock_gettime"

/* The relocations that store a symbol's address. */
#define RELOCATION_LAZY R_X86_64_JUMP_SLOT
#define RELOCATION_EAGER R_X86_64_GLOB_DAT
#define RELOCATION_POINTER R_X86_64_64

static inline void *ifunc_resolve(void *resolver)
{
    return ((void *(*)(void))resolver)();
}

/* Keeps an atomic store ahead of what a later system call reads. Here each is a fence already. */
static inline void fence_before_system_call(void)
{
}

#else

#include <errno.h>
#include <sys/auxv.h>

#define VDSO_CLOCK_GETTIME "__kernel_clock_gettime"

#define RELOCATION_LAZY R_AARCH64_JUMP_SLOT
#define RELOCATION_EAGER R_AARCH64_GLOB_DAT
#define RELOCATION_POINTER R_AARCH64_ABS64

/* A resolver is told the processor's features, and must choose as it did for the linker. */
static inline void *ifunc_resolve(void *resolver)
{
    enum {
        THIRD_FEATURES = 29, /* AT_HWCAP3 and AT_HWCAP4 */
        FOURTH_FEATURES = 30,
    };
    const unsigned long has_details = 1UL << 62;
    int saved_errno = errno; /* getauxval sets it for an entry that the kernel lacks */
    const unsigned long details[5] = {sizeof details, getauxval(AT_HWCAP), getauxval(AT_HWCAP2),
                                      getauxval(THIRD_FEATURES), getauxval(FOURTH_FEATURES)};
    errno = saved_errno;
    return ((void *(*)(unsigned long, const void *))resolver)(details[1] | has_details, details);
}

static inline void fence_before_system_call(void)
{
    atomic_thread_fence(memory_order_seq_cst);
}

#endif

#endif
