/* Loading mimalloc, and keeping what it reserves near what is used. */
#include "cache/chunks.h"

#include "cache/address_space.h"

#include <dlfcn.h>
#include <errno.h>
#include <mimalloc.h>
#include <pthread.h>
#include <signal.h>
#include <stdint.h>

enum {
    ALIGNMENT = 4096, /* not a huge page, which mimalloc 3 would waste on each chunk's header */
    /* mimalloc 2 maps 32 MiB at a time, so it is asked only by a table that has grown as large. */
    MIMALLOC_FROM = 32 << 20,
    /* mi_option_arena_reserve, 1 GiB by default. Its number has been the same since it came. */
    OPTION_ARENA_RESERVE = 23,
    VERSION_WITH_ARENAS = 212,
};

bool (*chunks_can_load_mimalloc)(void);

static __typeof__(mi_malloc_aligned) *mimalloc_allocate;
static __typeof__(mi_free) *mimalloc_free;
static __typeof__(mi_collect) *mimalloc_collect;

static void forgo_arenas(void *library)
{
    __typeof__(mi_version) *version = dlsym(library, "mi_version");
    __typeof__(mi_option_set) *set_option = dlsym(library, "mi_option_set");
    if (version && set_option && version() >= VERSION_WITH_ARENAS) {
        set_option((mi_option_t)OPTION_ARENA_RESERVE, 0);
    }
}

/* Never linked: it exports malloc and operator new, and would take them over in the host. */
static void load_once(void)
{
    void *library = dlopen("libmimalloc.so.2", RTLD_LAZY | RTLD_LOCAL);
    library = library ? library : dlopen("libmimalloc.so.3", RTLD_LAZY | RTLD_LOCAL);
    mimalloc_collect = library ? dlsym(library, "mi_collect") : NULL;
    mimalloc_free = library ? dlsym(library, "mi_free") : NULL;
    mimalloc_allocate = mimalloc_free ? dlsym(library, "mi_malloc_aligned") : NULL;
    /* If the program allocates from it too, its options are the program's. */
    if (mimalloc_allocate && dlsym(RTLD_DEFAULT, "mi_free") != (void *)mimalloc_free) {
        forgo_arenas(library);
    }
    dlerror(); /* or the host's next dlerror would report our failure */
}

void chunks_load_mimalloc(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (address_space_for_private() == ADDRESS_SPACE_UNLIMITED) {
        pthread_once(&once, load_once);
    }
}

/* With signals blocked, so that no handler jumps out and leaves mimalloc half way. */
static void *allocate_from_mimalloc(size_t size)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    if (!mimalloc_allocate && chunks_can_load_mimalloc && chunks_can_load_mimalloc()) {
        chunks_load_mimalloc();
    }
    void *bytes = mimalloc_allocate ? mimalloc_allocate(size, ALIGNMENT) : NULL;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return bytes;
}

bool chunk_allocate(struct chunk *chunk, size_t size, size_t held)
{
    int saved_errno = errno;
    uint64_t limit = address_space_for_private();
    *chunk = (struct chunk){.size = size};
    /* What mimalloc maps in advance counts against a limit, and is resident if memory is locked. */
    if (held >= MIMALLOC_FROM && limit == ADDRESS_SPACE_UNLIMITED && !pages_are_locked()) {
        chunk->bytes = allocate_from_mimalloc(size);
        chunk->from_mimalloc = chunk->bytes != NULL;
    }
    if (!chunk->bytes && held + size <= limit) {
        chunk->bytes = pages_map(size);
    }
    if (chunk->bytes) {
        pages_prefer_huge(chunk->bytes, size, 0);
    }
    errno = saved_errno;
    return chunk->bytes != NULL;
}

void chunk_free(struct chunk *chunk)
{
    if (chunk->from_mimalloc) {
        mimalloc_free(chunk->bytes);
        if (mimalloc_collect) {
            mimalloc_collect(true); /* or it would keep the address space */
        }
    } else {
        pages_unmap(chunk->bytes, chunk->size);
    }
}
