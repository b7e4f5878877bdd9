/* Reads and edits the dynamic tables of a loaded program or library. */
#ifndef SACACHE_CALLS_OBJECTS_H
#define SACACHE_CALLS_OBJECTS_H

#include "runtime/symbols.h"

struct relocations {
    const Elf64_Rela *first;
    size_t count;
};

struct object {
    const struct dl_phdr_info *info;
    uintptr_t start; /* of its segments */
    uintptr_t end;
    struct symbol_table table;
    const char *soname;                /* "" if it has none */
    struct relocations relocations[2]; /* those that may name a symbol */
};

/* Returns false if it has no dynamic symbols. */
bool objects_open(struct object *object, const struct dl_phdr_info *info);

static inline bool objects_holds(const struct object *object, uintptr_t address)
{
    return address >= object->start && address < object->end;
}

/* NULL if it has none of that type. */
const Elf64_Phdr *objects_segment(const struct object *object, Elf64_Word type);

/* As symbols_next, but only functions. */
Elf64_Sym *objects_next_definition(const struct object *object, const char *name, uint32_t hash,
                                   const Elf64_Sym *after);

/* A word that the linker fills with a symbol's address. Start from all zeros. */
struct reference {
    uintptr_t *slot;
    const char *name;
    bool lazy;
    size_t position;
};

bool objects_next_reference(const struct object *object, struct reference *reference);

/* Changes a word if it holds `expected`, and leaves the page's protection as it was. */
bool objects_replace(const struct object *object, uintptr_t *word, uintptr_t expected,
                     uintptr_t replacement);

#endif
