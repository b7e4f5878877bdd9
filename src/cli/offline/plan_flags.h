/* The flags that say which caches `sacache sim` compares. */
#ifndef SACACHE_CLI_OFFLINE_PLAN_FLAGS_H
#define SACACHE_CLI_OFFLINE_PLAN_FLAGS_H

#include "analysis/traces/plan.h"
#include "cli/arguments.h"

struct plan plan_from_flags(const struct arguments *arguments, const struct input *input);

#endif
