#include "files/versions.h"

#include "runtime/clock.h"
#include "runtime/guard.h"
#include "runtime/lazy.h"
#include "runtime/module.h"

#include <string.h>

enum {
    BUCKET_COUNT = 4096,
    BUCKET_WAYS = 4,
};

/* How far behind ours a server's clock is allowed for. */
#define CLOCK_SKEW_MAX (SECOND * 3600 * 24)

struct bucket {
    _Atomic int64_t written; /* any file of this bucket, with or without a record */
    _Atomic uint64_t identities[BUCKET_WAYS];
    unsigned next_victim;
    struct file files[BUCKET_WAYS];
};

static _Atomic(void *) buckets;
static struct lock judging;
static uint64_t last_version;

bool versions_prepare(void)
{
    return lazy_pages(&buckets, BUCKET_COUNT * sizeof(struct bucket)) != NULL;
}

bool versions_in_use(void)
{
    return atomic_load(&buckets) != NULL;
}

static struct bucket *bucket_of(uint64_t identity)
{
    return (struct bucket *)atomic_load(&buckets) + hash_set(identity, BUCKET_COUNT);
}

/*
 * A writer stamps the bucket and then looks for the record; whoever makes a record publishes it
 * and then reads the bucket's stamp. So one of the two sees the other.
 */
void versions_note_write(uint64_t identity)
{
    if (!versions_in_use()) {
        return;
    }
    struct bucket *bucket = bucket_of(identity);
    int64_t now = clock_coarse();
    atomic_store(&bucket->written, now);
    for (int way = 0; way < BUCKET_WAYS; way++) {
        if (atomic_load(&bucket->identities[way]) == identity) {
            atomic_store(&bucket->files[way].written, now);
            atomic_store(&bucket->files[way].version, 0);
        }
    }
}

static void restamp(struct file *file, const struct observation *seen)
{
    atomic_store(&file->version, 0);
    file->first_seen = seen->now;
    keep_store_order();
    file->stamps = seen->stamps;
}

static struct file *find_record(struct bucket *bucket, uint64_t identity)
{
    for (int way = 0; way < BUCKET_WAYS; way++) {
        if (atomic_load(&bucket->identities[way]) == identity) {
            return &bucket->files[way];
        }
    }
    return NULL;
}

static struct file *make_record(struct bucket *bucket, uint64_t identity,
                                const struct observation *seen)
{
    unsigned way = bucket->next_victim++ % BUCKET_WAYS;
    struct file *file = &bucket->files[way];
    atomic_store(&bucket->identities[way], 0);
    restamp(file, seen);
    atomic_store(&file->written, 0);
    atomic_store(&bucket->identities[way], identity);
    int64_t never = 0;
    atomic_compare_exchange_strong(&file->written, &never, atomic_load(&bucket->written));
    return file;
}

/* How long a second change could carry the same timestamp, or the first still be under way. */
static int64_t window_of(const struct stamps *stamps)
{
    return stamps->changed % SECOND ? SECOND : 2 * SECOND;
}

static int64_t age_by_stamps(const struct observation *seen)
{
    /* Some file systems keep no ctime. An mtime in the future was set by hand, and says nothing. */
    int64_t latest = seen->stamps.changed;
    if (seen->stamps.modified > latest && seen->stamps.modified <= seen->wall) {
        latest = seen->stamps.modified;
    }
    return seen->wall - (latest > 0 ? latest : 0);
}

/*
 * Stamps are old enough if our clock says so, or if we have watched them stand still, which holds
 * whatever a server's clock says.
 */
static int64_t time_to_settle(struct file *file, const struct observation *seen, bool seen_changing)
{
    int64_t window = window_of(&seen->stamps);
    int64_t watched = seen->now - file->first_seen;
    int64_t age = seen->remote && seen_changing ? 0 : age_by_stamps(seen);
    int64_t wait = window - (watched > age ? watched : age);
    int64_t written = atomic_load(&file->written);
    int64_t wait_for_own = written ? window - (seen->now - written) : 0;
    return wait > wait_for_own ? wait : wait_for_own;
}

/* With whole seconds from a server whose clock is behind, a fresh stamp looks old. */
static bool may_only_look_old(const struct file *file, const struct observation *seen)
{
    return seen->remote && seen->stamps.changed % SECOND == 0 &&
           age_by_stamps(seen) < CLOCK_SKEW_MAX &&
           seen->now - file->first_seen < window_of(&seen->stamps);
}

static struct verdict judge(const struct observation *seen)
{
    uint64_t identity = file_identity(seen->stamps.device, seen->stamps.inode);
    struct bucket *bucket = bucket_of(identity);
    struct file *file = find_record(bucket, identity);
    bool is_new = !file;
    if (is_new) {
        file = make_record(bucket, identity, seen);
    } else if (memcmp(&file->stamps, &seen->stamps, sizeof seen->stamps) != 0) {
        restamp(file, seen);
    } else if (file->provisional && !may_only_look_old(file, seen)) {
        atomic_store(&file->version, 0);
    }

    uint64_t version = atomic_load(&file->version);
    if (version) {
        return (struct verdict){file, version, 0};
    }
    int64_t wait = time_to_settle(file, seen, !is_new);
    if (wait <= 0) {
        version = ++last_version;
        file->provisional = may_only_look_old(file, seen);
        keep_store_order();
        atomic_store(&file->version, version);
        /* A write may have cleared the version just before that store. */
        wait = time_to_settle(file, seen, !is_new);
    }
    if (wait > 0) {
        atomic_store(&file->version, version = 0);
    }
    return (struct verdict){file, version, wait};
}

bool versions_judge(const struct observation *seen, struct verdict *verdict)
{
    struct guard guard;
    if (!guard_lock(&guard, &judging)) {
        return false;
    }
    *verdict = judge(seen);
    guard_unlock(&guard, &judging);
    return true;
}

static void recover(uint32_t owner)
{
    lock_recover(&judging, owner);
}

MODULE(versions) = {.recover = recover};
