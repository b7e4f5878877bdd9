/* Reads an ELF file's dynamic symbols and relocations. */
#include "cli/suggest/exports.h"

#include "cli/fail.h"

#include <fcntl.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct file {
    int fd;
    uint64_t size;
    ElfW(Shdr) * sections;
    size_t section_count;
};

/* A copy with a zero after it, and zeros for whatever cannot be read. */
static void *read_part(const struct file *file, uint64_t offset, uint64_t *size)
{
    *size = *size <= file->size ? *size : 0;
    void *part = must_allocate(*size + 1, 1);
    if (pread(file->fd, part, *size, (off_t)offset) != (ssize_t)*size) {
        memset(part, 0, *size);
    }
    return part;
}

static void *read_section(const struct file *file, size_t index, size_t item_size, size_t *count)
{
    uint64_t size = file->sections[index].sh_size;
    void *items = read_part(file, file->sections[index].sh_offset, &size);
    *count = size / item_size;
    return items;
}

static bool is_relocated(const struct file *file, size_t table, size_t symbol)
{
    bool found = false;
    for (size_t i = 0; !found && i < file->section_count; i++) {
        if (file->sections[i].sh_type == SHT_RELA && file->sections[i].sh_link == table) {
            size_t count = 0;
            ElfW(Rela) *relocations = read_section(file, i, sizeof *relocations, &count);
            while (!found && count--) {
                found = ELF64_R_SYM(relocations[count].r_info) == symbol;
            }
            free(relocations);
        }
    }
    return found;
}

static struct export search_table(const struct file *file, size_t table, const char *name)
{
    size_t count = 0;
    size_t names_size = 0;
    ElfW(Sym) *symbols = read_section(file, table, sizeof *symbols, &count);
    char *names = read_section(file, file->sections[table].sh_link, 1, &names_size);
    struct export export = {0};
    for (size_t i = 0; !export.found && i < count; i++) {
        int type = ELF64_ST_TYPE(symbols[i].st_info);
        if ((type == STT_FUNC || type == STT_GNU_IFUNC) && symbols[i].st_shndx != SHN_UNDEF &&
            symbols[i].st_name < names_size && strcmp(names + symbols[i].st_name, name) == 0) {
            export = (struct export){true, type == STT_GNU_IFUNC, is_relocated(file, table, i),
                                     symbols[i].st_value};
        }
    }
    free(symbols);
    free(names);
    return export;
}

struct export exports_find(const char *library, const char *name)
{
    struct export export = {0};
    struct file file = {.fd = open(library, O_RDONLY | O_CLOEXEC)};
    struct stat status;
    ElfW(Ehdr) header;
    if (fstat(file.fd, &status) == 0 && read(file.fd, &header, sizeof header) == sizeof header &&
        memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 && header.e_shentsize == sizeof(ElfW(Shdr))) {
        uint64_t size = header.e_shnum * sizeof *file.sections;
        file.size = (uint64_t)status.st_size;
        file.sections = read_part(&file, header.e_shoff, &size);
        file.section_count = size / sizeof *file.sections;
    }
    for (size_t i = 0; i < file.section_count; i++) {
        if (file.sections[i].sh_type == SHT_DYNSYM &&
            file.sections[i].sh_link < file.section_count) {
            export = search_table(&file, i, name);
        }
    }
    free(file.sections);
    if (file.fd >= 0) {
        close(file.fd);
    }
    return export;
}
