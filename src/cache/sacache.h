/*
 * A hashed set-associative table, LRU by default, that draws a new hash after a number of misses.
 * Link with `pkg-config --libs sacache-core`. See sacache(3).
 *
 * Any number of threads may get and put at once. No function prints, exits or waits without bound.
 */
#ifndef SACACHE_H
#define SACACHE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SACACHE_WAYS_MAX 1024
#define SACACHE_ENTRIES_MAX (UINT64_C(1) << 30)
#define SACACHE_ENTRY_SIZE_MAX (UINT64_C(1) << 26)

struct sacache;

enum sacache_rehash {
    SACACHE_REHASH_INCREMENTAL, /* old entries move when hit, or are swept out bit by bit */
    SACACHE_REHASH_FULL,        /* a rehash empties the table */
    SACACHE_REHASH_OFF
};

enum sacache_policy {
    SACACHE_POLICY_LRU,    /* exact, and the default */
    SACACHE_POLICY_S3FIFO, /* inside each set: fewer misses, and most hits write nothing */
    SACACHE_POLICY_KEEP    /* the same, and holds on to a part of data that is too large */
};

enum sacache_status {
    SACACHE_OK,
    SACACHE_MISS,
    SACACHE_TOO_LARGE, /* the entry exceeds entry_size, or the value the caller's buffer */
    SACACHE_NO_MEMORY,
    SACACHE_BUSY /* another writer held the set for too long; nothing changed */
};

/* Zero the structure first: a field left at 0 takes its default. */
struct sacache_config {
    uint64_t entries;       /* k, rounded up to a multiple of the ways; default 65,536 */
    uint64_t entry_size;    /* most bytes in a value, plus its key if over 40; default 4,096 */
    uint64_t rehash_period; /* misses between rehashes; default 16 k, under KEEP 1,024 k */
    uint64_t seed;          /* fixes every hash; 0 is a seed like any other */
    uint32_t ways;          /* 1 to 1,024, at most k; default 4 log2 k, up to a power of two */
    enum sacache_rehash rehash;
};

/* NULL for `config` means all defaults. Returns NULL with errno EINVAL or ENOMEM. */
struct sacache *sacache_create(const struct sacache_config *config);

struct sacache *sacache_create_with_policy(const struct sacache_config *config,
                                           enum sacache_policy policy);

/*
 * Joins this user's table of that name in shared memory, or makes it. It lasts until it is removed
 * or the machine restarts. `memory` bounds all of it; 0 is enough for the entries if they are
 * given, and else 1 GiB. Whatever is left at 0 is taken from a table that exists, and the rest must
 * agree with it. A new table's seed is random if it is left at 0.
 *
 * Returns NULL with errno EINVAL, EEXIST (other settings), EPROTO (another version's, or damaged),
 * EPERM (not this user's alone), ENOSPC, or that of a system call.
 */
struct sacache *sacache_open_shared(const char *name, const struct sacache_config *config,
                                    enum sacache_policy policy, uint64_t memory);

/* Those who have the table open keep it. Returns 0, or -1 with errno. */
int sacache_remove_shared(const char *name);

/* Frees a private table, or leaves a shared one. No other thread may be using it. Accepts NULL. */
void sacache_destroy(struct sacache *cache);

/*
 * Copies the key's value to `value`, which has room for `*value_size` bytes, sets `*value_size` to
 * its size, and counts as a use of the entry. Returns SACACHE_OK, SACACHE_MISS or
 * SACACHE_TOO_LARGE. After a miss the bytes at `value` are unspecified.
 */
enum sacache_status sacache_get(struct sacache *cache, const void *key, size_t key_size,
                                void *value, size_t *value_size);

/*
 * Stores a copy of the key and value, replacing any value that the key had. Storing an absent key
 * is what counts as a miss towards the next rehash. On any other status than SACACHE_OK, the key
 * keeps the value that it had, if any. A get that races with a put of the same key may miss.
 */
enum sacache_status sacache_put(struct sacache *cache, const void *key, size_t key_size,
                                const void *value, size_t value_size);

/* The settings in force, with every default filled in. */
void sacache_get_config(const struct sacache *cache, struct sacache_config *config);
enum sacache_policy sacache_get_policy(const struct sacache *cache);

uint64_t sacache_misses(const struct sacache *cache);
uint64_t sacache_rehashes(const struct sacache *cache);

#ifdef __cplusplus
}
#endif

#endif
