/*
 * The accounts of a store, in a file that every member maps: a line for each version that may have
 * files, with what it is charged and when it was used. It belongs to the folder, whatever tables
 * index it. Nothing in it is trusted for the bytes, and the sweep rebuilds it from the files.
 *
 * Lines lie in levels of hashed buckets. Each level is twice the last, and is added when a version
 * finds its bucket full in all the others. So the file grows with the count, and no line ever
 * moves.
 */
#ifndef SACACHE_STORE_CONTENTS_LEDGER_H
#define SACACHE_STORE_CONTENTS_LEDGER_H

#include "store/contents/policy.h"
#include "store/contents/store.h"

enum {
    LEDGER_WAYS = 8,
    LEDGER_PINS = 512,
    LEDGER_LABEL_SIZE = 256, /* what each line has in the file of labels */
    LEDGER_FILE_COST = 1280, /* a file pays in advance for four lines and their labels */
};

/* A line's state is 0 while it has no files yet or is being removed, or else one of these. */
#define LINE_WHOLE (UINT64_C(1) << 63) /* with the stamp of the file as it was last verified */
#define LINE_PART (UINT64_C(1) << 62)  /* with a count of leading blocks that are there */
#define LINE_DETAIL (LINE_PART - 1)

struct line {
    _Atomic uint64_t key_low;
    _Atomic uint64_t key_high;
    _Atomic uint64_t state;
    _Atomic uint64_t checksum;
    _Atomic uint64_t charge;
    struct residency residency;
};

struct bucket {
    _Atomic uint64_t tags[LEDGER_WAYS]; /* 0 if the line is free */
    struct line lines[LEDGER_WAYS];
};

struct ledger_params {
    uint64_t magic;
    uint64_t ghost_sets;
    uint64_t checksum;
};

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): it keeps writers off readers' lines */
struct ledger_header {
    struct ledger_params params;
    _Atomic uint64_t size;
    _Atomic uint64_t levels; /* with a check: see ledger.c */
    _Atomic uint64_t boot;
    _Atomic uint64_t has_ghosts;
    _Atomic uint64_t host;
    _Atomic uint64_t last_active; /* seconds since 1970 */

    _Alignas(128) _Atomic uint64_t charged; /* the sum of the lines' charges */
    _Atomic uint64_t files;
    _Atomic uint64_t table_bytes;
    _Atomic uint64_t requests; /* to add: they pace the upkeep */
    _Atomic uint64_t hand;     /* the bucket at which the search for a victim goes on */
    _Atomic uint64_t victim;   /* the idlest line that it has found */
    _Atomic uint64_t victim_use;
    _Atomic uint64_t sweep_position;
    _Atomic uint64_t is_swept; /* every file has been seen since the restart */
    _Atomic uint64_t evictions;
    _Atomic uint64_t damaged;
    _Atomic uint64_t refusals[STORE_OUTCOMES];
    _Atomic uint64_t warned_run;

    _Alignas(128) struct policy_state policy;
    _Alignas(128) _Atomic uint32_t pins[LEDGER_PINS]; /* by tag: when its path was handed out */
};

/* One process's view. */
struct ledger {
    struct ledger_header *header;
    struct policy policy;
    struct bucket *buckets;
    uint64_t levels_mapped;
    uint64_t mapped_size;
};

/* A line, and the version that it had when it was found. `line` is NULL if there is none. */
struct account {
    struct line *line;
    struct store_key key;
    uint32_t number;
};

/* These return 0 or minus the error. ledger_map gives -EPROTO for what is not a ledger. */
long ledger_fill(long fd, uint64_t size);
long ledger_map(struct ledger *ledger, long fd, uint64_t size);
long ledger_grow(const struct ledger *ledger, long fd);
long ledger_allocate_ghosts(const struct ledger *ledger, long fd); /* before the policy is asked */
void ledger_unmap(const struct ledger *ledger);

uint64_t ledger_tag(struct store_key key);
uint32_t ledger_capacity(const struct ledger *ledger);

/* The account on a line, whichever it is. */
struct account ledger_line(const struct ledger *ledger, uint32_t number);
bool ledger_is_current(const struct ledger *ledger, const struct account *account);
struct account ledger_find(const struct ledger *ledger, struct store_key key);

/* Finds or takes a line. There is none if the ledger must grow. */
struct account ledger_claim(const struct ledger *ledger, struct store_key key, bool *is_new);
void ledger_release(const struct ledger *ledger, const struct account *account);

void ledger_charge(const struct ledger *ledger, const struct account *account, uint64_t more);
void ledger_set_charge(const struct ledger *ledger, const struct account *account, uint64_t charge);

/* The charges, the ledger itself and the table. */
uint64_t ledger_used(const struct ledger *ledger);

/* What the ghosts will take. Most stores never fill, and so never need them. */
uint64_t ledger_held_back(const struct ledger *ledger);

/* Mends the totals, which a member that is killed may leave wrong. It reads every line. */
void ledger_recount(const struct ledger *ledger);

#endif
