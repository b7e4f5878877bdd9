/* Finding libsacache.so, and adding it to LD_PRELOAD. */
#include "cli/run/library.h"

#include "cli/run/environment.h"
#include "util/fail.h"

#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>

#define LIBRARY_NAME "libsacache.so"
#define PRELOAD_SEPARATORS " :"

static char *own_path(void)
{
    char *path = realpath("/proc/self/exe", NULL);
    if (!path) {
        path = realpath((const char *)getauxval(AT_EXECFN), NULL); /* no /proc in this root */
    }
    return path ? path : must_format("/");
}

static char *look_in(const char *base, const char *folder)
{
    char *candidate = must_format("%s/%s/" LIBRARY_NAME, base, folder);
    char *found = realpath(candidate, NULL);
    free(candidate);
    return found;
}

char *library_find(void)
{
    /* A build tree, an installed tree wherever it has been moved, the two files side by side. */
    static const char *const near[] = {".libs", LIBDIR_FROM_BINDIR, "."};
    char *program = own_path();
    const char *base = dirname(program);
    char *found = NULL;
    for (size_t i = 0; !found && i < sizeof near / sizeof *near; i++) {
        found = look_in(base, near[i]);
    }
    found = found ? found : look_in("", LIBDIR);
    if (!found) {
        fail("cannot find " LIBRARY_NAME " in %s, in %s/%s or in %s", base, base,
             LIBDIR_FROM_BINDIR, LIBDIR);
    }
    free(program);
    return found;
}

static void join(const char *variable, const char *first, const char *second)
{
    first = first ? first : "";
    second = second ? second : "";
    environment_set(variable, must_format("%s%s%s", first, *first && *second ? ":" : "", second));
}

/* Two copies of the library in one process would be two caches. */
static void drop_other_copies(const char *name)
{
    const char *inherited = getenv("LD_PRELOAD");
    char *list = must_format("%s", inherited ? inherited : "");
    unsetenv("LD_PRELOAD");
    char *rest = list;
    for (const char *entry = NULL; (entry = strsep(&rest, PRELOAD_SEPARATORS));) {
        const char *slash = strrchr(entry, '/');
        if (strcmp(slash ? slash + 1 : entry, name) != 0) {
            join("LD_PRELOAD", getenv("LD_PRELOAD"), entry);
        }
    }
    free(list);
}

void library_preload(void)
{
    char *path = library_find();
    const char *name = strrchr(path, '/') + 1;
    const char *entry = path;
    if (strchr(path, ':')) {
        fail("the dynamic linker cannot preload a path with a colon in it: %s", path);
    }
    if (strchr(path, ' ')) {
        /* LD_PRELOAD has no way to quote a space, but the search path may hold one. */
        char *copy = must_format("%s", path);
        join("LD_LIBRARY_PATH", getenv("LD_LIBRARY_PATH"), dirname(copy));
        free(copy);
        entry = name;
    }
    drop_other_copies(name);
    /* Last, so that libraries that rewrite calls, and sanitizers, stay above the cache. */
    join("LD_PRELOAD", getenv("LD_PRELOAD"), entry);
    /* Or any descendant built with GCC's AddressSanitizer would refuse to start. */
    join("ASAN_OPTIONS", "verify_asan_link_order=0", getenv("ASAN_OPTIONS"));
    free(path);
}
