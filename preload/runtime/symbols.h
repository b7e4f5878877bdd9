/*
 * Finds symbols in the dynamic linker's own tables. Unlike dlsym it takes no lock, allocates
 * nothing and leaves dlerror alone, so it works in a signal handler and before any constructor.
 */
#ifndef SACACHE_RUNTIME_SYMBOLS_H
#define SACACHE_RUNTIME_SYMBOLS_H

#include <link.h>

/* The address that a dynamic entry such as DT_SYMTAB holds, or NULL. */
void *symbols_table(const struct link_map *object, ElfW(Sxword) tag);

/* The object's definition of `name`: its default version, or else an old one. NULL if none. */
const ElfW(Sym) * symbols_definition(const struct link_map *object, const char *name);

/* Its address, with an IFUNC resolved. NULL if none. */
void *symbols_address(const struct link_map *object, const char *name);

/* The program is the first object, and `l_next` leads to the rest. */
const struct link_map *symbols_first_object(void);
const struct link_map *symbols_own_object(void);

/* The first definition from `object` on. It should exist at start-up: later objects may go away. */
void *symbols_search(const struct link_map *object, const char *name);

#endif
