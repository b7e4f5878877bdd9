/* A library that tells what it knows of itself. Built with -DVALUE=n, and -DNEEDS=function. */
#include <dlfcn.h>
#include <stdio.h>

#ifndef VALUE
#define VALUE 0
#endif

#ifdef NEEDS
int NEEDS(void);
#endif

#ifdef DEFINES
int DEFINES(void)
{
    return VALUE;
}
#endif

#ifdef TEXT
const char text[] = TEXT;
#endif

#ifdef TLS
__attribute__((tls_model("initial-exec"))) static __thread char block[TLS];

char *tls_block(void)
{
    return block;
}
#endif

int value(void)
{
#ifdef SPINS
    for (volatile int spin = 0; spin < SPINS; spin++) {
    }
#endif
#ifdef NEEDS
    return VALUE + NEEDS();
#else
    return VALUE;
#endif
}

/* The dynamic linker takes $ORIGIN from the caller, so this must be no tail call. */
void load(const char *name, void **handle)
{
    *handle = dlopen(name, RTLD_NOW);
}

__attribute__((constructor)) static void announce(void)
{
    Dl_info info = {0};
    dladdr((void *)announce, &info);
    printf("constructor %d in %s\n", VALUE, info.dli_fname);
}
