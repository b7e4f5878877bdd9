/* What older compilers lack. configure has every file include this first, if there is need. */
#ifndef SACACHE_COMPAT_COMPILER_H
#define SACACHE_COMPAT_COMPILER_H

/* For x86-64 it came with GCC 11. The first word of the thread's block points to itself. */
#define __builtin_thread_pointer()                                                                 \
    (__extension__({                                                                               \
        void *thread_pointer_;                                                                     \
        __asm__("mov %%fs:0, %0" : "=r"(thread_pointer_));                                         \
        thread_pointer_;                                                                           \
    }))

#endif
