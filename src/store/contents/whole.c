/* Writing, verifying and naming whole copies. */
#include "store/contents/whole.h"

#include "cache/bounds.h"
#include "cache/hash.h"
#include "cache/system_call.h"
#include "store/contents/checksum.h"
#include "store/contents/io.h"

#include <errno.h>
#include <fcntl.h>

_Static_assert((int)SCRATCH_SIZE == (int)CHECKSUM_PIECE, "a copy is verified a piece at a time");

/* 59 bits, as a time before 2004. */
static struct timespec time_for(uint64_t checksum)
{
    return (struct timespec){.tv_sec = (time_t)(checksum >> 34),
                             .tv_nsec = (long)(checksum % (1 << 29))};
}

/* Some file systems keep only the seconds. */
static bool has_time_for(const struct stat *status, uint64_t checksum)
{
    struct timespec time = time_for(checksum);
    return status->st_mtim.tv_sec == time.tv_sec &&
           (status->st_mtim.tv_nsec == time.tv_nsec || !status->st_mtim.tv_nsec);
}

static long set_time(long fd, uint64_t checksum)
{
    const struct timespec times[] = {{.tv_nsec = UTIME_OMIT}, time_for(checksum)};
    return SYSTEM_CALL(utimensat, fd, NULL, times, 0);
}

static uint64_t state_for(const struct store *store, struct store_key key,
                          const struct stat *status)
{
    const uint64_t words[] = {
        key.low,
        key.high,
        status->st_ino,
        (uint64_t)status->st_size,
        (uint64_t)status->st_mtim.tv_sec << 30 ^ (uint64_t)status->st_mtim.tv_nsec,
        (uint64_t)status->st_ctim.tv_sec << 30 ^ (uint64_t)status->st_ctim.tv_nsec,
    };
    uint64_t stamp = store->boot;
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        stamp = hash_mix(stamp + words[i]);
    }
    return LINE_WHOLE | (stamp & LINE_DETAIL);
}

static void set_whole(struct store *store, const struct account *account, const struct stat *status,
                      uint64_t state)
{
    if (account->line && ledger_is_current(&store->ledger, account)) {
        account->line->state = state;
        ledger_set_charge(&store->ledger, account, member_cost(store, status));
    }
}

static void vouch_for(struct store *store, const struct account *account, const struct stat *status)
{
    set_whole(store, account, status, state_for(store, account->key, status));
}

bool whole_is_unchanged(const struct store *store, const struct account *account,
                        const struct stat *status)
{
    return account->line && account->line->state == state_for(store, account->key, status);
}

/*
 * Others may be writing the same bytes to the same part, and may go on after it has its new name.
 * That moves its times, so it is verified again: for that the line keeps the checksum too.
 */
long whole_publish(struct store *store, const struct account *account, long fd, uint64_t size,
                   uint64_t checksum, bool is_verified)
{
    struct store_path part;
    struct store_path whole;
    struct stat status = {0};
    account->line->checksum = checksum;
    long result = set_time(fd, checksum);
    if (result < 0) {
        return result;
    }
    result =
        SYSTEM_CALL(renameat2, AT_FDCWD, member_copy_path(store, account->key, COPY_PART, &part),
                    AT_FDCWD, member_copy_path(store, account->key, COPY_WHOLE, &whole), 0);
    SYSTEM_CALL(fchmod, fd, S_IRUSR);
    if (result < 0 && result != -ENOENT) {
        return result;
    }
    /* On ENOENT another has published it, or evicted it. */
    if (SYSTEM_CALL(fstat, fd, &status) != 0 || (uint64_t)status.st_size != size) {
        return -EIO;
    }
    if (status.st_nlink) {
        set_whole(store, account, &status,
                  is_verified ? state_for(store, account->key, &status) : LINE_WHOLE);
    }
    return 0;
}

long whole_write(struct store *store, const struct account *account, const void *bytes, size_t size)
{
    long fd = member_create_part(store, account->key);
    long result = fd < 0 ? fd : io_write(fd, bytes, size, 0);
    if (result == 0) {
        result = whole_publish(store, account, fd, size,
                               checksum_range(account->key, 0, bytes, size), true);
    }
    io_close(fd);
    return result;
}

static long sum_file(struct store *store, struct store_key key, long fd, uint64_t size,
                     uint64_t *sum)
{
    char *bytes = member_take_scratch(store);
    if (!bytes) {
        return -ENOMEM;
    }
    long result = 0;
    uint64_t offset = 0;
    do {
        size_t piece = smaller(size - offset, CHECKSUM_PIECE);
        result = io_read(fd, bytes, piece, offset) == (long)piece ? 0 : -EBADMSG;
        *sum += checksum_piece(key, offset, bytes, piece);
        offset += piece;
    } while (result == 0 && offset < size);
    member_return_scratch(store, bytes);
    return result;
}

long whole_verify(struct store *store, const struct account *account, long fd, struct stat *status)
{
    uint64_t sum = 0;
    if (!S_ISREG(status->st_mode) || status->st_uid != (uid_t)SYSTEM_CALL(geteuid)) {
        return -EBADMSG;
    }
    long result = sum_file(store, account->key, fd, (uint64_t)status->st_size, &sum);
    if (result < 0) {
        return result;
    }
    bool has_time = has_time_for(status, sum);
    if (!has_time && !(account->line && account->line->checksum == sum)) {
        return -EBADMSG;
    }
    if (account->line) {
        account->line->checksum = sum;
    }
    if (has_time && status->st_mode == (S_IFREG | S_IRUSR)) {
        vouch_for(store, account, status);
    } else { /* and the next user verifies it as it is then */
        set_time(fd, sum);
        SYSTEM_CALL(fchmod, fd, S_IRUSR);
        SYSTEM_CALL(fstat, fd, status);
    }
    return 0;
}

static bool leads_to(const char *path, const struct stat *copy)
{
    struct stat status = {0};
    return SYSTEM_CALL(newfstatat, AT_FDCWD, path, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
           status.st_ino == copy->st_ino;
}

bool whole_link(struct store *store, const struct account *account, long fd,
                const struct stat *status, const char *path)
{
    struct store_path other;
    struct stat linked = {0};
    if (leads_to(path, status)) {
        return true;
    }
    member_copy_path(store, account->key, COPY_NAMES, &other);
    if (SYSTEM_CALL(mkdirat, AT_FDCWD, other.text, S_IRWXU) == 0) {
        SYSTEM_CALL(fchmodat, AT_FDCWD, other.text, S_IRWXU); /* whatever the umask */
    }
    member_copy_path(store, account->key, COPY_WHOLE, &other);
    if (SYSTEM_CALL(linkat, AT_FDCWD, other.text, AT_FDCWD, path, 0) == -EEXIST &&
        !leads_to(path, status)) { /* but to an earlier copy */
        SYSTEM_CALL(unlinkat, AT_FDCWD, path, 0);
        SYSTEM_CALL(linkat, AT_FDCWD, other.text, AT_FDCWD, path, 0);
    }
    /* The link has moved its ctime. */
    if (SYSTEM_CALL(fstat, fd, &linked) == 0 && linked.st_size == status->st_size &&
        has_time_for(&linked, account->line->checksum)) {
        vouch_for(store, account, &linked);
    }
    return leads_to(path, status);
}
