/* Searches the hash tables of loaded objects. */
#include "runtime/symbols.h"

#include "compat/architecture.h"

#include <stddef.h>

enum {
    VERSION_HIDDEN = 0x8000
};

bool symbols_open(struct symbol_table *table, const struct link_map *object)
{
    *table = (struct symbol_table){0};
    for (const ElfW(Dyn) *entry = object->l_ld; entry && entry->d_tag != DT_NULL; entry++) {
        void *address = symbols_relocate(object, entry->d_un.d_ptr);
        if (entry->d_tag == DT_SYMTAB) {
            table->symbols = address;
        } else if (entry->d_tag == DT_STRTAB) {
            table->strings = address;
        } else if (entry->d_tag == DT_VERSYM) {
            table->versions = address;
        } else if (entry->d_tag == DT_GNU_HASH) {
            table->gnu_hashes = address;
        } else if (entry->d_tag == DT_HASH) {
            table->old_hashes = address;
        }
    }
    return table->symbols && table->strings;
}

uint32_t symbols_hash(const char *name)
{
    uint32_t hash = 5381;
    while (*name) {
        hash = hash * 33 + (unsigned char)*name++;
    }
    return hash;
}

/* Not by strcmp, which may be somebody's wrapper that is not ready yet. */
static bool defines(const struct symbol_table *table, size_t index, const char *name)
{
    const char *own = table->strings + table->symbols[index].st_name;
    for (; *own == *name && *own; own++, name++) {
    }
    return *own == *name && table->symbols[index].st_shndx != SHN_UNDEF;
}

ElfW(Sym) * symbols_next(const struct symbol_table *table, const char *name, uint32_t hash,
                         const ElfW(Sym) * after)
{
    const uint32_t *gnu = table->gnu_hashes;
    size_t first = after ? (size_t)(after - table->symbols) + 1 : 1;
    if (!gnu || !gnu[0]) {
        /* Objects with only the old table are rare, so it serves just to count the symbols. */
        for (size_t index = first; table->old_hashes && index < table->old_hashes[1]; index++) {
            if (defines(table, index, name)) {
                return &table->symbols[index];
            }
        }
        return NULL;
    }
    /* It begins with the counts of its buckets, of the symbols left out, and of its filter. */
    const uint32_t *buckets = (const uint32_t *)((const ElfW(Addr) *)(gnu + 4) + gnu[2]);
    for (size_t index = buckets[hash % gnu[0]]; index;) {
        uint32_t stored = buckets[gnu[0] + index - gnu[1]];
        if ((stored | 1) == (hash | 1) && index >= first && defines(table, index, name)) {
            return &table->symbols[index];
        }
        index = stored & 1 ? 0 : index + 1;
    }
    return NULL;
}

void *symbols_address(const struct link_map *object, const char *name)
{
    struct symbol_table table;
    const ElfW(Sym) *found = NULL;
    uint32_t hash = symbols_hash(name);
    const ElfW(Sym) *next =
        symbols_open(&table, object) ? symbols_next(&table, name, hash, NULL) : NULL;
    while (next) {
        found = next;
        bool is_old = table.versions && table.versions[found - table.symbols] & VERSION_HIDDEN;
        next = is_old ? symbols_next(&table, name, hash, found) : NULL;
    }
    if (!found) {
        return NULL;
    }
    void *address = (void *)(object->l_addr + found->st_value);
    return ELF64_ST_TYPE(found->st_info) == STT_GNU_IFUNC ? ifunc_resolve(address) : address;
}

const struct link_map *symbols_first_object(void)
{
    return _r_debug.r_map;
}

const struct link_map *symbols_own_object(void)
{
    const struct link_map *object = symbols_first_object();
    while (object && object->l_ld != _DYNAMIC) {
        object = object->l_next;
    }
    return object;
}

void *symbols_search(const struct link_map *object, const char *name)
{
    void *address = NULL;
    for (; object && !address; object = object->l_next) {
        address = symbols_address(object, name);
    }
    return address;
}

const struct link_map *symbols_definer(const struct link_map *object, const char *name)
{
    while (object && !symbols_address(object, name)) {
        object = object->l_next;
    }
    return object;
}
