/* Joining a store, in any of its homes. */
#include "cache/bounds.h"
#include "cache/pages.h"
#include "cache/shared/persistent.h"
#include "cache/system_call.h"
#include "store/contents/eviction.h"
#include "store/contents/folder.h"
#include "store/contents/host.h"
#include "store/contents/inspect.h"
#include "store/contents/io.h"
#include "store/contents/upkeep.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/statfs.h>
#include <time.h>

#define TABLE_MEMORY_MAX (UINT64_C(2) << 30) /* two million files, with four entries each */

enum {
    SIZE_MIN = 256 << 10,
    SHARE_OF_FREE_SPACE = 2,
    ATTEMPTS = 8, /* against others who make and replace the ledger */
    IN_USE_SECONDS = 600,
    TABLE_SHARE = 8,
    TABLE_BYTES_PER_ENTRY = 256,
};

/* What sets the budget of a new store. */
struct funding {
    uint64_t size;          /* or 0 */
    struct sacache *lender; /* or NULL */
};

static uint64_t choose_size(int folder, struct funding funding)
{
    struct statfs system = {0};
    SYSTEM_CALL(fstatfs, folder, &system);
    uint64_t half = system.f_blocks
                        ? system.f_bavail * (uint64_t)system.f_bsize / SHARE_OF_FREE_SPACE
                        : SHARE_DEFAULT_MEMORY;
    if (!funding.lender) {
        return funding.size ? funding.size : half;
    }
    /* What is lent already was borrowed by an earlier maker of the same store. */
    uint64_t lent = share_lent(funding.lender);
    uint64_t size =
        smaller(lent + share_spare(funding.lender), system.f_blocks ? half : UINT64_MAX);
    size = smaller(size, funding.size ? funding.size : size) / STORE_BLOCK * STORE_BLOCK;
    if (size >= SIZE_MIN) {
        share_borrow(funding.lender, size - smaller(size, lent));
    }
    return size;
}

static bool make_ledger(struct store *store, int folder, struct funding funding, struct text *why)
{
    struct store_path draft;
    uint64_t size = choose_size(folder, funding);
    if (size < SIZE_MIN) {
        text_add(why, "%s has no room for it",
                 funding.lender ? "the table's memory, or the tmpfs," : "its file system");
        return false;
    }
    long fd = member_open(store, member_draft_path(store, &draft), O_RDWR | O_CREAT | O_EXCL);
    long result = fd;
    if (fd >= 0) {
        share_write_in_place(fd);
        result = ledger_fill(fd, size);
        result = result < 0
                     ? result
                     : SYSTEM_CALL(linkat, AT_FDCWD, draft.text, folder, STORE_LEDGER_FILE, 0);
        SYSTEM_CALL(unlinkat, AT_FDCWD, draft.text, 0);
        io_close(fd);
    }
    return result == 0 || result == -EEXIST || folder_fail(why, "make its ledger", result);
}

static bool join_ledger(struct store *store, int folder, struct funding funding, struct text *why)
{
    long result = 0;
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        long fd = member_open(store, STORE_LEDGER_FILE, O_RDWR);
        result = fd < 0 ? fd : ledger_map(&store->ledger, fd, funding.size);
        if (result == -EPROTO) {
            share_discard_file(fd, folder, STORE_LEDGER_FILE);
        }
        io_close(fd);
        if (result == -ENOENT && !make_ledger(store, folder, funding, why)) {
            return false;
        }
        if (result != -ENOENT && result != -EPROTO) {
            break;
        }
    }
    return result == 0 || folder_fail(why, "open its ledger", result);
}

/* A disk may move to a new machine, and a container may come back with a new name. */
static bool is_free_for(const struct ledger_header *header, const struct host *host,
                        struct text *why)
{
    uint64_t active = header->last_active;
    if (header->boot == host->boot || header->host == host->name || active <= host->booted ||
        io_milliseconds(CLOCK_REALTIME) / 1000 > active + IN_USE_SECONDS) {
        return true;
    }
    text_add(why, "another host has used it in the last %d minutes, and each needs its own",
             IN_USE_SECONDS / 60);
    return false;
}

static bool size_can_work(int folder, uint64_t size, struct text *why)
{
    struct statfs system = {0};
    if (size < SIZE_MIN) {
        text_add(why, "its size must be at least %d KiB", SIZE_MIN >> 10);
        return false;
    }
    SYSTEM_CALL(fstatfs, folder, &system);
    uint64_t total = system.f_blocks * (uint64_t)system.f_bsize;
    if (total && size > total) {
        text_add(why, "its size is more than its whole file system, which has %" PRIu64 " MiB",
                 total >> 20);
        return false;
    }
    return true;
}

/* Each step may be taken twice, and the boot is set last, in case this member is killed. */
static void take_up(struct store *store, const struct host *host, uint64_t new_size)
{
    struct ledger_header *header = store->ledger.header;
    if (header->boot != host->boot) {
        header->is_swept = false;
        header->has_ghosts = false; /* their space may not have reached the disk */
        header->sweep_position = 0;
        ledger_recount(&store->ledger);
        header->host = host->name;
        header->boot = host->boot;
    }
    upkeep_refresh(store);
    for (int step = 0; step < 2 && !header->is_swept; step++) { /* enough for an empty store */
        upkeep_sweep(store);
    }
    if (new_size && atomic_exchange(&header->size, new_size) > new_size) {
        eviction_trim(store, header->files + LEDGER_PINS);
    }
}

static struct store *attach(const struct host *host, const char *path,
                            const struct store_request *request, struct sacache *lender,
                            struct text *why)
{
    struct store *store = pages_map(sizeof *store);
    if (!store) {
        folder_fail(why, "join it", -ENOMEM);
        return NULL;
    }
    store->index = request->index;
    store->boot = host->boot;
    uint64_t new_size = lender ? 0 : request->size;
    int folder = folder_open(store, path, request->create, why);
    bool is_joined = folder >= 0 && (!new_size || size_can_work(folder, new_size, why)) &&
                     join_ledger(store, folder, (struct funding){request->size, lender}, why) &&
                     is_free_for(store->ledger.header, host, why);
    io_close(folder);
    if (!is_joined) {
        store_detach(store);
        return NULL;
    }
    take_up(store, host, new_size);
    return store;
}

struct store *store_attach_as(const struct host *host, const char *folder,
                              const struct store_request *request, struct text *why)
{
    return attach(host, folder, request, NULL, why);
}

struct store *store_attach(const char *folder, const struct store_request *request,
                           struct text *why)
{
    struct host host = host_identify();
    return attach(&host, folder, request, NULL, why);
}

void store_name_beside(struct text *text, const struct sacache *table, const char *name)
{
    text_add(text, STORE_BESIDE_PREFIX "%016" PRIx64 "%s%s", share_id(table), name ? "-" : "",
             name ? name : "");
}

struct store *store_attach_beside(const char *parent, const char *name, struct sacache *table,
                                  const struct store_request *request, struct text *why)
{
    struct share_result result;
    int tables = share_open_folder(parent, request->create, &result);
    if (tables < 0) {
        if (result.problem == SHARE_UNSAFE) {
            text_add(why, "%s", result.detail);
        } else {
            folder_fail(why, "open its folder", -result.error);
        }
        return NULL;
    }
    io_close(tables);
    char bytes[STORE_FOLDER_MAX];
    struct text path = TEXT_OVER(bytes);
    text_add(&path, "%s/sacache-%u/", parent, (unsigned)SYSTEM_CALL(geteuid));
    store_name_beside(&path, table, name);
    if (path.cut || share_is_removed(table)) {
        text_add(why, "%s", path.cut ? "its path is too long" : "its table has been cleared");
        return NULL;
    }
    struct host host = host_identify();
    return attach(&host, bytes, request, table, why);
}

void store_detach(struct store *store)
{
    if (store) {
        ledger_unmap(&store->ledger);
        pages_unmap(store, sizeof *store);
    }
}

const char *store_folder(const struct store *store)
{
    return store->folder;
}

uint64_t store_boot(const struct store *store)
{
    return store->boot;
}

struct sacache *store_open_table(struct store *store, const struct share_request *request,
                                 struct share_result *result)
{
    struct store_path draft;
    uint64_t memory =
        larger(smaller(store->ledger.header->size / TABLE_SHARE, TABLE_MEMORY_MAX), SIZE_MIN);
    struct persistent_place place = {
        .folder = (int)member_open(store, ".", O_DIRECTORY),
        .name = STORE_TABLE_FILE,
        .draft = member_draft_path(store, &draft),
        .boot = store->boot,
        .memory = memory,
        .entries = memory / TABLE_BYTES_PER_ENTRY,
    };
    if (place.folder < 0) {
        *result = (struct share_result){SHARE_SYSTEM_ERROR, -place.folder, "open its folder"};
        return NULL;
    }
    if (SYSTEM_CALL(mkdirat, place.folder, STORE_COPIES, S_IRWXU) == 0) { /* for the draft */
        SYSTEM_CALL(fchmodat, place.folder, STORE_COPIES, S_IRWXU);
    }
    struct sacache *table = share_open_persistent(&place, request, result);
    io_close(place.folder);
    upkeep_refresh(store);
    return table;
}
