/* A direct-mapped array. Readers take no lock, and a writer that meets another does without. */
#include "stable/shortcuts.h"

#include "runtime/lazy.h"

#include <string.h>

enum {
    SHORTCUT_COUNT = 64,
    SHORTCUT_PATH_MAX = 240,
};

struct shortcut {
    _Atomic uint32_t sequence; /* odd while it is being written */
    int32_t error;
    int32_t links;
    uint32_t length;
    struct wide_digest name; /* of the spelling, the viewpoint and the latest change */
    struct node node;
    char reached[SHORTCUT_PATH_MAX];
};

LARGE struct shortcut shortcuts[SHORTCUT_COUNT];

/* After a failure the lookup holds rubbish, until the walk starts again from the root. */
static bool take(struct walk *walk, struct shortcut *shortcut, struct wide_digest name)
{
    struct lookup *lookup = walk->lookup;
    uint32_t sequence = atomic_load_explicit(&shortcut->sequence, memory_order_acquire);
    if (sequence % 2 || shortcut->name.low != name.low || shortcut->name.high != name.high) {
        return false;
    }
    int error = shortcut->error;
    int links = shortcut->links;
    lookup->length = shortcut->length;
    lookup->node = shortcut->node;
    memcpy(lookup->reached, shortcut->reached, sizeof shortcut->reached);
    atomic_thread_fence(memory_order_acquire);
    if (atomic_load_explicit(&shortcut->sequence, memory_order_relaxed) != sequence ||
        !trust_covers(&trust, lookup->node.oldest_check, walk->now)) {
        return false;
    }
    lookup->error = error;
    walk->links = links;
    return true;
}

static void keep(const struct walk *walk, struct shortcut *shortcut, struct wide_digest name)
{
    const struct lookup *lookup = walk->lookup;
    uint32_t sequence = shortcut->sequence & ~1U;
    if (lookup->length >= SHORTCUT_PATH_MAX ||
        !atomic_compare_exchange_strong(&shortcut->sequence, &sequence, sequence + 1)) {
        return;
    }
    atomic_thread_fence(memory_order_release);
    shortcut->error = lookup->error;
    shortcut->links = walk->links;
    shortcut->length = (uint32_t)lookup->length;
    shortcut->name = name;
    shortcut->node = lookup->node;
    memcpy(shortcut->reached, lookup->reached, lookup->length + 1);
    atomic_store_explicit(&shortcut->sequence, sequence + 2, memory_order_release);
}

bool shortcuts_advance(struct walk *walk, const char *path, bool follows)
{
    /* For "" and ".", the folder's own status may be wanted, and a shortcut's is not kept up. */
    const char *last = strrchr(path, '/') + 1;
    size_t length = (size_t)(last - path);
    if (!*last || *last == '.' || walk->mode == LOOKUP_DISTRUST) {
        return walk_advance(walk, path, strlen(path), follows);
    }
    struct wide_digest name = digest_wide(path, length, 0);
    struct shortcut *shortcut = &shortcuts[name.low % SHORTCUT_COUNT];
    name.high += hash_mix(walk->viewpoint + trust.counters->latest);
    if (!take(walk, shortcut, name)) {
        if (!walk_advance(walk, path, length, true)) {
            return false;
        }
        keep(walk, shortcut, name);
    }
    return walk_advance(walk, last, strlen(last), follows);
}
