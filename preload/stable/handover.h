/* Gives the store the pages that this process has touched in a mapping, where no agent does. */
#ifndef SACACHE_STABLE_HANDOVER_H
#define SACACHE_STABLE_HANDOVER_H

#include "stable/open_files.h"

/* At each mapping. The first starts the time of which a share may be spent here. */
void handover_start(void);

void handover_enter_child(void);

/* From the mappings of the real file between these addresses, which must not change meanwhile. */
void handover_pages(const struct open_file *file, uintptr_t start, uintptr_t end);

#endif
