/* Which libraries behave the same when they are loaded from a copy. */
#ifndef SACACHE_LIBRARIES_IMAGE_H
#define SACACHE_LIBRARIES_IMAGE_H

#include <link.h>
#include <stdbool.h>
#include <stddef.h>

/* Whether the dynamic linker takes this header. It would refuse another under the copy's name. */
bool image_header_is_loadable(const ElfW(Ehdr) * header, size_t file_size);

/* Such a library may look for its own folder there, where it would find the copy's. */
bool image_names_proc_maps(const char *bytes, size_t size);

#endif
