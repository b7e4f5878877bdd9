/* Which libraries behave the same when they are loaded from a copy. */
#include "libraries/image.h"

#include <string.h>

/* NOLINTNEXTLINE(bugprone-reserved-identifier): the linker's name for our own header */
__attribute__((visibility("hidden"))) extern const ElfW(Ehdr) __ehdr_start;

bool image_header_is_loadable(const ElfW(Ehdr) * header, size_t file_size)
{
    static const unsigned char zeros[EI_NIDENT - EI_ABIVERSION];
    const ElfW(Ehdr) *own = &__ehdr_start;
    const unsigned char *identity = header->e_ident;
    return memcmp(identity, own->e_ident, EI_OSABI) == 0 &&
           (identity[EI_OSABI] == ELFOSABI_SYSV || identity[EI_OSABI] == ELFOSABI_GNU) &&
           memcmp(identity + EI_ABIVERSION, zeros, sizeof zeros) == 0 && header->e_type == ET_DYN &&
           header->e_machine == own->e_machine && header->e_version == EV_CURRENT &&
           header->e_flags == own->e_flags && header->e_phentsize == sizeof(ElfW(Phdr)) &&
           header->e_phoff <= file_size &&
           header->e_phnum * sizeof(ElfW(Phdr)) <= file_size - header->e_phoff;
}

bool image_names_proc_maps(const char *bytes, size_t size)
{
    /* With their terminators: the ends of /proc/self/maps, /proc/%d/smaps and so on. */
    static const char maps[] = "/maps";
    static const char smaps[] = "/smaps";
    static const char files[] = "/map_files";
    return memmem(bytes, size, maps, sizeof maps) || memmem(bytes, size, smaps, sizeof smaps) ||
           memmem(bytes, size, files, strlen(files));
}
