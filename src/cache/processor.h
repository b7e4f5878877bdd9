/* Which vector instructions this processor has. */
#ifndef SACACHE_CACHE_PROCESSOR_H
#define SACACHE_CACHE_PROCESSOR_H

#include "cache/kernels.h"
#include "cache/pages.h"

/* glibc 2.33 has asked already, and under a hypervisor each CPUID takes many microseconds. */
#if defined(KERNELS_X86) && __GLIBC_PREREQ(2, 33)
#include <sys/platform/x86.h>
#define PROCESSOR_HAS(glibc_name, compiler_name) CPU_FEATURE_ACTIVE(glibc_name)
#elif defined(KERNELS_X86)
#define PROCESSOR_HAS(glibc_name, compiler_name)                                                   \
    (__builtin_cpu_init(), __builtin_cpu_supports(compiler_name))
#else
#define PROCESSOR_HAS(glibc_name, compiler_name) false
#endif

AT_START static inline bool processor_has_avx2(void)
{
    return PROCESSOR_HAS(AVX2, "avx2") && PROCESSOR_HAS(BMI1, "bmi") && PROCESSOR_HAS(BMI2, "bmi2");
}

/* VBMI2 marks the processors on which 512-bit code no longer slows the whole core. */
AT_START static inline bool processor_has_fast_avx512(void)
{
    return processor_has_avx2() && PROCESSOR_HAS(AVX512BW, "avx512bw") &&
           PROCESSOR_HAS(AVX512VL, "avx512vl") && PROCESSOR_HAS(AVX512_VBMI2, "avx512vbmi2");
}

#endif
