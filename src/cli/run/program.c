/* Telling from its file whether a program will load the library. */
#include "cli/run/program.h"

#include "util/fail.h"

#include <fcntl.h>
#include <link.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

enum {
    INTERPRETERS_MAX = 4,
    FIRST_LINE_MAX = 256,
    DYNAMIC_ENTRIES_MAX = 256,
};

extern const ElfW(Ehdr) __ehdr_start; /* our own header, which the linker provides */

static bool is_executable_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0;
}

static char *search_path(const char *name)
{
    if (strchr(name, '/')) {
        return must_format("%s", name);
    }
    const char *inherited = getenv("PATH");
    char *folders = must_format("%s", inherited ? inherited : "/bin:/usr/bin");
    char *found = NULL;
    char *rest = folders;
    for (const char *folder = NULL; !found && (folder = strsep(&rest, ":"));) {
        found = must_format("%s/%s", *folder ? folder : ".", name);
        if (!is_executable_file(found)) {
            free(found);
            found = NULL;
        }
    }
    free(folders);
    return found;
}

static bool read_at(int fd, void *item, size_t size, uint64_t offset)
{
    return pread(fd, item, size, (off_t)offset) == (ssize_t)size;
}

static bool find_segment(int fd, const ElfW(Ehdr) * header, uint32_t type, ElfW(Phdr) * segment)
{
    for (size_t i = 0; i < header->e_phnum; i++) {
        if (read_at(fd, segment, sizeof *segment, header->e_phoff + i * sizeof *segment) &&
            segment->p_type == type) {
            return true;
        }
    }
    return false;
}

/* The dynamic linker has no interpreter either, but unlike a static program it has a soname. */
static bool is_static(int fd, const ElfW(Ehdr) * header)
{
    ElfW(Phdr) segment;
    if (find_segment(fd, header, PT_INTERP, &segment) ||
        !find_segment(fd, header, PT_LOAD, &segment)) {
        return false;
    }
    ElfW(Dyn)
        entry = {.d_tag = find_segment(fd, header, PT_DYNAMIC, &segment) ? DT_NEEDED : DT_NULL};
    for (size_t i = 0; i < DYNAMIC_ENTRIES_MAX && entry.d_tag != DT_NULL; i++) {
        if (read_at(fd, &entry, sizeof entry, segment.p_offset + i * sizeof entry) &&
            entry.d_tag == DT_SONAME) {
            return false;
        }
    }
    return true;
}

static bool is_go(int fd, const ElfW(Ehdr) * header)
{
    static const char wanted[] = ".go.buildinfo";
    ElfW(Shdr) names;
    if (!read_at(fd, &names, sizeof names, header->e_shoff + header->e_shstrndx * sizeof names)) {
        return false;
    }
    for (size_t i = 0; i < header->e_shnum; i++) {
        ElfW(Shdr) section;
        char name[sizeof wanted];
        if (read_at(fd, &section, sizeof section, header->e_shoff + i * sizeof section) &&
            read_at(fd, name, sizeof name, names.sh_offset + section.sh_name) &&
            memcmp(name, wanted, sizeof wanted) == 0) {
            return true;
        }
    }
    return false;
}

static const char *obstacle_in_contents(int fd)
{
    ElfW(Ehdr) header;
    if (!read_at(fd, &header, sizeof header, 0) || memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) {
        return NULL;
    }
    if (header.e_ident[EI_CLASS] != __ehdr_start.e_ident[EI_CLASS] ||
        header.e_machine != __ehdr_start.e_machine) {
        return "is built for another processor or word size, and cannot load the cache";
    }
    if (is_go(fd, &header)) {
        return "is a Go program, and makes its system calls without libc, past the cache";
    }
    return is_static(fd, &header) ? "is statically linked, and will not load the cache" : NULL;
}

static const char *obstacle_in_privileges(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0) {
        return NULL;
    }
    if ((status.st_mode & S_ISUID) && status.st_uid != getuid()) {
        return "is set-user-ID, and will not load the cache";
    }
    if ((status.st_mode & S_ISGID) && status.st_gid != getgid()) {
        return "is set-group-ID, and will not load the cache";
    }
    if (getuid() != 0 && getxattr(path, "security.capability", NULL, 0) > 0) {
        return "has file capabilities, and will not load the cache";
    }
    return NULL;
}

static char *interpreter_of(int fd)
{
    char line[FIRST_LINE_MAX] = {0};
    if (pread(fd, line, sizeof line - 1, 0) < 2 || strncmp(line, "#!", 2) != 0) {
        return NULL;
    }
    const char *start = line + 2 + strspn(line + 2, " \t");
    return must_format("%.*s", (int)strcspn(start, " \t\n"), start);
}

/* Returns the interpreter, if the file is a script. */
static char *examine(const char *path)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    char *interpreter = fd < 0 ? NULL : interpreter_of(fd);
    const char *obstacle = interpreter ? NULL : obstacle_in_privileges(path);
    if (fd >= 0) {
        obstacle = obstacle ? obstacle : obstacle_in_contents(fd);
        close(fd);
    }
    if (obstacle) {
        warn_user("%s %s", path, obstacle);
    }
    return interpreter;
}

void program_warn_if_unreachable(const char *name)
{
    char *path = search_path(name);
    for (int depth = 0; path && depth <= INTERPRETERS_MAX && is_executable_file(path); depth++) {
        char *interpreter = examine(path);
        free(path);
        path = interpreter;
    }
    free(path);
}
