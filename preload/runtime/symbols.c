/* Searches the hash tables of loaded objects. */
#include "runtime/symbols.h"

#include "compat/architecture.h"

#include <stdbool.h>
#include <string.h>

enum {
    VERSION_HIDDEN = 0x8000
};

struct search {
    const char *name;
    const ElfW(Sym) * symbols;
    const char *strings;
    const ElfW(Half) * versions;
    const ElfW(Sym) * found;
};

void *symbols_table(const struct link_map *object, ElfW(Sxword) tag)
{
    for (const ElfW(Dyn) *entry = object->l_ld; entry && entry->d_tag != DT_NULL; entry++) {
        if (entry->d_tag == tag) {
            /* The linker relocates only some entries, and none in a read-only section. */
            ElfW(Addr) address = entry->d_un.d_ptr;
            return (void *)(address < object->l_addr ? address + object->l_addr : address);
        }
    }
    return NULL;
}

/* Not strcmp, which may be somebody's wrapper that is not ready yet. */
static bool same_name(const char *left, const char *right)
{
    for (; *left == *right; left++, right++) {
        if (!*left) {
            return true;
        }
    }
    return false;
}

/* Returns true once the default version is found. */
static bool consider(struct search *search, uint32_t index)
{
    const ElfW(Sym) *symbol = &search->symbols[index];
    if (symbol->st_shndx == SHN_UNDEF ||
        !same_name(search->strings + symbol->st_name, search->name)) {
        return false;
    }
    search->found = symbol;
    return !search->versions || !(search->versions[index] & VERSION_HIDDEN);
}

static void search_gnu_table(struct search *search, const uint32_t *table)
{
    uint32_t hash = 5381;
    for (const char *letter = search->name; *letter; letter++) {
        hash = hash * 33 + (unsigned char)*letter;
    }
    uint32_t bucket_count = table[0];
    uint32_t first_hashed = table[1];
    const uint32_t *buckets = (const uint32_t *)((const ElfW(Addr) *)(table + 4) + table[2]);
    const uint32_t *hashes = buckets + bucket_count;
    for (uint32_t index = bucket_count ? buckets[hash % bucket_count] : 0; index; index++) {
        uint32_t stored = hashes[index - first_hashed];
        if (((stored | 1) == (hash | 1) && consider(search, index)) || stored & 1) {
            return;
        }
    }
}

/* Objects with only this old table are rare, so it serves just to count the symbols. */
static void search_all(struct search *search, const uint32_t *table)
{
    for (uint32_t index = 1; index < table[1] && !consider(search, index); index++) {
    }
}

const ElfW(Sym) * symbols_definition(const struct link_map *object, const char *name)
{
    struct search search = {
        .name = name,
        .symbols = symbols_table(object, DT_SYMTAB),
        .strings = symbols_table(object, DT_STRTAB),
        .versions = symbols_table(object, DT_VERSYM),
    };
    const uint32_t *gnu_table = symbols_table(object, DT_GNU_HASH);
    const uint32_t *old_table = gnu_table ? NULL : symbols_table(object, DT_HASH);
    if (!search.symbols || !search.strings) {
        return NULL;
    }
    if (gnu_table) {
        search_gnu_table(&search, gnu_table);
    } else if (old_table) {
        search_all(&search, old_table);
    }
    return search.found;
}

void *symbols_address(const struct link_map *object, const char *name)
{
    const ElfW(Sym) *symbol = symbols_definition(object, name);
    if (!symbol) {
        return NULL;
    }
    void *address = (void *)(object->l_addr + symbol->st_value);
    return ELF64_ST_TYPE(symbol->st_info) == STT_GNU_IFUNC ? ifunc_resolve(address) : address;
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
    for (; object; object = object->l_next) {
        void *address = symbols_address(object, name);
        if (address) {
            return address;
        }
    }
    return NULL;
}
