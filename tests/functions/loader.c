/* loader STEP...: opens, calls and closes libraries. Each step acts on the latest one opened. */
#include <dlfcn.h>
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *handle;

static void *need(void *found)
{
    if (!found) {
        errx(1, "%s", dlerror());
    }
    return found;
}

static void call_twice(void *function)
{
    int first = ((int (*)(int))function)(5);
    int second = ((int (*)(int))function)(5);
    printf("%d %d\n", first, second);
}

static void cycle(const char *one, const char *other)
{
    for (int i = 0; i < 2200; i++) {
        void *library = need(dlopen(i % 2 ? one : other, RTLD_NOW));
        call_twice(need(dlsym(library, "ask")));
        dlclose(library);
    }
}

static int flags_of(const char *step)
{
    return (strstr(step, "now") ? RTLD_NOW : RTLD_LAZY) |
           (strstr(step, "global") ? RTLD_GLOBAL : RTLD_LOCAL) |
           (strstr(step, "deep") ? RTLD_DEEPBIND : 0);
}

/* Returns the next step. */
static char **take_step(char **words)
{
    const char *step = *words++;
    if (strncmp(step, "open", 4) == 0) {
        handle = need(dlopen(*words++, flags_of(step)));
    } else if (strcmp(step, "neighbour") == 0) {
        handle = need(((void *(*)(const char *))need(dlsym(handle, "open_neighbour")))(*words++));
    } else if (strcmp(step, "next") == 0) {
        call_twice(need(((void *(*)(void))need(dlsym(handle, "next_answer")))()));
    } else if (strcmp(step, "close") == 0) {
        dlclose(handle);
    } else if (strcmp(step, "cycle") == 0) {
        cycle(words[0], words[1]);
        words += 2;
    } else {
        call_twice(need(dlsym(handle, step)));
    }
    return words;
}

int main(int count, char **words)
{
    static char buffer[BUFSIZ];
    setbuf(stdout, buffer);
    for (char **step = words + 1; step < words + count;) {
        step = take_step(step);
    }
    return EXIT_SUCCESS;
}
