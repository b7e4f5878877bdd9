#include "files/check.h"

#include "files/adapt.h"
#include "files/changes.h"
#include "files/filesystems.h"
#include "files/filter.h"
#include "runtime/forks.h"
#include "runtime/real.h"

#include <fcntl.h>

static enum outcome judge_access(int fd, uint64_t state)
{
    if (state_has_hint(state, HINT_PLAIN_READS)) {
        return VIEW_GOOD;
    }
    long flags = KERNEL(fcntl, fd, F_GETFL);
    if (flags < 0 || flags & O_PATH ||
        ((flags & O_ACCMODE) != O_RDONLY && (flags & O_ACCMODE) != O_RDWR)) {
        return BYPASS_ARGUMENTS;
    }
    return flags & O_DIRECT ? BYPASS_DIRECT_IO : VIEW_GOOD;
}

/* What stays true for as long as the descriptor is open. */
static enum outcome judge_descriptor(int fd, uint64_t state, const struct status *status)
{
    if (!status->regular) {
        return BYPASS_NOT_A_FILE;
    }
    enum filesystem kind = filesystem_of(fd, status->stamps.device);
    /* A memfd is there to be mapped by others, which moves no timestamp. */
    if (kind == FILESYSTEM_VIRTUAL || (kind == FILESYSTEM_MEMORY && status->unlinked)) {
        return BYPASS_VIRTUAL_FILE;
    }
    if (kind == FILESYSTEM_UNKNOWN) {
        return BYPASS_FAILED;
    }
    enum outcome access = judge_access(fd, state);
    if (access == VIEW_GOOD && filter_is_on() && !filter_admits_descriptor(fd)) {
        return BYPASS_EXCLUDED;
    }
    return access;
}

static enum outcome refuse(struct knowledge *known, enum outcome reason)
{
    known->standing = STANDING_REFUSED;
    known->reason = (uint8_t)reason;
    return reason;
}

/* Brings `known` up to date with the file behind the descriptor, if that is another one. */
static enum outcome identify(const struct view *view, struct knowledge *known,
                             const struct status *status)
{
    uint64_t identity = status_identity(status);
    bool replaced = known->standing != STANDING_UNKNOWN && known->identity != identity;
    if (replaced) {
        /* Closed and reused past libc. What it read since then was stored under the old file. */
        if (known->standing == STANDING_CURRENT) {
            versions_retire(known->file, known->version);
        }
        descriptors_forget((unsigned)view->fd, (unsigned)view->fd);
        return BYPASS_BUSY;
    }
    known->identity = identity;
    if (known->standing == STANDING_UNKNOWN || known->standing == STANDING_IDENTIFIED) {
        enum outcome reason = judge_descriptor(view->fd, known->state, status);
        if (reason != VIEW_GOOD) {
            return refuse(known, reason);
        }
    }
    return changes_is_unwatchable(identity) ? refuse(known, BYPASS_MAPPED) : VIEW_GOOD;
}

static enum outcome observe(const struct view *view, struct knowledge *known,
                            struct observation *seen)
{
    struct status status;
    if (!status_of_descriptor(view->fd, &status)) {
        return BYPASS_FAILED;
    }
    enum outcome reason = identify(view, known, &status);
    if (reason != VIEW_GOOD) {
        return reason;
    }
    known->read_worth = WORTH_OF_LOCAL_READ;
    enum filesystem kind = filesystem_of(view->fd, status.stamps.device);
    seen->remote = kind != FILESYSTEM_LOCAL && kind != FILESYSTEM_MEMORY;
    if (seen->remote) {
        int64_t began = clock_read(CLOCK_MONOTONIC);
        if (!status_from_server(view->fd, &status) || status_identity(&status) != known->identity) {
            return refuse(known, BYPASS_FAILED);
        }
        known->read_worth = adapt_remote_read_worth(view->fd, status.stamps.device,
                                                    clock_read(CLOCK_MONOTONIC) - began);
    }
    seen->stamps = status.stamps;
    return VIEW_GOOD;
}

static enum outcome examine(const struct view *view, struct knowledge *known)
{
    /* All read before the kernel is asked, so that whatever happens later is seen next time. */
    uint32_t epoch = atomic_load(&fresh_file_epoch);
    int64_t now = fresh_now();
    struct observation seen = {.now = clock_coarse(), .wall = clock_read(CLOCK_REALTIME_COARSE)};
    struct verdict verdict;

    enum outcome reason = observe(view, known, &seen);
    if (reason != VIEW_GOOD) {
        return reason;
    }
    if (!versions_judge(&seen, &verdict)) {
        return BYPASS_BUSY;
    }
    known->file = verdict.file;
    known->version = verdict.version;
    known->epoch = epoch;
    if (!verdict.version) {
        known->standing = STANDING_UNSETTLED;
        known->deadline = now + verdict.settles_in;
        return BYPASS_RECENTLY_CHANGED;
    }
    known->standing = STANDING_CURRENT;
    known->deadline = changes_are_all_seen() ? fresh_deadline(now) : now;
    return VIEW_GOOD;
}

enum outcome view_check(struct view *view)
{
    struct knowledge known = descriptor_knowledge(view->descriptor);
    if (known.standing == STANDING_REFUSED) {
        return (enum outcome)known.reason;
    }
    if (state_has_hint(known.state, HINT_NOT_A_FILE)) {
        return BYPASS_NOT_A_FILE;
    }
    if (known.standing == STANDING_UNSETTLED && fresh_now() < known.deadline) {
        return BYPASS_RECENTLY_CHANGED;
    }
    if (!adapt_should_check(&view->descriptor->habits, &known)) {
        return BYPASS_UNPROFITABLE;
    }
    if (known.state & STATE_CLOSING || forks_memory_is_borrowed()) {
        return BYPASS_BUSY;
    }
    if (!versions_prepare()) {
        return BYPASS_NO_MEMORY;
    }
    enum outcome reason = examine(view, &known);
    if (reason == VIEW_GOOD || reason == BYPASS_RECENTLY_CHANGED ||
        known.standing == STANDING_REFUSED) {
        descriptor_learn(view->descriptor, &known);
    }
    return reason == VIEW_GOOD && !view_fill(view, &known) ? BYPASS_RECENTLY_CHANGED : reason;
}
