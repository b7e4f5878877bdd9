/*
 * Keeping a program's static TLS from running out because it is audited.
 *
 * With any audit module, glibc sizes static TLS before it loads the program's libraries. They must
 * then fit in the reserve that is meant for dlopen, and jemalloc alone does not. The launcher
 * enlarges the reserve. A program that needs more is started again unaudited, before any of its
 * code has run.
 */
#include "static_tls.h"

#include "bare_strings.h"
#include "cache/system_call.h"
#include "record/audit_hooks.h"

#include <fcntl.h>
#include <sys/stat.h>

enum {
    RESERVE_FOR_AUDITOR = 288 /* glibc adds it for a libc that we do not load */
};

static char **arguments;
static char **environment;
static size_t needed;

__attribute__((constructor)) static void remember_start(int count, char **argv, char **envp)
{
    (void)count;
    arguments = argv;
    environment = envp;
}

static char **find_variable(const char *prefix)
{
    char **entry = environment;
    while (*entry && !string_after(*entry, prefix)) {
        entry++;
    }
    return entry;
}

static uintptr_t auxiliary_value(uintptr_t type)
{
    char **end = environment;
    while (*end) {
        end++;
    }
    for (const ElfW(auxv_t) *entry = (const void *)(end + 1); entry->a_type != AT_NULL; entry++) {
        if (entry->a_type == type) {
            return entry->a_un.a_val;
        }
    }
    return 0;
}

/* A program between the launcher and us may have changed the tunable. */
static size_t allowance(void)
{
    size_t reserve = AUDIT_TLS_DEFAULT;
    for (const char *at = *find_variable("GLIBC_TUNABLES="); at && *at; at++) {
        const char *digit = string_after(at, AUDIT_TLS_TUNABLE);
        reserve = digit ? 0 : reserve;
        for (; digit && *digit >= '0' && *digit <= '9'; digit++) {
            reserve = reserve * 10 + (size_t)(*digit - '0');
        }
    }
    bool enlarged = reserve >= AUDIT_TLS_DEFAULT + AUDIT_TLS_EXTRA;
    return RESERVE_FOR_AUDITOR + (enlarged ? (size_t)AUDIT_TLS_EXTRA : 0);
}

/* Any block may have to be static, since another object may refer to it so. */
static size_t tls_size(const struct link_map *map)
{
    const ElfW(Ehdr) *header = (const void *)map->l_addr;
    unsigned char residence = 0;
    /* A library that was linked for an address of its own has its header elsewhere. */
    if (SYSTEM_CALL(mincore, header, 1, &residence) != 0 ||
        !string_after((const char *)header->e_ident, ELFMAG)) {
        return SIZE_MAX / 2;
    }
    const ElfW(Phdr) *segments = (const void *)(map->l_addr + header->e_phoff);
    for (size_t i = 0; i < header->e_phnum; i++) {
        if (segments[i].p_type == PT_TLS) {
            return segments[i].p_memsz + segments[i].p_align;
        }
    }
    return 0;
}

void static_tls_count(const struct link_map *map)
{
    bool is_program = !*map->l_name; /* whose own block glibc has counted */
    size_t size = is_program ? 0 : tls_size(map);
    needed += size;
    if (size && needed > allowance()) {
        static_tls_restart_unaudited();
    }
}

static bool is_running_file(const char *path)
{
    static struct stat named;
    static struct stat running;
    return SYSTEM_CALL(newfstatat, AT_FDCWD, path, &named, 0) == 0 &&
           SYSTEM_CALL(newfstatat, AT_FDCWD, "/proc/self/exe", &running, 0) == 0 &&
           named.st_dev == running.st_dev && named.st_ino == running.st_ino;
}

/* For a script the kernel put its interpreter in front, and will do so again. */
static char **original_arguments(const char *path)
{
    if (is_running_file(path)) {
        return arguments;
    }
    if (!arguments[0] || !is_running_file(arguments[0])) {
        return NULL;
    }
    for (char **argument = arguments + 1; *argument; argument++) {
        if (string_equals(*argument, path)) {
            return argument;
        }
    }
    return NULL;
}

void static_tls_restart_unaudited(void)
{
    const char *path = (const char *)auxiliary_value(AT_EXECFN);
    char **original = path ? original_arguments(path) : NULL;
    char **variable = find_variable("LD_AUDIT=");
    char *value = *variable;
    if (!original || !value || string_find(value, ':') ||
        !string_ends_with(value, AUDIT_MODULE_NAME)) {
        return;
    }
    *variable = "LD_AUDIT=";
    SYSTEM_CALL(execve, path, original, environment);
    *variable = value;
}
