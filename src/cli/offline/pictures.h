/* The page of `sacache sim --html`. */
#ifndef SACACHE_CLI_OFFLINE_PICTURES_H
#define SACACHE_CLI_OFFLINE_PICTURES_H

#include "cli/offline/plan.h"
#include "cli/offline/replay.h"

void pictures_write_page(FILE *out, const struct plan *plan, const struct replay *replay);

#endif
