/*
 * Where the process's latest walks to a folder have ended, so that the next name in it costs one
 * lookup and not one for each name above. A change to anything that is cached ends them all.
 */
#ifndef SACACHE_STABLE_SHORTCUTS_H
#define SACACHE_STABLE_SHORTCUTS_H

#include "stable/walk.h"

/* As walk_advance, for an absolute path. */
bool shortcuts_advance(struct walk *walk, const char *path, bool follows);

#endif
