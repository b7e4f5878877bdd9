/*
 * Finds symbols in the dynamic linker's own tables. Unlike dlsym it takes no lock, allocates
 * nothing and leaves dlerror alone, so it works in a signal handler and before any constructor.
 */
#ifndef SACACHE_RUNTIME_SYMBOLS_H
#define SACACHE_RUNTIME_SYMBOLS_H

#include <link.h>
#include <stdbool.h>
#include <stddef.h>

struct symbol_table {
    ElfW(Sym) * symbols;
    const char *strings;
    const ElfW(Half) * versions;
    const uint32_t *gnu_hashes;
    const uint32_t *old_hashes;
};

/* The address that a dynamic entry such as DT_SYMTAB holds. */
static inline void *symbols_relocate(const struct link_map *object, ElfW(Addr) address)
{
    /* The linker relocates only some entries, and none in a read-only section. */
    return (void *)(address < object->l_addr ? address + object->l_addr : address);
}

/* False if the object has no dynamic symbols. */
bool symbols_open(struct symbol_table *table, const struct link_map *object);

uint32_t symbols_hash(const char *name);

/* Each version's definition in turn: `after` is NULL at first, and so is the result at the end. */
ElfW(Sym) * symbols_next(const struct symbol_table *table, const char *name, uint32_t hash,
                         const ElfW(Sym) * after);

/* Of the default version, or else an old one, with an IFUNC resolved. NULL if there is none. */
void *symbols_address(const struct link_map *object, const char *name);

/* The program is the first object, and `l_next` leads to the rest. */
const struct link_map *symbols_first_object(void);
const struct link_map *symbols_own_object(void);

/* The first definition from `object` on. It should exist at start-up: later objects may go away. */
void *symbols_search(const struct link_map *object, const char *name);
const struct link_map *symbols_definer(const struct link_map *object, const char *name);

/* A Go program that loads us still makes its own system calls. */
static inline bool host_is_go(void)
{
    return symbols_address(symbols_first_object(), "_cgo_topofstack") != NULL;
}

#endif
