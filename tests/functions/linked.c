/* Reaches `answer` by a call, by its address, by a pointer in data and through a library. */
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

int answer(int value);
int ask(int value);

static int (*const constant_pointer)(int) = answer;
static int (*volatile variable_pointer)(int) = answer;

/*
 * Which parts of each file are mapped how. Editing a page may split its line, so they are joined.
 */
static void print_protections(void)
{
    FILE *maps = fopen("/proc/self/maps", "r");
    char line[1024];
    char last[1024] = "";
    while (maps && fgets(line, sizeof line, maps)) {
        const char *name = strrchr(line, '/');
        char entry[1024];
        snprintf(entry, sizeof entry, "%.4s %s", strchr(line, ' ') + 1, name ? name : "");
        if (strstr(entry, "/linked") || strstr(entry, "/libanswer")) {
            fputs(strcmp(entry, last) == 0 ? "" : entry, stdout);
            memcpy(last, entry, sizeof last);
        }
    }
}

int main(void)
{
    int (*const volatile *constant)(int) = &constant_pointer;
    int (*volatile address)(int) = answer;
    int (*found)(int) = (int (*)(int))dlsym(RTLD_DEFAULT, "answer");
    int results[] = {answer(5), address(5), (*constant)(5), variable_pointer(5), found(5), ask(5)};
    for (size_t i = 0; i < sizeof results / sizeof *results; i++) {
        printf("%d ", results[i]);
    }
    printf("%d %d %d\n", address == *constant, address == variable_pointer, address == found);
    print_protections();
    return 0;
}
