/* The sweep of the folder, the recount of the ledger, and their pace. */
#include "store/contents/upkeep.h"

#include "cache/system_call.h"
#include "store/contents/accounts.h"
#include "store/contents/eviction.h"
#include "store/contents/io.h"

#include <fcntl.h>
#include <time.h>

enum {
    SWEEP_BYTES = 4096, /* about 70 names */
    FIRST_SWEEP_PERIOD = 8,
    PERIOD = 256,
    LINES_PER_REQUEST = 4, /* of a recount */
    DRAFT_SECONDS = 60,
    EXCESS_SHARE = 16, /* a smaller excess is left to admission, which spares files in use */
};

static void remove_if_abandoned(long folder, const char *draft)
{
    struct stat status = {0};
    if (SYSTEM_CALL(newfstatat, folder, draft, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
        io_milliseconds(CLOCK_REALTIME) / 1000 - (uint64_t)status.st_mtime > DRAFT_SECONDS) {
        SYSTEM_CALL(unlinkat, folder, draft, 0);
    }
}

static void visit(void *context, long folder, const char *name)
{
    const struct store *store = context;
    struct store_key key;
    enum copy_kind kind;
    if (!member_parse_name(name, &key, &kind)) {
        if (strncmp(name, STORE_DRAFT_PREFIX, strlen(STORE_DRAFT_PREFIX)) == 0) {
            remove_if_abandoned(folder, name);
        }
        return;
    }
    struct account account = ledger_find(&store->ledger, key);
    if (!account.line || (kind == COPY_WHOLE && account.line->state & LINE_PART)) {
        account = accounts_adopt(store, key);
    }
    bool is_whole = account.line && account.line->state & LINE_WHOLE;
    if (kind == COPY_NAMES ? !account.line : kind != COPY_WHOLE && is_whole) {
        member_remove_copy(store, key, kind);
    }
}

bool upkeep_sweep_from(struct store *store, uint64_t *position)
{
    void *entries = member_take_scratch(store);
    long folder = entries ? member_open(store, STORE_COPIES, O_DIRECTORY) : -1;
    bool goes_on = folder >= 0 && io_list(folder, position, entries, SWEEP_BYTES, visit, store);
    if (folder >= 0 && !goes_on) {
        *position = 0;
        store->ledger.header->is_swept = true;
    }
    io_close(folder);
    member_return_scratch(store, entries);
    return goes_on;
}

void upkeep_sweep(struct store *store)
{
    uint64_t position = store->ledger.header->sweep_position;
    upkeep_sweep_from(store, &position);
    store->ledger.header->sweep_position = position;
}

void upkeep_refresh(const struct store *store)
{
    struct store_path path;
    struct stat status = {0};
    SYSTEM_CALL(newfstatat, AT_FDCWD, member_path(store, STORE_TABLE_FILE, &path), &status, 0);
    store->ledger.header->table_bytes = (uint64_t)status.st_blocks * 512;
    store->ledger.header->last_active = io_milliseconds(CLOCK_REALTIME) / 1000;
}

void upkeep_pace(struct store *store)
{
    struct ledger_header *header = store->ledger.header;
    uint64_t request = ++header->requests;
    if (request % (header->is_swept ? PERIOD : FIRST_SWEEP_PERIOD) != 0) {
        return;
    }
    upkeep_sweep(store);
    upkeep_refresh(store);
    if (request % PERIOD == 0 &&
        request / PERIOD % (ledger_capacity(&store->ledger) / LINES_PER_REQUEST / PERIOD + 1) ==
            0) {
        ledger_recount(&store->ledger);
    }
    if (ledger_used(&store->ledger) > header->size + header->size / EXCESS_SHARE) {
        eviction_trim(store, PERIOD);
    }
}
