/* Finds the next definition of a function, and makes our own system calls. */
#include "runtime/real.h"

#include "compat/architecture.h"
#include "runtime/newer_functions.h"
#include "runtime/symbols.h"

#include <errno.h>
#include <unistd.h>

static long not_implemented(void)
{
    errno = ENOSYS;
    return -1;
}

static void *find_before(const struct link_map *object, const char *name)
{
    void *address = NULL;
    while (!address && (object = object->l_prev)) {
        address = symbols_address(object, name);
    }
    return address;
}

void *real_find(const char *name)
{
    const struct link_map *own = symbols_own_object();
    void *address = own ? symbols_search(own->l_next, name) : NULL;
    if (own && !address) {
        address = find_before(own, name); /* libc was loaded ahead of us */
    }
    address = address ? address : newer_function_named(name);
    return address ? address : (void *)not_implemented;
}

bool real_exists(void *function)
{
    return function != (void *)not_implemented;
}

long kernel_call(long number, long a, long b, long c, long d, long e, long f)
{
    int saved_errno = errno;
    fence_before_system_call();
    long result = REAL(syscall)(number, a, b, c, d, e, f);
    if (result == -1) {
        result = -errno;
    }
    errno = saved_errno;
    return result;
}
