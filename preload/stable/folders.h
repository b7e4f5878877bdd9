/* SACACHE_STABLE: which places are stable folders, and which lie on the way to one. */
#ifndef SACACHE_STABLE_FOLDERS_H
#define SACACHE_STABLE_FOLDERS_H

#include "runtime/digest.h"

#include <stdbool.h>

extern bool folders_given;

static inline bool stable_is_on(void)
{
    return __builtin_expect(folders_given, false);
}

/* Finds out, at first need, where the folders are. False while another thread is doing so. */
bool folders_prepare(void);

/* By its text alone, with no lookup. */
bool folders_hold_as_spelled(const char *path);

enum place_kind {
    PLACE_OUTSIDE,
    PLACE_ON_THE_WAY,
    PLACE_STABLE,
};

enum place_kind folders_kind_of(struct wide_digest place);

/* For the lookup that folders_prepare makes. */
void folders_add(struct wide_digest place, enum place_kind kind);

#endif
