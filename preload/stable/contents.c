/* Finds the store, and takes bytes to and from it or the table. */
#include "stable/contents.h"

#include "cache/bounds.h"
#include "runtime/lazy.h"
#include "runtime/module.h"
#include "runtime/say.h"
#include "runtime/store_index.h"
#include "stable/membership.h"

/* Of the store beside the table. */
LARGE char contents_parent[STORE_FOLDER_MAX];
static char table_name[SHARE_NAME_MAX + 1];

void contents_start(void)
{
    if (memo_is_sharing() && strlen(settings.share_dir) < sizeof contents_parent) {
        memcpy(contents_parent, settings.share_dir, strlen(settings.share_dir));
        if (settings.share == OPTIONS_SHARE_NAMED) {
            memcpy(table_name, settings.share_name, strlen(settings.share_name));
        }
    }
}

/* A run's store is its launcher's to make. Threads that come at once each attach, and one wins. */
__attribute__((noinline)) static struct store *attach_beside(void)
{
    char ignored[1];
    struct text why = TEXT_OVER(ignored);
    struct store_request request = {store_index(), .create = *table_name};
    return *contents_parent ? store_attach_beside(contents_parent, *table_name ? table_name : NULL,
                                                  memo_main_table, &request, &why)
                            : NULL;
}

struct store *contents_store(void)
{
    static struct store *_Atomic beside;
    static atomic_bool has_tried;
    if (!disk_store && !has_tried) {
        struct store *store = attach_beside();
        if (!atomic_compare_exchange_strong(&beside, &(struct store *){NULL}, store)) {
            store_detach(store);
        }
        has_tried = true;
    }
    return disk_store ? disk_store : beside;
}

bool contents_read_whole(const struct contents *contents, char *to, size_t size)
{
    struct store *store = contents_home(contents);
    return store ? store_read(store, contents_key(contents), to, size, 0) == size
                 : entry_get_blocks(contents_block_key(contents, 0), to, size);
}

/* Once in a run. A launcher that prints a summary says it there. */
static void warn_of_disk(enum store_outcome outcome)
{
    static atomic_flag has_warned = ATOMIC_FLAG_INIT;
    if (!memo_run && !atomic_flag_test_and_set(&has_warned) &&
        store_claim_warning(disk_store, trust.counters->identity.ticket + trust.run_start)) {
        say("not all that is read is kept in the store %s, since %s", store_folder(disk_store),
            store_outcome_text(outcome));
    }
}

enum outcome contents_add(const struct contents *contents, const struct store_original *original,
                          const char *bytes, size_t size, uint64_t offset)
{
    struct store *store = contents_home(contents);
    if (!store) {
        return entry_put_blocks(contents_block_key(contents, offset / settings.table.entry_size),
                                bytes, size);
    }
    enum store_outcome outcome = store_add(store, original, bytes, size, offset);
    if (disk_store && (outcome == STORE_DISK_FULL || outcome == STORE_DISK_ERROR)) {
        warn_of_disk(outcome);
    }
    return outcome == STORE_KEPT ? OUTCOME_MISS : BYPASS_NO_MEMORY;
}

void contents_drop(struct version version)
{
    struct contents contents = {version, .lasts = true};
    if (contents_store()) {
        store_drop(contents_store(), contents_key(&contents));
    }
}
