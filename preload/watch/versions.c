/* Decides when a file's stamps are old enough to stand for its contents. */
#include "watch/versions.h"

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

/* Of a server whose stamps have fractions of a second. Windows ticks every 16 ms. */
#define SERVER_TICK_MAX (20 * MILLISECOND)

/*
 * A write on a server, or past the page cache, may outlast the window unseen. So the version of a
 * file that is younger than this ends once, when that much time has passed.
 */
#define WRITE_TIME_MAX (60 * SECOND)

struct bucket {
    _Atomic int64_t written; /* any file of this bucket, with or without a record */
    _Atomic uint64_t identities[BUCKET_WAYS];
    unsigned next_victim;
    struct file files[BUCKET_WAYS];
};

static _Atomic(void *) buckets;
static struct lock judging;
static _Atomic uint64_t last_version;

bool versions_prepare(void)
{
    return lazy_pages(&buckets, BUCKET_COUNT * sizeof(struct bucket)) != NULL;
}

bool versions_in_use(void)
{
    return atomic_load(&buckets) != NULL;
}

uint64_t versions_unused(void)
{
    return ++last_version;
}

static struct bucket *bucket_of(uint64_t identity)
{
    struct bucket *all = atomic_load(&buckets);
    return all ? &all[hash_set(identity, BUCKET_COUNT)] : NULL;
}

/*
 * A writer stamps the bucket and then looks for the record; whoever makes a record publishes it
 * and then reads the bucket's stamp. So one of the two sees the other.
 */
void versions_note_write(uint64_t identity)
{
    struct bucket *bucket = bucket_of(identity);
    if (!bucket) {
        return;
    }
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
    file->seen_changing = file->outgrew_table = false;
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

/* If a server's clock is behind ours a fresh stamp looks old, so we watch it outlast one tick. */
static int64_t time_to_watch(const struct observation *seen)
{
    if (!seen->remote || age_by_stamps(seen) >= CLOCK_SKEW_MAX) {
        return 0;
    }
    return seen->stamps.changed % SECOND ? SERVER_TICK_MAX : window_of(&seen->stamps);
}

static int64_t longer(int64_t one, int64_t other)
{
    return one > other ? one : other;
}

/*
 * Stamps are old enough if our clock says so, or if we have watched them stand still, which holds
 * whatever a server's clock says.
 */
static int64_t time_to_settle(struct file *file, const struct observation *seen)
{
    int64_t window = window_of(&seen->stamps);
    int64_t age = seen->remote && file->seen_changing ? 0 : age_by_stamps(seen);
    int64_t written = atomic_load(&file->written);
    int64_t wait = window - longer(seen->now - file->first_seen, age);
    return longer(wait, written ? window - (seen->now - written) : 0);
}

static struct verdict verdict_of(struct file *file, uint64_t version)
{
    return (struct verdict){file, version, .provisional = file->expires != 0};
}

static struct verdict grant_version(struct file *file, const struct observation *seen)
{
    int64_t watched = seen->now - file->first_seen;
    int64_t to_watch = time_to_watch(seen) - watched;
    int64_t wait = time_to_settle(file, seen);
    if (wait <= 0 && to_watch <= 0) {
        bool young = seen->remote ? watched < WRITE_TIME_MAX && time_to_watch(seen)
                                  : longer(watched, age_by_stamps(seen)) < WRITE_TIME_MAX;
        uint64_t version = versions_unused();
        file->expires = young && settings.ttl != QUANTITY_FOREVER ? seen->now + WRITE_TIME_MAX : 0;
        atomic_store(&file->version, version);
        /* A write may have cleared the version just before that store. */
        wait = time_to_settle(file, seen);
        if (wait <= 0) {
            return verdict_of(file, version);
        }
    }
    atomic_store(&file->version, 0);
    return (struct verdict){file, 0, longer(wait, to_watch), .clock_in_doubt = wait <= 0};
}

static struct verdict judge(struct bucket *bucket, uint64_t identity,
                            const struct observation *seen)
{
    struct file *file = find_record(bucket, identity);
    if (!file) {
        file = make_record(bucket, identity, seen);
    } else if (memcmp(&file->stamps, &seen->stamps, sizeof seen->stamps) != 0) {
        file->seen_changing = true;
        restamp(file, seen);
    }
    uint64_t version = atomic_load(&file->version);
    if (!version || seen->renews || (file->expires && seen->now >= file->expires)) {
        return grant_version(file, seen);
    }
    return verdict_of(file, version);
}

bool versions_judge(const struct observation *seen, struct verdict *verdict)
{
    uint64_t identity = file_identity(seen->stamps.device, seen->stamps.inode);
    struct bucket *bucket = bucket_of(identity);
    struct guard guard;
    if (!bucket || !guard_lock(&guard, &judging)) {
        return false;
    }
    *verdict = judge(bucket, identity, seen);
    guard_unlock(&guard, &judging);
    return true;
}

MODULE(versions) = {.lock = &judging};
