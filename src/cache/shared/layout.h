/*
 * What lies where in a shared table. It holds no address: each member works out the offsets from
 * its own checked copy of the parameters, and never reads them again.
 */
#ifndef SACACHE_CACHE_SHARED_LAYOUT_H
#define SACACHE_CACHE_SHARED_LAYOUT_H

#include "cache/address_space.h"
#include "cache/shared/lease.h"
#include "cache/shared/ring.h"
#include "cache/shared/share.h"

#include <errno.h>

#define SHARE_MAGIC UINT64_C(0x0065686361636173) /* "sacache", in the maker's order of bytes */

enum {
    /* Raise it with any change to what is in shared memory, or to how keys are hashed. */
    SHARE_LAYOUT_VERSION = 5,
    SHARE_MEMORY_MIN = 256 << 10,
};

/* Written once, before anybody can join. The first three fields are the same in every version. */
struct share_params {
    uint64_t magic;
    uint32_t layout_version;
    uint32_t processor; /* as in ELF's e_machine */
    uint64_t id;
    uint64_t size;
    uint64_t memory_requested;
    uint64_t entries_requested;
    struct sacache_config config;
    uint64_t policy;
    uint64_t checksum;
};

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): it keeps writers off readers' lines */
struct share_header {
    struct share_params params;
    _Alignas(128) _Atomic uint64_t phase;
    _Atomic uint32_t ways_ready;
    _Atomic uint32_t removed;
    _Atomic uint64_t boot; /* of a table on disk: the one in which it was last joined */
    _Alignas(128) _Atomic uint64_t misses;
    _Atomic uint64_t evictions;
    _Atomic uint64_t ways_refused;
    _Alignas(128) struct ring_progress ring;
    _Alignas(128) _Atomic uint64_t cleaned_turn;
    _Atomic uint64_t cleaned_slices;
    _Alignas(128) _Atomic uint64_t sequence;
    _Alignas(128) _Atomic uint64_t claims[CLAIMS_MAX];
};

/* Offsets, in this order. All that lies before the set counters is given its space at once. */
struct share_layout {
    uint64_t words;
    uint64_t leases;
    uint64_t sets_in_use;
    uint64_t rows;
    uint64_t segments;
    uint64_t set_counters;
    uint64_t slots;
    uint64_t ring;
    uint64_t word_count;
    uint64_t segment_size;
    uint64_t segment_count;
};

/* One member's view, in its own memory. */
struct share {
    struct share_header *header;
    struct lease *leases;
    struct ring ring;
    struct share_params params;
    struct share_layout layout;
    _Atomic(struct sacache *) instead; /* after share_retreat */
    uint64_t unmapped;
    bool has_avx2;
};

/* Parameters for a new table of at most `space` bytes. */
bool share_plan(const struct share_request *request, uint64_t space, struct share_params *params,
                struct share_result *result);

/* Whether params that were read from `size` bytes can be used, and suit the request, if any. */
bool share_accept(const struct share_params *params, uint64_t size,
                  const struct share_request *request, struct share_result *result);

/* False if the params leave no room for items. */
bool share_lay_out(const struct share_params *params, struct share_layout *layout);

/* Sets the checksum. */
void share_set_checksum(struct share_params *params);

/* Returns false. */
static inline bool share_fail(struct share_result *result, enum share_problem problem, long error,
                              const char *detail)
{
    *result = (struct share_result){problem, (int)error, detail};
    return false;
}

/* Whether this process can spare the address space for a table that exists. */
static inline bool share_is_affordable(uint64_t size, struct share_result *result)
{
    return size <= address_space_for_shared() || share_fail(result, SHARE_OVER_LIMIT, ENOMEM, NULL);
}

/* A table over what mmap or shmat returned for accepted params. On failure nothing stays mapped. */
struct sacache *share_attach(long mapping, const struct share_params *params,
                             struct share_result *result);
void share_detach(struct sacache *table);

#endif
