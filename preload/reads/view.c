/* Checking a file: asks the kernel for its stamps, and has them judged. */
#include "reads/view.h"

#include "runtime/forks.h"
#include "runtime/memo.h"
#include "runtime/path_filter.h"
#include "runtime/random.h"
#include "runtime/real.h"
#include "watch/events.h"
#include "watch/stdio_hooks.h"

#include <fcntl.h>
#include <sys/mman.h>

enum {
    READS_BEFORE_FIRST_CHECK = 32
};

/* The account that pays for the descriptor's next check. */
static struct admission *account_of(const struct descriptor_info *known, bool moves)
{
    return known->filesystem ? &read_accounts[filesystem_is_remote(known->filesystem)][moves]
                             : &first_check_account;
}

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

/* FUSE refuses a shared mapping of a file that it reads past the page cache. No request is made. */
static bool has_direct_io(int fd)
{
    long address = KERNEL(mmap, NULL, 1, PROT_NONE, MAP_SHARED, fd, 0);
    if (address >= 0) {
        KERNEL(munmap, address, 1);
    }
    return address == -ENODEV;
}

/*
 * Where the kernel keeps a server's pages, a hit would spare no request and a check would be one.
 * Nor do stamps vouch for those pages: NFS takes new ones and keeps its old pages for as long as
 * any process has the file open for writing.
 */
static bool is_left_to_kernel(int fd, const struct mount_info *mount)
{
    return mount->is_fuse ? !has_direct_io(fd) : mount->is_networked;
}

/* What stays true for as long as the descriptor is open. */
static enum outcome judge_descriptor(int fd, struct descriptor_info *known,
                                     const struct status *status)
{
    if (!S_ISREG(status->mode)) {
        return BYPASS_NOT_A_FILE;
    }
    struct mount_info mount = filesystem_of(fd, "", status);
    enum filesystem kind = mount.kind;
    if (filesystem_is_remote(kind)) {
        memo_note_server();
    }
    known->filesystem = (uint8_t)kind;
    /* A memfd is there to be mapped by others, which moves no timestamp. */
    if (kind == FILESYSTEM_VIRTUAL || (kind == FILESYSTEM_MEMORY && !status->links)) {
        return BYPASS_VIRTUAL_FILE;
    }
    if (kind == FILESYSTEM_UNKNOWN) {
        return BYPASS_FAILED;
    }
    if (kind == FILESYSTEM_MEMORY && settings.adapt) {
        return BYPASS_IN_MEMORY;
    }
    enum outcome access = judge_access(fd, known->state);
    if (access != VIEW_GOOD) {
        return access;
    }
    if (path_filter_is_on() && !path_filter_admits_descriptor(fd)) {
        return BYPASS_EXCLUDED;
    }
    return is_left_to_kernel(fd, &mount) ? BYPASS_NETWORK_MOUNT : VIEW_GOOD;
}

/* Where every hit needs a check, a local file gains nothing: a check costs what a read does. */
static bool every_check_is_in_vain(bool remote)
{
    return generations.unseen_channel && settings.adapt && !remote;
}

static bool is_first_look(const struct descriptor_info *known)
{
    return known->use == USE_UNKNOWN || known->use == USE_IDENTIFIED;
}

/* Not forced for a local file: an overlay would pass that on to the layer that it came from. */
static bool take_status(int fd, bool remote, struct status *status)
{
    return remote ? status_from_server(fd, status) && status->from_server
                  : status_cached(fd, "", 0, status);
}

/* VIEW_GOOD, or why the descriptor's reads are never cached again. */
static enum outcome judge_file(int fd, struct descriptor_info *known, struct status *status)
{
    known->identity = status_identity(status);
    enum outcome reason = is_first_look(known) ? judge_descriptor(fd, known, status) : VIEW_GOOD;
    if (reason != VIEW_GOOD) {
        return reason;
    }
    if (filesystem_is_remote(known->filesystem) && !status->from_server &&
        !take_status(fd, true, status)) {
        return BYPASS_FAILED;
    }
    if (file_writes_are_unseen(known->identity)) {
        return BYPASS_MAPPED;
    }
    return every_check_is_in_vain(filesystem_is_remote(known->filesystem)) ? BYPASS_SHARED_MEMORY
                                                                           : VIEW_GOOD;
}

/* Contents that no other process can name. */
static struct wide_digest own_contents(uint64_t number)
{
    if (!memo_is_sharing()) {
        return (struct wide_digest){number, number >> 32};
    }
    return (struct wide_digest){random_word(), random_word()};
}

/*
 * On FUSE two descriptors with equal stamps may lead to different bytes: an old one keeps the file
 * that was replaced, and a server may cache stamps, or make them up. So each gets blocks of its
 * own, and a new one ends those of the others, just as the kernel drops its pages at an open.
 */
static void take_verdict(struct descriptor_info *known, const struct stamps *stamps,
                         const struct verdict *verdict)
{
    if (known->filesystem != FILESYSTEM_FOREIGN) {
        known->contents = memo_is_sharing()
                              ? digest_wide(stamps, sizeof *stamps, verdict->provisional)
                              : own_contents(verdict->version);
    } else if (verdict->version && verdict->version != known->version) {
        known->contents = own_contents(versions_unused());
    }
    known->file = verdict->file;
    known->version = verdict->version;
}

static enum outcome examine(int fd, struct descriptor_info *known, bool moves)
{
    /* All read before the kernel is asked, so that whatever happens later is seen next time. */
    bool checks_every_read = generations.unseen_channel || !stdio_is_hooked;
    int64_t now = ttl_now();
    struct observation seen = {.now = clock_coarse(), .wall = clock_read(CLOCK_REALTIME_COARSE)};
    struct status status;
    struct verdict verdict;

    struct admission *account = account_of(known, moves);
    struct stopwatch stopwatch = admission_start(account, COST_CHECK);
    /* No server is asked until the file is known to be one that we may cache. */
    if (!take_status(fd, !is_first_look(known) && filesystem_is_remote(known->filesystem),
                     &status)) {
        return BYPASS_FAILED;
    }
    if (known->use != USE_UNKNOWN && known->identity != status_identity(&status)) {
        /* Closed and reused past libc. What it read since then was stored under the old file. */
        if (known->use == USE_CURRENT) {
            versions_retire(known->file, known->version);
        }
        descriptors_forget((unsigned)fd, (unsigned)fd);
        return BYPASS_BUSY;
    }
    enum outcome reason = judge_file(fd, known, &status);
    if (reason != VIEW_GOOD) {
        known->use = USE_REFUSED;
        known->reason = (uint8_t)reason;
        return reason;
    }
    seen.stamps = status.stamps;
    seen.remote = filesystem_is_remote(known->filesystem);
    seen.renews = known->filesystem == FILESYSTEM_FOREIGN && !known->file;
    admission_stop(account, COST_CHECK, stopwatch);
    if (!versions_judge(&seen, &verdict)) {
        return BYPASS_BUSY;
    }
    /* Another member may have stored the new bytes, which then tell as much as a real read. */
    if (memo_is_sharing() && known->file && verdict.version != known->version) {
        event_barrier();
    }
    take_verdict(known, &status.stamps, &verdict);
    if (!verdict.version) {
        known->use = USE_UNSETTLED;
        known->reason = verdict.clock_in_doubt ? BYPASS_SERVER_CLOCK : BYPASS_RECENTLY_CHANGED;
        known->deadline = now + verdict.settles_in;
        return (enum outcome)known->reason;
    }
    known->use = USE_CURRENT;
    known->deadline = checks_every_read ? now : ttl_deadline(now);
    return VIEW_GOOD;
}

static enum outcome check(struct view *view, struct descriptor_info *known)
{
    if (known->state & STATE_CLOSING || forks_memory_is_borrowed()) {
        return BYPASS_BUSY;
    }
    if (!versions_prepare()) {
        return BYPASS_NO_MEMORY;
    }
    uint32_t barrier = generations_begin_check();
    enum outcome reason = examine(view->fd, known, view->moves);
    if (reason == VIEW_GOOD) {
        view->descriptor->confirmed = barrier;
    }
    if (reason == VIEW_GOOD || known->use == USE_REFUSED || reason == known->reason) {
        descriptor_update(view->descriptor, known);
    }
    return reason == VIEW_GOOD && !view_fill(view, known) ? BYPASS_RECENTLY_CHANGED : reason;
}

/* A descriptor that is read many times is checked even while others are not. */
static bool is_worth_a_look(const struct view *view, const struct descriptor_info *known,
                            int64_t offset)
{
    struct access_pattern *pattern = &view->descriptor->pattern;
    uint64_t key = known->state + (unsigned)view->fd;
    if (admission_mode(account_of(known, view->moves)) != ADMISSION_BYPASSING) {
        return true;
    }
    if (known->filesystem) {
        return admission_samples((uint32_t)hash_mix(key + ((uint64_t)offset << 16)));
    }
    uint16_t reads = (uint16_t)(RACY_LOAD(pattern->unchecked_reads) + 1);
    RACY_STORE(pattern->unchecked_reads, reads);
    return reads >= READS_BEFORE_FIRST_CHECK || admission_samples((uint32_t)hash_mix(key));
}

enum outcome view_open(struct view *view, int fd, bool moves, int64_t offset)
{
    struct descriptor_info known;
    bool is_open = view_open_known(view, fd, moves, &known);
    if (!view->descriptor) {
        return BYPASS_ARGUMENTS;
    }
    if (is_open && admission_mode(view->account) != ADMISSION_BYPASSING) {
        return VIEW_GOOD;
    }
    if (known.use == USE_REFUSED || (known.use == USE_UNSETTLED && ttl_now() < known.deadline)) {
        return (enum outcome)known.reason;
    }
    if (state_has_hint(known.state, HINT_NOT_A_FILE)) {
        return BYPASS_NOT_A_FILE;
    }
    if (!is_worth_a_look(view, &known, offset)) {
        return generations.unseen_channel ? BYPASS_SHARED_MEMORY : BYPASS_UNPROFITABLE;
    }
    if (is_open) {
        return VIEW_GOOD;
    }
    admission_note_checks(account_of(&known, moves), 1);
    return check(view, &known);
}

static bool has_same_stamps(const struct view *view)
{
    struct status status;
    struct stopwatch stopwatch = admission_start(view->account, COST_CHECK);
    bool answered = take_status(view->fd, view->remote, &status);
    admission_stop(view->account, COST_CHECK, stopwatch);
    bool same = answered && racy_equal(&view->file->stamps, &status.stamps, sizeof status.stamps);
    atomic_thread_fence(memory_order_acquire);
    return same && view->file->version == view->version;
}

/* It takes no lock, since threads that share a descriptor come here after each other's misses. */
enum outcome view_confirm(struct view *view)
{
    if (view_is_confirmed(view)) {
        return VIEW_GOOD;
    }
    if (forks_memory_is_borrowed()) {
        return BYPASS_BUSY;
    }
    /*
     * In a sample, the barriers are those of the reads that were bypassed. And on a local disk the
     * check that follows a store is a small part of that store.
     */
    struct access_pattern *pattern = &view->descriptor->pattern;
    if (admission_mode(view->account) != ADMISSION_BYPASSING &&
        (view->remote || !RACY_LOAD(pattern->stored_end))) {
        admission_note_checks(view->account, 1);
    }
    RACY_STORE(pattern->stored_end, 0);
    uint32_t barrier = generations_begin_check();
    bool in_vain = every_check_is_in_vain(view->remote);
    bool lasts = !generations.unseen_channel;
    if (in_vain || !has_same_stamps(view)) {
        view_distrust(view);
        return in_vain ? BYPASS_SHARED_MEMORY : BYPASS_RECENTLY_CHANGED;
    }
    view->barrier = barrier;
    if (lasts) {
        view->descriptor->confirmed = barrier;
    }
    return VIEW_GOOD;
}
