/* The ready-made groups of functions, for listings. */
#ifndef SACACHE_CLI_GROUPS_H
#define SACACHE_CLI_GROUPS_H

#include "record/catalog.h"

/* The names, joined. The caller frees them. */
char *group_members(enum catalog_group group, const char *separator);

#endif
