/*
 * A host whose own malloc reads a file, as jemalloc's does, and which then loads a C++ plugin.
 * Exits with 0 if the plugin could catch bad_alloc.
 */
#include <dlfcn.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);

static void read_something(void)
{
    char byte;
    int fd = open("data", O_RDONLY);
    if (pread(fd, &byte, 1, 0) != 1 || close(fd) != 0) {
        _exit(3);
    }
}

void *malloc(size_t size)
{
    read_something();
    return __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
    read_something();
    return __libc_calloc(count, size);
}

int main(int count, char **arguments)
{
    void *plugin = count == 2 ? dlopen(arguments[1], RTLD_NOW) : NULL;
    int (*catches)(void) = plugin ? dlsym(plugin, "catches_bad_alloc") : NULL;
    return !(catches && catches() && !dlsym(RTLD_DEFAULT, "mi_malloc"));
}
