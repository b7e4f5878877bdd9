/* Using what a store holds. */
#include "cache/system_call.h"
#include "store/contents/accounts.h"
#include "store/contents/io.h"
#include "store/contents/part.h"
#include "store/contents/whole.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>

_Static_assert(STORE_PATH_MAX >= sizeof(struct store_path) + NAME_MAX + 1, "any name fits");

static enum store_holding holding_of(const struct account *account)
{
    uint64_t state = account->line ? account->line->state : 0;
    return state & LINE_WHOLE ? STORE_WHOLE : state ? STORE_PART : STORE_NOTHING;
}

enum store_holding store_holds(struct store *store, struct store_key key)
{
    struct account account = accounts_find(store, key);
    return holding_of(&account);
}

/* After a restart the ledger may lack files, until the sweep has been round. */
static struct account find_or_adopt(const struct store *store, struct store_key key)
{
    struct account account = accounts_find(store, key);
    return holding_of(&account) != STORE_NOTHING || store->ledger.header->is_swept
               ? account
               : accounts_adopt(store, key);
}

static void count_hit(const struct store *store, const struct account *account, uint64_t length)
{
    policy_hit(&store->ledger.policy, &account->line->residency, length,
               store->ledger.header->size);
}

static void drop_damaged(const struct store *store, const struct account *account)
{
    /* Otherwise it has only been evicted. */
    if (ledger_is_current(&store->ledger, account) && account->line->state) {
        store->ledger.header->damaged++;
        accounts_close(store, account);
    }
}

/* Whether it is gone, rather than out of this process's reach, as after a chroot. */
static bool is_missing(const struct store *store, long error)
{
    return error == -ENOENT && member_reaches_folder(store);
}

static long open_whole(struct store *store, const struct account *account, int flags,
                       struct stat *status)
{
    if (holding_of(account) != STORE_WHOLE) {
        return -ENOENT;
    }
    long fd = member_open_copy(store, account->key, COPY_WHOLE, O_RDONLY | flags);
    long result = fd < 0 ? fd : SYSTEM_CALL(fstat, fd, status);
    if (result == 0 && !whole_is_unchanged(store, account, status)) {
        result = whole_verify(store, account, fd, status);
    }
    if (result == 0) {
        return fd;
    }
    io_close(fd);
    if (result == -EBADMSG || result == -EIO || is_missing(store, result)) {
        drop_damaged(store, account);
        return -ENOENT;
    }
    return result;
}

int store_open(struct store *store, struct store_key key, int flags, struct stat *status)
{
    struct account account = find_or_adopt(store, key);
    long fd = open_whole(store, &account, flags & (O_CLOEXEC | O_NONBLOCK), status);
    if (fd >= 0) {
        count_hit(store, &account, (uint64_t)status->st_size);
        ledger_set_charge(&store->ledger, &account, member_cost(store, status));
    }
    return (int)fd;
}

__attribute__((noinline)) static void name_path(const struct store *store, struct store_key key,
                                                const char *name, char path[STORE_PATH_MAX])
{
    struct store_path folder;
    stpcpy(stpcpy(stpcpy(path, member_copy_path(store, key, COPY_NAMES, &folder)), "/"), name);
}

bool store_path(struct store *store, struct store_key key, const char *name,
                char path[STORE_PATH_MAX])
{
    struct stat status = {0};
    struct account account = find_or_adopt(store, key);
    if (strlen(name) > NAME_MAX || strchr(name, '/')) {
        return false;
    }
    long fd = open_whole(store, &account, O_CLOEXEC, &status);
    name_path(store, key, name, path);
    bool is_linked =
        fd >= 0 && accounts_pin(store, &account) && whole_link(store, &account, fd, &status, path);
    if (is_linked) {
        count_hit(store, &account, (uint64_t)status.st_size);
    }
    io_close(fd);
    return is_linked;
}

static long read_whole(struct store *store, const struct account *account, void *buffer,
                       size_t length, uint64_t offset)
{
    struct stat status = {0};
    long fd = open_whole(store, account, O_CLOEXEC, &status);
    long count = fd < 0 ? fd : io_read(fd, buffer, length, offset);
    io_close(fd);
    return count;
}

static long read_part(struct store *store, const struct account *account, void *buffer,
                      size_t length, uint64_t offset)
{
    long count = part_read(store, account->key, buffer, length, offset);
    if (count >= 0 || !is_missing(store, count)) {
        return count;
    }
    /* It may have become whole, and whoever did that may have been killed before saying so. */
    struct account adopted = accounts_adopt(store, account->key);
    if (holding_of(&adopted) == STORE_WHOLE) {
        return read_whole(store, &adopted, buffer, length, offset);
    }
    drop_damaged(store, account);
    return count;
}

size_t store_read(struct store *store, struct store_key key, void *buffer, size_t length,
                  uint64_t offset)
{
    struct account account = find_or_adopt(store, key);
    enum store_holding holding = offset > INT64_MAX ? STORE_NOTHING : holding_of(&account);
    long count = holding == STORE_WHOLE  ? read_whole(store, &account, buffer, length, offset)
                 : holding == STORE_PART ? read_part(store, &account, buffer, length, offset)
                                         : 0;
    if (count <= 0) {
        return 0;
    }
    count_hit(store, &account, (uint64_t)count);
    return (size_t)count;
}

struct store_stretch store_stretch_at(struct store *store, struct store_key key, uint64_t offset,
                                      uint64_t limit)
{
    struct account account = find_or_adopt(store, key);
    enum store_holding holding = holding_of(&account);
    return holding == STORE_PART ? part_stretch_at(store, key, offset, limit)
                                 : (struct store_stretch){holding == STORE_WHOLE, limit};
}

void store_drop(struct store *store, struct store_key key)
{
    struct account account = accounts_find(store, key);
    accounts_close(store, &account);
}
