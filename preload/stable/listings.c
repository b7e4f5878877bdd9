/* Stores listings, and answers from them for the names that they lack. */
#include "stable/listings.h"

#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/scratch.h"

#include <fcntl.h>

enum {
    /* A listing takes about three requests, and one more for each page of the folder. */
    MISSES_PER_LISTING = 3,
    BYTES_PER_REQUEST = 4096,

    STATE_OF_VERSION = 1,   /* the listing lasts as long as the folder's version */
    NAME_LENGTH_SAFE = 127, /* no file system says ENAMETOOLONG to this */
};

#define ENTRY_AT(bytes, offset) ((struct dirent64 *)((bytes) + (offset)))
#define NAME_OFFSET offsetof(struct dirent64, d_name)

uint64_t listings_state(const struct node *folder)
{
    const struct binding *binding = &folder->binding;
    if (!binding_is_fresh(binding, &trust, trust_now()) ||
        !binding_is_untouched(binding, trust.counters, DEPENDS_ON_NAME)) {
        return 0;
    }
    bool is_untouched = binding_is_untouched(binding, trust.counters, DEPENDS_ON_STATE);
    if (is_untouched && binding_voucher(binding) && binding->is_confirmed) {
        return STATE_OF_VERSION;
    }
    uint64_t changed =
        is_untouched ? 0 : binding_last_change(binding, trust.counters, DEPENDS_ON_STATE).tick;
    return changed == TICK_HELD ? 0
                                : hash_mix(binding_scope(binding, trust.counters) + changed) | 2;
}

/* Another user may not be allowed to list it. */
static struct entry_key listing_key(const struct node *folder, uint64_t state)
{
    return entry_key(ENTRY_LISTING, folder->binding.version, state + hash_mix(folder->viewpoint));
}

static struct entry_key blocks_key(const struct node *folder, const struct listing *listing)
{
    return entry_key(ENTRY_LISTING_BLOCK, version_within(folder->binding.version, listing->digest),
                     0);
}

bool listings_find(const struct node *folder, uint64_t state, struct listing *listing)
{
    return state && entry_get(listing_key(folder, state), listing, sizeof *listing);
}

bool listings_read(const struct node *folder, const struct listing *listing, char *to)
{
    return entry_get_blocks(blocks_key(folder, listing), to, listing->size);
}

struct listing listings_describe(char *entries, size_t size)
{
    uint64_t names = 0;
    for (size_t at = 0; at < size; at += ENTRY_AT(entries, at)->d_reclen) {
        struct dirent64 *entry = ENTRY_AT(entries, at);
        size_t length = strlen(entry->d_name);
        memset(entries + at + NAME_OFFSET + length, 0, entry->d_reclen - NAME_OFFSET - length);
        names += digest(entry->d_name, length, 0);
    }
    return (struct listing){size, digest(entries, size, 0), names};
}

bool listings_is_fleeting(const char *name, size_t length)
{
    static const char prefixes[][16] = {".nfs", ".fuse_hidden", ".__afs"};
    for (size_t i = 0; name[0] == '.' && i < sizeof prefixes / sizeof *prefixes; i++) {
        size_t start = strlen(prefixes[i]);
        if (length > start && memcmp(name, prefixes[i], start) == 0) {
            return true;
        }
    }
    return false;
}

void listings_store(const struct node *folder, uint64_t state, const struct listing *listing,
                    const char *entries)
{
    for (size_t at = 0; at < listing->size; at += ENTRY_AT(entries, at)->d_reclen) {
        const char *name = ENTRY_AT(entries, at)->d_name;
        if (listings_is_fleeting(name, strlen(name))) {
            return;
        }
    }
    if (entry_put_blocks(blocks_key(folder, listing), entries, listing->size) == OUTCOME_MISS) {
        entry_put(listing_key(folder, state), listing, sizeof *listing);
        /* For whoever confirms that version later. */
        if (state != STATE_OF_VERSION && binding_voucher(&folder->binding) &&
            node_status_is_current(folder)) {
            entry_put(listing_key(folder, STATE_OF_VERSION), listing, sizeof *listing);
        }
    }
}

/*
 * Some names can be looked up though no listing has them: .zfs and .snapshot, AFS's @sys, short
 * names with a ~, other forms of an accented letter, and names with a dot or a space at the end.
 */
static bool is_plain(const char *name, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (name[i] <= ' ' || name[i] >= '~' || strchr("@:\\*?\"<>|", name[i])) {
            return false;
        }
    }
    return length <= NAME_LENGTH_SAFE && name[0] != '.' && name[length - 1] != '.';
}

/* Whatever the letter case, so that the answer holds where the file system ignores it. */
static bool has_name_like(char *entries, size_t size, const char *name, size_t length)
{
    for (size_t at = 0; at < size; at += ENTRY_AT(entries, at)->d_reclen) {
        const char *listed = ENTRY_AT(entries, at)->d_name;
        size_t same = 0;
        while (same < length && listed[same] && (listed[same] | 0x20) == (name[same] | 0x20)) {
            same++;
        }
        if (same == length && !listed[same]) {
            return true;
        }
    }
    return false;
}

bool listings_lack(const struct node *folder, const char *name, size_t length)
{
    struct listing listing;
    struct scratch scratch;
    if (!listings_find(folder, listings_state(folder), &listing) || listing.size > scratch_size() ||
        !is_plain(name, length) || !scratch_begin(&scratch)) {
        return false;
    }
    bool lacks = listings_read(folder, &listing, scratch.bytes) &&
                 !has_name_like(scratch.bytes, listing.size, name, length);
    scratch_end(&scratch);
    return lacks;
}

static void list(const struct node *folder, uint64_t state, const char *path, char *entries)
{
    long fd = KERNEL(openat, AT_FDCWD, path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0) {
        return;
    }
    size_t size = 0;
    long got = 1;
    while (got > 0 && scratch_size() - size >= sizeof(struct dirent64)) {
        got = KERNEL(getdents64, fd, entries + size, scratch_size() - size);
        size += got > 0 ? (size_t)got : 0;
    }
    KERNEL(close, fd);
    if (got == 0) {
        struct listing listing = listings_describe(entries, size);
        listings_store(folder, state, &listing, entries);
    }
}

static unsigned tally_missing(const struct node *folder, uint64_t state, bool adds)
{
    uint64_t key = hash_mix(listing_key(folder, state).index + folder->binding.version.low);
    return change_counters_tally(trust.counters, key, adds);
}

bool listings_expect_missing(const struct node *folder)
{
    struct listing listing;
    uint64_t state = listings_state(folder);
    return tally_missing(folder, state, false) && !listings_find(folder, state, &listing);
}

/* As in the ski rental problem: it pays once the misses have cost what the listing would. */
void listings_note_missing(const struct node *folder, char *path)
{
    struct listing listing;
    struct scratch scratch;
    uint64_t state = listings_state(folder);
    uint64_t size = node_size(folder);
    if (!state || (settings.adapt && !node_is_remote(folder)) || size > scratch_size() ||
        tally_missing(folder, state, true) != MISSES_PER_LISTING + size / BYTES_PER_REQUEST ||
        listings_find(folder, state, &listing) || !scratch_begin(&scratch)) {
        return;
    }
    char *name = strrchr(path, '/') + 1;
    char first = *name;
    *name = '\0';
    list(folder, state, path, scratch.bytes);
    *name = first;
    scratch_end(&scratch);
}
