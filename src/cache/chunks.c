#include "cache/chunks.h"

#include <dlfcn.h>
#include <errno.h>
#include <mimalloc.h>
#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/resource.h>

#if MI_MALLOC_VERSION >= 300
#define MIMALLOC_SONAME "libmimalloc.so.3"
#else
#define MIMALLOC_SONAME "libmimalloc.so.2"
#endif

enum {
    PAGE = 4096,
    SHARE_OF_LIMIT = 16, /* under ulimit -v or -d, the rest is the program's */
};

static __typeof__(mi_malloc_aligned) *mimalloc_allocate;
static __typeof__(mi_free) *mimalloc_free;

/* Never linked: it exports malloc and operator new, and would take them over in the host. */
static void load_once(void)
{
    void *library = dlopen(MIMALLOC_SONAME, RTLD_LAZY | RTLD_LOCAL);
    mimalloc_free = library ? dlsym(library, "mi_free") : NULL;
    mimalloc_allocate = mimalloc_free ? dlsym(library, "mi_malloc_aligned") : NULL;
    if (!mimalloc_allocate) {
        dlerror(); /* or the host's next dlerror would report our failure */
    }
}

void chunks_load_mimalloc(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_once);
}

void *pages_map(size_t size)
{
    int saved_errno = errno;
    void *pages = mmap(NULL, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    errno = saved_errno;
    return pages == MAP_FAILED ? NULL : pages;
}

void pages_unmap(void *pages, size_t size)
{
    if (pages) {
        munmap(pages, size);
    }
}

static rlim_t address_space_limit(void)
{
    struct rlimit all = {RLIM_INFINITY, RLIM_INFINITY};
    struct rlimit data = all;
    getrlimit(RLIMIT_AS, &all);
    getrlimit(RLIMIT_DATA, &data);
    return all.rlim_cur < data.rlim_cur ? all.rlim_cur : data.rlim_cur;
}

/* With signals blocked, so that no handler jumps out and leaves mimalloc half way. */
static void *allocate_from_mimalloc(size_t size)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    void *bytes = mimalloc_allocate(size, size >= CHUNK_HUGE_PAGE ? CHUNK_HUGE_PAGE : PAGE);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return bytes;
}

bool chunk_allocate(struct chunk *chunk, size_t size, size_t held)
{
    int saved_errno = errno;
    rlim_t limit = address_space_limit();
    *chunk = (struct chunk){.size = size};
    /* mimalloc maps 32 MiB for each thread, which a limited program may need for itself. */
    if (mimalloc_allocate && limit == RLIM_INFINITY) {
        chunk->bytes = allocate_from_mimalloc(size);
        chunk->from_mimalloc = true;
    } else if (held + size <= limit / SHARE_OF_LIMIT) {
        chunk->bytes = pages_map(size);
    }
    if (chunk->bytes && size >= CHUNK_HUGE_PAGE) {
        madvise(chunk->bytes, size / CHUNK_HUGE_PAGE * CHUNK_HUGE_PAGE, MADV_HUGEPAGE);
    }
    errno = saved_errno;
    return chunk->bytes != NULL;
}

void chunk_free(struct chunk *chunk)
{
    if (chunk->from_mimalloc) {
        mimalloc_free(chunk->bytes);
    } else {
        pages_unmap(chunk->bytes, chunk->size);
    }
}
