/* Listing, checking and clearing a store. */
#include "store/contents/inspect.h"

#include "cache/shared/persistent.h"
#include "cache/system_call.h"
#include "store/contents/accounts.h"
#include "store/contents/io.h"
#include "store/contents/labels.h"
#include "store/contents/part.h"
#include "store/contents/upkeep.h"
#include "store/contents/whole.h"

#include <fcntl.h>
#include <time.h>

enum {
    PIN_POLL_MILLISECONDS = 10,
    PIN_POLLS = PIN_MILLISECONDS / PIN_POLL_MILLISECONDS + 2,
    RETIRE_MILLISECONDS = 50, /* less than a pin lasts, since the end of a short run waits for it */
};

static void pause_for_pins(void)
{
    const struct timespec pause = {.tv_nsec = PIN_POLL_MILLISECONDS * 1000000L};
    SYSTEM_CALL(nanosleep, &pause, NULL);
}

void store_survey(struct store *store)
{
    uint64_t position = 0;
    while (upkeep_sweep_from(store, &position)) {
    }
    ledger_recount(&store->ledger);
}

/* Negative if there is no such file. */
static int64_t size_of(const struct store *store, struct store_key key, enum copy_kind kind)
{
    struct store_path path;
    struct stat status = {.st_size = -1};
    SYSTEM_CALL(newfstatat, AT_FDCWD, member_copy_path(store, key, kind, &path), &status, 0);
    return status.st_size;
}

static uint64_t bytes_in_part(struct store *store, struct store_key key)
{
    int64_t end = size_of(store, key, COPY_PART);
    uint64_t held = 0;
    for (uint64_t at = 0; (int64_t)at < end;) {
        struct store_stretch stretch = part_stretch_at(store, key, at, (uint64_t)end - at);
        held += stretch.held ? stretch.length : 0;
        at += stretch.length;
    }
    return held;
}

void store_list(struct store *store, store_visitor *visit, void *context)
{
    long labels = member_open(store, STORE_LABELS_FILE, O_RDONLY);
    for (uint32_t number = 0; number < ledger_capacity(&store->ledger); number++) {
        struct account account = ledger_line(&store->ledger, number);
        uint64_t state = account.line ? account.line->state : 0;
        struct label label;
        if (!state) {
            continue;
        }
        if (!labels_read(labels, &account, &label)) {
            label = (struct label){0};
        }
        struct store_item item = {account.key, label.path, state & LINE_WHOLE,
                                  label.size,  0,          label.added};
        if (item.is_whole) {
            int64_t size = size_of(store, account.key, COPY_WHOLE);
            item.held = size < 0 ? 0 : (uint64_t)size;
            item.size = label.tag ? label.size : item.held;
        } else {
            item.held = bytes_in_part(store, account.key);
        }
        visit(context, &item);
    }
    io_close(labels);
}

static long check_whole(struct store *store, const struct account *account)
{
    struct stat status = {0};
    long fd = member_open_copy(store, account->key, COPY_WHOLE, O_RDONLY | O_CLOEXEC);
    long result = fd < 0 ? fd : SYSTEM_CALL(fstat, fd, &status);
    result = result < 0 ? result : whole_verify(store, account, fd, &status);
    io_close(fd);
    return result;
}

bool store_check(struct store *store, const struct store_item *item)
{
    struct account account = ledger_find(&store->ledger, item->key);
    uint64_t state = account.line ? account.line->state : 0;
    long result = state & LINE_WHOLE ? check_whole(store, &account)
                  : state            ? part_check(store, item->key)
                                     : 0;
    /* A member may have evicted it, or completed it. */
    if (result < 0 && ledger_is_current(&store->ledger, &account) &&
        (account.line->state & ~LINE_DETAIL) == (state & ~LINE_DETAIL)) {
        store->ledger.header->damaged++;
        accounts_close(store, &account);
        return false;
    }
    return result <= 0;
}

/* Returns how many are pinned. */
static uint64_t close_accounts(struct store *store, uint64_t admitted_by)
{
    uint64_t pinned = 0;
    for (uint32_t number = 0; number < ledger_capacity(&store->ledger); number++) {
        struct account account = ledger_line(&store->ledger, number);
        if (account.line && account.line->residency.admitted / 2 <= admitted_by) {
            pinned += !accounts_close_unless_pinned(store, &account);
        }
    }
    return pinned;
}

uint64_t store_clear(struct store *store)
{
    long folder = member_open(store, ".", O_DIRECTORY);
    share_remove_persistent((int)folder, STORE_TABLE_FILE);
    store_survey(store);
    uint64_t start = store->ledger.header->policy.clock;
    uint64_t pinned = close_accounts(store, UINT64_MAX);
    for (int polls = PIN_POLLS; pinned && polls; polls--) {
        pause_for_pins();
        if (polls == 1 || !accounts_any_pinned(store, PIN_MILLISECONDS)) {
            pinned = close_accounts(store, start);
        }
    }
    if (!store_usage(store).files) {
        SYSTEM_CALL(unlinkat, folder, STORE_LABELS_FILE, 0);
    }
    io_close(folder);
    upkeep_refresh(store);
    return pinned;
}

void store_retire(struct store *store)
{
    store->ledger.header->size = 0;
    for (int polls = PIN_POLLS; polls && accounts_any_pinned(store, RETIRE_MILLISECONDS); polls--) {
        pause_for_pins();
    }
}
