/* <grp.h>, with its struct under a tag that does not clash with the catalog's enum group. */
#ifndef SACACHE_NAMES_GRP_H
#define SACACHE_NAMES_GRP_H

#define group group_entry
#include <grp.h>
#undef group

#endif
