/* The steps of a lookup. Wherever they are not sure what the kernel would do, they give up. */
#ifndef SACACHE_STABLE_WALK_H
#define SACACHE_STABLE_WALK_H

#include "stable/lookup.h"

struct walk {
    struct lookup *lookup;
    uint64_t viewpoint;
    int64_t now; /* see trust_now */
    enum lookup_mode mode;
    bool surveys; /* every place that it passes is on the way to a stable folder */
    bool left;    /* it has come to a place that is neither */
    int links;
    struct node parent;
    char *rest; /* what is still to be followed, at the end of `pending` */
    char pending[2 * STABLE_PATH_MAX];
};

/* False if the viewpoint cannot be told. */
bool walk_begin(struct walk *walk, struct lookup *lookup, enum lookup_mode mode);

/* From the node reached so far. False if it left the known places, or gave up. */
bool walk_advance(struct walk *walk, const char *path, size_t length, bool follows);

/* Adds a stable folder, and the way to it, to the places. Returns what became of the lookup. */
enum outcome walk_survey(const char *path);

/* Returns false. */
static inline bool lookup_give_up(struct lookup *lookup, enum outcome reason)
{
    lookup_note(lookup, reason);
    return false;
}

bool lookup_is_excluded(const struct lookup *lookup);

#endif
