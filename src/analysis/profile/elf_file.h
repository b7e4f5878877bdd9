/* What a program's or a library's file says of its exports and its calls to others. */
#ifndef SACACHE_ANALYSIS_PROFILE_ELF_FILE_H
#define SACACHE_ANALYSIS_PROFILE_ELF_FILE_H

#include <link.h>
#include <stdbool.h>

/* Anything but an ELF file of our word size has no sections. */
struct elf_file {
    const char *bytes;
    size_t size;
    const Elf64_Shdr *sections;
    size_t section_count;
};

struct elf_file elf_file_open(const char *path);

struct elf_export {
    bool found;
    bool is_indirect;      /* an IFUNC, so the address is its resolver's */
    bool is_bound_by_name; /* the library's own calls to it go through the dynamic linker too */
    uint64_t address;
};

struct elf_export elf_file_export(const struct elf_file *file, const char *name);

/*
 * The symbol called, through the dynamic linker, by the instruction that ends at or just after
 * that offset in the file. NULL for any other instruction, and on processors other than x86-64.
 */
const char *elf_file_callee(const struct elf_file *file, uint64_t offset);

#endif
