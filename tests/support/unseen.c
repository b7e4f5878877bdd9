/* Finds libc's own syscall, before main. */
#include "support/unseen.h"

#include "support/check.h"

#include <dlfcn.h>
#include <gnu/lib-names.h>

long (*unseen)(long number, ...);

__attribute__((constructor)) static void find_syscall(void)
{
    unseen = dlsym(dlopen(LIBC_SO, RTLD_NOW | RTLD_NOLOAD), "syscall");
    CHECK(unseen);
}
