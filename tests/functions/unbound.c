/*
 * Watches its own linkage table while `answer`, which is cheaper than a hit, is unbound and bound.
 */
#include <dlfcn.h>
#include <err.h>
#include <link.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int answer(int value);

enum {
    ROUNDS_MAX = 8,
    ROUND_CALLS = 1 << 19,
};

static int (*volatile pointer_in_data)(int) = answer;

static uintptr_t dynamic_entry(ElfW(Sxword) tag)
{
    const ElfW(Dyn) *entry = _DYNAMIC;
    while (entry->d_tag != tag) {
        entry++;
    }
    return entry->d_un.d_val;
}

static void *volatile *find_slot(void)
{
    const ElfW(Rela) *relocation = (const ElfW(Rela) *)dynamic_entry(DT_JMPREL);
    const ElfW(Sym) *symbols = (const ElfW(Sym) *)dynamic_entry(DT_SYMTAB);
    const char *strings = (const char *)dynamic_entry(DT_STRTAB);
    while (strcmp(strings + symbols[ELF64_R_SYM(relocation->r_info)].st_name, "answer") != 0) {
        relocation++;
    }
    const struct link_map *program = dlopen(NULL, RTLD_LAZY);
    return (void *volatile *)(program->l_addr + relocation->r_offset);
}

static bool leads_to(void *address, const char *library)
{
    Dl_info info;
    return dladdr(address, &info) && strstr(info.dli_fname, library);
}

static void call_until_unbound(void *volatile *slot)
{
    for (int round = 0; !leads_to(*slot, "libanswer"); round++) {
        if (round == ROUNDS_MAX) {
            errx(1, "it was never unbound");
        }
        for (int i = 0; i < ROUND_CALLS; i++) {
            if (answer(i & 15) != 2 * (i & 15)) {
                errx(1, "a wrong result");
            }
        }
    }
}

static void report(const char *state, void *volatile *slot, void *first_address)
{
    const char *way = leads_to(*slot, "libsacache") ? "stub" : "direct";
    void *found = dlsym(RTLD_DEFAULT, "answer");
    printf("%s: %s, pointers %s, %d %d\n", state, way,
           found == first_address && found == (void *)pointer_in_data ? "equal" : "differ",
           answer(5), pointer_in_data(5));
}

static void act_after(useconds_t pause, bool by_dlopen)
{
    usleep(pause);
    if (by_dlopen ? !dlopen("./libother.so", RTLD_NOW) : write(STDERR_FILENO, "\n", 1) != 1) {
        errx(1, "no activity");
    }
}

int main(void)
{
    static char buffer[BUFSIZ];
    setvbuf(stdout, buffer, _IOFBF, sizeof buffer);
    void *volatile *slot = find_slot();
    void *address = dlsym(RTLD_DEFAULT, "answer");
    answer(0);
    report("at first", slot, address);
    for (int by_dlopen = 0; by_dlopen < 2; by_dlopen++) {
        call_until_unbound(slot);
        report("judged", slot, address);
        act_after(150000, false);
        report("soon", slot, address);
        act_after(100000, by_dlopen);
        report("later", slot, address);
    }
    call_until_unbound(slot);
    FILE *maps = fopen("/proc/self/maps", "r");
    for (char line[1024]; maps && fgets(line, sizeof line, maps);) {
        char *rest = NULL;
        uintptr_t start = strtoul(line, &rest, 16);
        if (start <= (uintptr_t)slot && (uintptr_t)slot < strtoul(rest + 1, &rest, 16)) {
            printf("its page: %.3s\n", rest + 1);
        }
    }
    return 0;
}
