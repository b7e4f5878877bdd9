/* Names for which the linker would make the module need libc or ld.so, and so search for them. */
#include <link.h>

/* What -fstack-protector calls. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier) */
_Noreturn void __stack_chk_fail(void)
{
    __builtin_trap();
}

/* Only the part of runtime/symbols.c that is dropped refers to it. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier) */
__attribute__((visibility("hidden"))) struct r_debug _r_debug;
