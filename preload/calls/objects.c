/* The symbols, relocations and page protection of a loaded ELF object. */
#include "calls/objects.h"

#include "compat/architecture.h"
#include "runtime/guard.h"
#include "runtime/module.h"
#include "runtime/real.h"

#include <sys/auxv.h>
#include <sys/mman.h>

const Elf64_Phdr *objects_segment(const struct object *object, Elf64_Word type)
{
    for (size_t i = 0; i < object->info->dlpi_phnum; i++) {
        if (object->info->dlpi_phdr[i].p_type == type) {
            return &object->info->dlpi_phdr[i];
        }
    }
    return NULL;
}

static void find_extent(struct object *object)
{
    object->start = UINTPTR_MAX;
    for (size_t i = 0; i < object->info->dlpi_phnum; i++) {
        const Elf64_Phdr *segment = &object->info->dlpi_phdr[i];
        uintptr_t start = object->info->dlpi_addr + segment->p_vaddr;
        if (segment->p_type == PT_LOAD) {
            object->start = start < object->start ? start : object->start;
            object->end = start + segment->p_memsz; /* they come in ascending order */
        }
    }
}

static size_t dynamic_value(const struct link_map *map, Elf64_Sxword tag)
{
    const Elf64_Dyn *entry = map->l_ld;
    while (entry->d_tag != DT_NULL && entry->d_tag != tag) {
        entry++;
    }
    return entry->d_tag == tag ? entry->d_un.d_val : 0;
}

static struct relocations relocations_of(const struct link_map *map, Elf64_Sxword table,
                                         Elf64_Sxword size, size_t skipped)
{
    const Elf64_Rela *first = symbols_relocate(map, dynamic_value(map, table));
    size_t count = dynamic_value(map, size) / sizeof *first;
    return count > skipped ? (struct relocations){first + skipped, count - skipped}
                           : (struct relocations){0};
}

bool objects_open(struct object *object, const struct dl_phdr_info *info)
{
    *object = (struct object){.info = info};
    const Elf64_Phdr *dynamic = objects_segment(object, PT_DYNAMIC);
    if (!dynamic) {
        return false;
    }
    find_extent(object);
    struct link_map map = {.l_addr = info->dlpi_addr,
                           .l_ld = (Elf64_Dyn *)(info->dlpi_addr + dynamic->p_vaddr)};
    if (!symbols_open(&object->table, &map)) {
        return false;
    }
    object->soname = object->table.strings + dynamic_value(&map, DT_SONAME);
    object->relocations[0] =
        relocations_of(&map, DT_RELA, DT_RELASZ, dynamic_value(&map, DT_RELACOUNT));
    object->relocations[1] = relocations_of(&map, DT_JMPREL, DT_PLTRELSZ, 0);
    return true;
}

static bool defines_function(const Elf64_Sym *symbol)
{
    unsigned type = ELF64_ST_TYPE(symbol->st_info);
    return (type == STT_FUNC || type == STT_GNU_IFUNC) && symbol->st_shndx != SHN_ABS;
}

Elf64_Sym *objects_next_definition(const struct object *object, const char *name, uint32_t hash,
                                   const Elf64_Sym *after)
{
    Elf64_Sym *symbol = symbols_next(&object->table, name, hash, after);
    while (symbol && !defines_function(symbol)) {
        symbol = symbols_next(&object->table, name, hash, symbol);
    }
    return symbol;
}

bool objects_next_reference(const struct object *object, struct reference *reference)
{
    const struct relocations *eager = &object->relocations[0];
    const struct relocations *linkage = &object->relocations[1];
    while (reference->position < eager->count + linkage->count) {
        size_t at = reference->position++;
        const Elf64_Rela *relocation =
            at < eager->count ? &eager->first[at] : &linkage->first[at - eager->count];
        uint32_t type = ELF64_R_TYPE(relocation->r_info);
        if ((type == RELOCATION_LAZY || type == RELOCATION_EAGER || type == RELOCATION_POINTER) &&
            relocation->r_offset % sizeof(uintptr_t) == 0) {
            reference->slot = (uintptr_t *)(object->info->dlpi_addr + relocation->r_offset);
            reference->name = object->table.strings +
                              object->table.symbols[ELF64_R_SYM(relocation->r_info)].st_name;
            reference->lazy = type == RELOCATION_LAZY;
            return true;
        }
    }
    return false;
}

/* As the linker left it. It rounds both ends of the RELRO segment down. */
static int protection_of(const struct object *object, uintptr_t page, uintptr_t page_size)
{
    int protection = 0;
    for (size_t i = 0; i < object->info->dlpi_phnum; i++) {
        const Elf64_Phdr *segment = &object->info->dlpi_phdr[i];
        uintptr_t start = object->info->dlpi_addr + segment->p_vaddr;
        uintptr_t end = start + segment->p_memsz;
        if (page + page_size <= start || page >= end) {
            continue;
        }
        if (segment->p_type == PT_GNU_RELRO && page + page_size <= end) {
            return PROT_READ;
        }
        if (segment->p_type == PT_LOAD) {
            protection = (segment->p_flags & PF_R ? PROT_READ : 0) |
                         (segment->p_flags & PF_W ? PROT_WRITE : 0) |
                         (segment->p_flags & PF_X ? PROT_EXEC : 0);
        }
    }
    return protection;
}

/* Or one thread could protect a page again just before another writes it. */
static struct lock protection_lock;

static bool swap(uintptr_t *word, uintptr_t expected, uintptr_t replacement)
{
    return __atomic_compare_exchange_n(word, &expected, replacement, false, __ATOMIC_RELEASE,
                                       __ATOMIC_RELAXED);
}

bool objects_replace(const struct object *object, uintptr_t *word, uintptr_t expected,
                     uintptr_t replacement)
{
    uintptr_t page_size = getauxval(AT_PAGESZ);
    uintptr_t page = (uintptr_t)word & ~(page_size - 1);
    int protection = protection_of(object, page, page_size);
    if (protection & PROT_WRITE) {
        return swap(word, expected, replacement);
    }
    struct guard guard;
    if (!guard_lock(&guard, &protection_lock)) {
        return false;
    }
    bool replaced = KERNEL(mprotect, page, page_size, protection | PROT_WRITE) == 0 &&
                    swap(word, expected, replacement);
    KERNEL(mprotect, page, page_size, protection);
    guard_unlock(&guard, &protection_lock);
    return replaced;
}

MODULE(objects) = {.lock = &protection_lock};
