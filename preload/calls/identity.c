/* Digests build ids, a definition's place, its prototype, the environment and the locale. */
#include "calls/identity.h"

#include <gnu/lib-names.h>
#include <langinfo.h>
#include <locale.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <unistd.h>

/* The variables that choose a locale, a time zone, or a numerical library's code and threads. */
static const char variable_prefixes[][16] = {
    "LANG", "LC_",  "LOCPATH=", "TZ",   "GLIBC_TUNABLES=", "GSL_", "OPENBLAS_",
    "GOTO", "MKL_", "BLIS_",    "OMP_",
};

struct loaded {
    struct dl_phdr_info info;
    struct object object;
    bool is_usable;
    bool is_libc;
    bool is_needed;
    bool is_followed;
};

struct all_loaded {
    struct loaded *each;
    size_t count;
};

static void digest_add(struct wide_digest *sum, const void *bytes, size_t size)
{
    struct wide_digest both[2] = {*sum, digest_wide(bytes, size, 0)};
    *sum = digest_wide(both, sizeof both, 0);
}

static bool digest_build_id(struct wide_digest *sum, const struct dl_phdr_info *info)
{
    for (size_t i = 0; i < info->dlpi_phnum; i++) {
        const Elf64_Phdr *segment = &info->dlpi_phdr[i];
        const char *notes = (const char *)(info->dlpi_addr + segment->p_vaddr);
        size_t round = segment->p_align == 8 ? 7 : 3;
        size_t size = segment->p_type == PT_NOTE ? segment->p_memsz : 0;
        for (size_t at = 0; at + sizeof(Elf64_Nhdr) <= size;) {
            const Elf64_Nhdr *note = (const Elf64_Nhdr *)(notes + at);
            size_t id = (at + sizeof *note + note->n_namesz + round) & ~round;
            if (note->n_type == NT_GNU_BUILD_ID && note->n_namesz == sizeof ELF_NOTE_GNU &&
                note->n_descsz && id + note->n_descsz <= size &&
                memcmp(note + 1, ELF_NOTE_GNU, sizeof ELF_NOTE_GNU) == 0) {
                digest_add(sum, notes + id, note->n_descsz);
                return true;
            }
            at = (id + note->n_descsz + round) & ~round;
        }
    }
    return false;
}

static int list_object(struct dl_phdr_info *info, size_t size, void *context)
{
    (void)size;
    struct all_loaded *all = context;
    if (all->each) {
        struct loaded *loaded = &all->each[all->count];
        loaded->info = *info;
        loaded->is_usable = objects_open(&loaded->object, &loaded->info) &&
                            !objects_holds(&loaded->object, getauxval(AT_SYSINFO_EHDR));
        loaded->is_libc = loaded->is_usable && strcmp(loaded->object.soname, LIBC_SO) == 0;
    }
    all->count++;
    return 0;
}

/* Scopes and versions decide which the linker takes, so all count. None after libc is taken. */
static void need_definers(const struct all_loaded *all, const char *name)
{
    uint32_t hash = symbols_hash(name);
    for (struct loaded *loaded = all->each; loaded < all->each + all->count; loaded++) {
        if (loaded->is_usable && (!loaded->is_needed || loaded->is_libc) &&
            objects_next_definition(&loaded->object, name, hash, NULL)) {
            loaded->is_needed = true;
            if (loaded->is_libc) {
                return;
            }
        }
    }
}

static void need_all_that_is_called(const struct all_loaded *all)
{
    for (struct loaded *loaded = all->each; loaded < all->each + all->count;) {
        if (!loaded->is_needed || loaded->is_followed) {
            loaded++;
            continue;
        }
        loaded->is_followed = true;
        struct reference reference = {0};
        while (objects_next_reference(&loaded->object, &reference)) {
            need_definers(all, reference.name);
        }
        loaded = all->each;
    }
}

/* Our own build fixes the form of keys and values. What we call is no part of a result. */
static bool digest_libraries(struct wide_digest *sum, const struct object *object)
{
    struct all_loaded all = {0};
    dl_iterate_phdr(list_object, &all);
    all = (struct all_loaded){calloc(all.count, sizeof *all.each), 0};
    if (!all.each) {
        return false;
    }
    dl_iterate_phdr(list_object, &all);
    for (struct loaded *loaded = all.each; loaded < all.each + all.count; loaded++) {
        loaded->is_followed = objects_holds(&loaded->object, (uintptr_t)variable_prefixes);
        loaded->is_needed = loaded->is_followed || objects_holds(&loaded->object, object->start);
    }
    need_all_that_is_called(&all);
    bool known = digest_build_id(sum, object->info);
    for (struct loaded *loaded = all.each; loaded < all.each + all.count; loaded++) {
        known = known && (!loaded->is_needed || digest_build_id(sum, &loaded->info));
    }
    free(all.each);
    return known;
}

static void digest_environment(struct wide_digest *sum)
{
    uint64_t facts[] = {0, getauxval(AT_HWCAP), getauxval(AT_HWCAP2)};
    for (char **entry = environ; entry && *entry; entry++) {
        for (size_t i = 0; i < sizeof variable_prefixes / sizeof *variable_prefixes; i++) {
            if (strncmp(*entry, variable_prefixes[i], strlen(variable_prefixes[i])) == 0) {
                facts[0] += digest(*entry, strlen(*entry), 0); /* in any order */
            }
        }
    }
    digest_add(sum, facts, sizeof facts);
}

bool identity_of_function(struct wide_digest *identity, struct library_identity *library,
                          const struct object *object, const struct plan *plan,
                          const Elf64_Sym *symbol, uintptr_t target)
{
    if (!library->is_examined) {
        library->is_examined = true;
        library->is_known = digest_libraries(&library->digest, object);
        digest_environment(&library->digest);
    }
    /* Within one build, these tell the symbol's name and version, and the variant of an IFUNC. */
    const uint64_t places[] = {(uint64_t)(symbol - object->table.symbols), target - object->start};
    const struct signature *signature = plan->signature;
    *identity = library->digest;
    digest_add(identity, places, sizeof places);
    digest_add(identity, signature,
               offsetof(struct signature, parameters) +
                   signature->parameter_count * sizeof *signature->parameters);
    return library->is_known && objects_holds(object, target);
}

uint64_t identity_of_locale(void)
{
    static const uint8_t categories[] = {LC_CTYPE,   LC_NUMERIC,  LC_TIME,
                                         LC_COLLATE, LC_MONETARY, LC_MESSAGES};
    uint64_t sum = 0;
    for (size_t i = 0; i < sizeof categories; i++) {
        const char *name = nl_langinfo(_NL_LOCALE_NAME(categories[i]));
        sum = name[0] == 'C' && !name[1] ? sum : digest(name, strlen(name), sum + i);
    }
    return sum;
}
