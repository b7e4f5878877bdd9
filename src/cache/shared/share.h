/*
 * A table in memory that several processes share: making one, joining it and asking about it. It
 * is used with table_get and table_put, and left with table_destroy.
 *
 * Nothing here keeps a descriptor, changes errno or calls a function of libc's that enters the
 * kernel.
 */
#ifndef SACACHE_CACHE_SHARED_SHARE_H
#define SACACHE_CACHE_SHARED_SHARE_H

#include "cache/table.h"

#define SHARE_DEFAULT_PARENT "/dev/shm"
#define SHARE_DEFAULT_MEMORY (UINT64_C(1) << 30)

enum {
    SHARE_NAME_MAX = 64,
    SHARE_SET_COUNTERS = 8,
};

/* What to make if there is no table yet. One that exists must agree with what is insisted on. */
struct share_request {
    /* A field left at 0 is not insisted on. A seed that is not insisted on is random. */
    struct sacache_config config;
    uint64_t memory; /* index included; if 0, enough for config.entries, or the default */
    enum sacache_policy policy;
    bool insists_on_seed;
    bool insists_on_rehash;
    bool insists_on_policy;
};

enum share_problem {
    SHARE_FINE,
    SHARE_SHRUNK, /* made, but smaller: for lack of space, or with ENOMEM of address space */
    SHARE_ABSENT,
    SHARE_BAD_REQUEST, /* `detail` says why */
    SHARE_UNSAFE,      /* `detail` says why */
    SHARE_FOREIGN,     /* another version or processor made it */
    SHARE_DAMAGED,
    SHARE_MISMATCH, /* `detail` names the setting */
    SHARE_NO_SPACE,
    SHARE_OVER_LIMIT,   /* it would take too much of this process's address space */
    SHARE_SYSTEM_ERROR, /* `detail` says at what */
};

struct share_result {
    enum share_problem problem;
    int error; /* the nearest errno */
    const char *detail;
};

static inline bool share_is_name(const char *name)
{
    size_t length =
        strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-");
    return length > 0 && length <= SHARE_NAME_MAX && !name[length] && name[0] != '.' &&
           name[0] != '-';
}

/* What a table made for this request would be, given space to spare. */
bool share_preview(const struct share_request *request, struct sacache_config *config,
                   uint64_t *memory, struct share_result *result);

/* Joins PARENT/sacache-UID/NAME, or makes it. With no request, joins whatever is there. */
struct sacache *share_open(const char *parent, const char *name,
                           const struct share_request *request, struct share_result *result);

/* Its members keep what they have, and the next to come makes a new one. */
bool share_remove(const char *parent, const char *name, struct share_result *result);

/* The user's folder of tables, checked, as a descriptor to close. Negative on failure. */
int share_open_folder(const char *parent, bool create, struct share_result *result);

/* A table with no name, which the kernel frees when the last process has left it. */
struct share_ticket {
    int segment;
    uint64_t id;
};

struct sacache *share_create_unnamed(const struct share_request *request,
                                     struct share_ticket *ticket, struct share_result *result);
struct sacache *share_join_unnamed(struct share_ticket ticket, const struct share_request *request,
                                   struct share_result *result);

/* The rest take a table for which table_is_shared holds. */

/* Random and never 0: it tells this table from an earlier one of the same name. */
uint64_t share_id(const struct sacache *table);

/* Whether it has been removed, so that later processes join another. One load. */
bool share_is_removed(const struct sacache *table);

/* Words for the members' own use, zero at first. `*count` is a power of two: 2^17 from 16 MiB. */
_Atomic uint64_t *share_words(const struct sacache *table, size_t *count);

/* A counter on a cache line of its own, with which members can number their requests. */
_Atomic uint64_t *share_sequence(const struct sacache *table);

/* SHARE_SET_COUNTERS words for each set, given space only now. NULL if there is none. */
_Atomic uint64_t *share_set_counters(const struct sacache *table);

/*
 * Memory that the items have not reached yet may be lent, for the store beside the table.
 * The items do not grow into a loan. Sizes are whole KiB.
 */
uint64_t share_spare(const struct sacache *table);
uint64_t share_lent(const struct sacache *table);
void share_borrow(const struct sacache *table, uint64_t size);

/*
 * Unmaps the entries, and sends this process's gets and puts to `instead` from now on. The words
 * and counters stay. Unless the caller `is_alone` in the table, only memory that was never reached
 * goes. False if it has been done before. The table can then not be destroyed or counted.
 */
bool share_retreat(struct sacache *table, struct sacache *instead, bool is_alone);
uint64_t share_mapped(const struct sacache *table);

struct share_usage {
    uint64_t memory;        /* the most that it will take */
    uint64_t memory_used;   /* by the index, the items and loans so far */
    uint64_t evictions;     /* for lack of a way */
    uint64_t bytes_dropped; /* for lack of memory */
    bool out_of_space;      /* the file system filled up before the table did */
    bool outgrown;          /* any of those three */
};

struct share_usage share_usage(const struct sacache *table);

/* These two read the whole index. */
uint64_t share_count_entries(struct sacache *table);
uint64_t share_count_takeovers(const struct sacache *table);

#endif
