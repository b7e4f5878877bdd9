/* Reads dynamic symbols, relocations and call instructions. Every offset is checked. */
#include "analysis/profile/elf_file.h"

#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* Of x86-64. Each but the first two is followed by a displacement from the instruction's end. */
#define END_BRANCH "\xf3\x0f\x1e\xfa"
#define BOUND_PREFIX "\xf2"
#define CALL "\xe8"
#define CALL_BY_SLOT "\xff\x15"
#define JUMP_BY_SLOT "\xff\x25"

static const void *part_of(const struct elf_file *file, uint64_t offset, uint64_t size)
{
    return offset <= file->size && size <= file->size - offset ? file->bytes + offset : NULL;
}

struct elf_file elf_file_open(const char *path)
{
    struct elf_file file = {0};
    struct stat status;
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (fd < 0) {
        return file;
    }
    void *bytes = fstat(fd, &status) == 0
                      ? mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, fd, 0)
                      : MAP_FAILED;
    close(fd);
    if (bytes == MAP_FAILED) {
        return file;
    }
    file = (struct elf_file){.bytes = bytes, .size = (size_t)status.st_size};
    const Elf64_Ehdr *header = part_of(&file, 0, sizeof *header);
    if (header && memcmp(header->e_ident, ELFMAG, SELFMAG) == 0 &&
        header->e_shentsize == sizeof *file.sections) {
        file.sections = part_of(&file, header->e_shoff, header->e_shnum * sizeof *file.sections);
        file.section_count = file.sections ? header->e_shnum : 0;
    }
    return file;
}

/* No items, unless the section is of that type. */
static const void *items_of(const struct elf_file *file, size_t index, uint32_t type, size_t size,
                            size_t *count)
{
    const Elf64_Shdr *section = index < file->section_count ? &file->sections[index] : NULL;
    const void *items = section && section->sh_type == type
                            ? part_of(file, section->sh_offset, section->sh_size)
                            : NULL;
    *count = items ? section->sh_size / size : 0;
    return items;
}

/* Of a symbol in the section `table`. NULL if there is none. */
static const char *name_of(const struct elf_file *file, size_t table, size_t index)
{
    size_t count = 0;
    size_t size = 0;
    const Elf64_Sym *symbols = items_of(file, table, SHT_DYNSYM, sizeof *symbols, &count);
    if (index == 0 || index >= count) {
        return NULL;
    }
    const char *names = items_of(file, file->sections[table].sh_link, SHT_STRTAB, 1, &size);
    return symbols[index].st_name < size && !names[size - 1] ? names + symbols[index].st_name
                                                             : NULL;
}

/* The symbol of the first relocation that is for `symbol`, or else at `address`. */
static const char *find_relocation(const struct elf_file *file, size_t symbol, uint64_t address)
{
    for (size_t section = 0; section < file->section_count; section++) {
        size_t count = 0;
        const Elf64_Rela *all = items_of(file, section, SHT_RELA, sizeof *all, &count);
        for (size_t i = 0; i < count; i++) {
            if (symbol ? ELF64_R_SYM(all[i].r_info) == symbol : all[i].r_offset == address) {
                return name_of(file, file->sections[section].sh_link, ELF64_R_SYM(all[i].r_info));
            }
        }
    }
    return NULL;
}

struct elf_export elf_file_export(const struct elf_file *file, const char *name)
{
    for (size_t table = 0; table < file->section_count; table++) {
        size_t count = 0;
        const Elf64_Sym *symbols = items_of(file, table, SHT_DYNSYM, sizeof *symbols, &count);
        for (size_t i = 1; i < count; i++) {
            int type = ELF64_ST_TYPE(symbols[i].st_info);
            const char *own = name_of(file, table, i);
            if ((type == STT_FUNC || type == STT_GNU_IFUNC) && symbols[i].st_shndx != SHN_UNDEF &&
                own && strcmp(own, name) == 0) {
                return (struct elf_export){true, type == STT_GNU_IFUNC,
                                           find_relocation(file, i, 0) != NULL,
                                           symbols[i].st_value};
            }
        }
    }
    return (struct elf_export){0};
}

/* Code is laid out in the file as in memory, so one section's shift serves for all of it. */
static uint64_t address_of_code(const struct elf_file *file, uint64_t offset)
{
    for (size_t i = 0; i < file->section_count; i++) {
        const Elf64_Shdr *section = &file->sections[i];
        if (section->sh_flags & SHF_EXECINSTR && offset - section->sh_offset <= section->sh_size) {
            return offset - section->sh_offset + section->sh_addr;
        }
    }
    return 0;
}

/* Moves past those bytes, if they are there. */
static bool skip(const struct elf_file *file, uint64_t *offset, const char *bytes)
{
    const void *found = part_of(file, *offset, strlen(bytes));
    bool matches = found && memcmp(found, bytes, strlen(bytes)) == 0;
    *offset += matches ? strlen(bytes) : 0;
    return matches;
}

/* If that instruction ends at `end`, gives its displacement. */
static bool ends_at(const struct elf_file *file, uint64_t end, const char *opcode, uint64_t *by)
{
    int32_t displacement = 0;
    uint64_t offset = end - sizeof displacement - strlen(opcode);
    if (!skip(file, &offset, opcode) || !part_of(file, offset, sizeof displacement)) {
        return false;
    }
    memcpy(&displacement, file->bytes + offset, sizeof displacement);
    *by = (uint64_t)(int64_t)displacement;
    return true;
}

static const char *callee_before(const struct elf_file *file, uint64_t end)
{
    uint64_t by = 0;
    if (ends_at(file, end, CALL_BY_SLOT, &by)) {
        return find_relocation(file, 0, address_of_code(file, end) + by);
    }
    if (!ends_at(file, end, CALL, &by)) {
        return NULL;
    }
    uint64_t stub = end + by;
    skip(file, &stub, END_BRANCH);
    skip(file, &stub, BOUND_PREFIX);
    end = stub + strlen(JUMP_BY_SLOT) + sizeof(int32_t);
    return ends_at(file, end, JUMP_BY_SLOT, &by)
               ? find_relocation(file, 0, address_of_code(file, end) + by)
               : NULL;
}

const char *elf_file_callee(const struct elf_file *file, uint64_t offset)
{
    if (!file->section_count || ((const Elf64_Ehdr *)file->bytes)->e_machine != EM_X86_64) {
        return NULL;
    }
    const char *name = callee_before(file, offset + 1);
    return name ? name : callee_before(file, offset);
}
