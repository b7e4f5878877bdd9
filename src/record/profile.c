/* Keeps one record for each path in the profile. */
#include "record/profile.h"

#include "cache/hash.h"

enum {
    RESERVE_DIVISOR = 8
};

/* Half of the reserve stays free, for processes that find room at the same time. */
static uint32_t room(uint32_t size, bool is_change)
{
    return size - size / RESERVE_DIVISOR / (is_change ? 2 : 1);
}

static uint32_t add_record(struct profile *profile, const char *path, uint64_t hash, bool is_change)
{
    if (profile->path_count >= room(PROFILE_PATHS_MAX, is_change) ||
        profile->names_used >= room(PROFILE_NAMES_SIZE, is_change)) {
        *(is_change ? &profile->changes_lost : &profile->paths_lost) = true;
        return 0;
    }
    uint32_t size = (uint32_t)strlen(path) + 1;
    uint32_t name = atomic_fetch_add(&profile->names_used, size);
    uint32_t number = ++profile->path_count;
    memcpy(profile->names + name, path, size);
    profile->paths[number].name = name;
    profile->paths[number].hash = hash;
    return number;
}

struct path_record *profile_path(struct profile *profile, const char *path, bool is_change)
{
    uint64_t hash = 0;
    for (const char *at = path; *at; at++) {
        hash = hash_mix(hash + (unsigned char)*at);
    }
    uint32_t added = 0;
    for (uint64_t probe = hash;; probe++) {
        _Atomic uint32_t *slot = &profile->index[probe % PROFILE_INDEX_SIZE];
        uint32_t number = *slot;
        if (!number) {
            added = added ? added : add_record(profile, path, hash, is_change);
            if (!added) {
                return NULL;
            }
            number = atomic_compare_exchange_strong(slot, &number, added) ? added : number;
        }
        struct path_record *record = &profile->paths[number % PROFILE_PATHS_MAX];
        if (record->hash == hash) {
            return record;
        }
    }
}
