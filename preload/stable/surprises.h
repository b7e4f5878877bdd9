/* What a member's own changes show of changes from outside. Both keep errno. */
#ifndef SACACHE_STABLE_SURPRISES_H
#define SACACHE_STABLE_SURPRISES_H

#include <stdbool.h>

/* Says so in one line if the file has changed from outside since a member read it. */
void surprises_before_overwrite(int folder, const char *path, bool follows);

/* A call failed because the name exists, or because it does not. `path` may be NULL. */
void surprises_after_refusal(int folder, const char *path, bool exists);

#endif
