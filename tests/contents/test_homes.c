/* Where a store may live, the table in its folder, and the stores beside tables in memory. */
#include "cache/shared/layout.h"
#include "cli/store/folders.h"
#include "contents/fixture.h"
#include "store/contents/host.h"
#include "support/random.h"
#include "support/unit.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/statvfs.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static char cause[300];

static struct text *why(void)
{
    static struct text text;
    text = TEXT_OVER(cause);
    return &text;
}

UNIT_TEST(another_host_is_refused_only_while_it_uses_the_store)
{
    const char *folder = scratch_on_disk();
    const struct store_request request = {0};
    struct store *store = join_store(folder, MIB);
    uint64_t now = (uint64_t)time(NULL);
    struct host container = host_identify();
    container.name = 2;
    CU_ASSERT(store_attach_as(&container, folder, &request, why()) != NULL);
    CU_ASSERT(!store_attach_as(&(struct host){3, 3, now - 5000}, folder, &request, why()));
    CU_ASSERT(strstr(cause, "another host has used it") != NULL);
    store->ledger.header->last_active = now - 1000;
    CU_ASSERT(store_attach_as(&(struct host){3, 3, now - 5000}, folder, &request, why()) != NULL);
    /* A restart under another name. */
    store->ledger.header->last_active = now - 20;
    CU_ASSERT(store_attach_as(&(struct host){4, 4, now - 10}, folder, &request, why()) != NULL);
}

static bool has_entry(struct sacache *table, uint64_t number)
{
    uint64_t value[25] = {0};
    return index_over(table).get(table, &number, sizeof number, value, sizeof value) &&
           value[24] == number;
}

static void put_entry(struct sacache *table, uint64_t number)
{
    const uint64_t value[25] = {[24] = number};
    index_over(table).put(table, &number, sizeof number, value, sizeof value);
}

static struct sacache *table_of(struct store *store)
{
    struct share_result result;
    struct sacache *table = store_open_table(store, &(struct share_request){0}, &result);
    CHECK(table);
    return table;
}

UNIT_TEST(the_table_outlasts_a_restart_and_counts_towards_the_budget)
{
    const char *folder = scratch_on_disk();
    struct store *store = join_store(folder, 64 * MIB);
    uint64_t without = store_usage(store).used;
    struct sacache *table = table_of(store);
    struct claim claim;
    CU_ASSERT(store_usage(store).used > without);
    put_entry(table, 1);
    /* A writer that lost power. */
    struct claims claims = {table->share->header->claims, table->share->ring.segment_count, 0};
    CU_ASSERT(claim_take(&claims, 0, &claim));
    table_of(join_store(folder, 0));
    CU_ASSERT(claims_include(&claims, 0));

    struct sacache *later = table_of(join_in_boot(folder, 2));
    CU_ASSERT(share_id(later) == share_id(table) && has_entry(later, 1));
    CU_ASSERT(!claims_include(&claims, 0));

    store_clear(store);
    CU_ASSERT(share_is_removed(table) && !has_entry(table_of(store), 1));
}

UNIT_TEST(a_table_that_is_damaged_or_of_another_release_is_replaced_and_the_copies_stay)
{
    struct store *store = join_store(scratch_on_disk(), 8 * MIB);
    struct store_original file = original(1, 9000);
    struct store_path path;
    add_file(store, &file);
    for (int harm = 0; harm < 3; harm++) {
        struct sacache *table = table_of(store);
        uint64_t id = share_id(table);
        table->share->header->params.layout_version += harm == 0;
        table->share->header->params.checksum += harm == 1;
        table_destroy(table);
        CU_ASSERT(harm != 2 || truncate(member_path(store, STORE_TABLE_FILE, &path), 0) == 0);
        table = table_of(store);
        CU_ASSERT(share_id(table) != id);
        store->index = index_over(table);
        CU_ASSERT(opens_whole(store, &file));
        CU_ASSERT(share_count_entries(table) == 1);
    }
}

/* The table and its load are a sixty-fourth of those of a million files in a store of 16 GiB. */
UNIT_TEST(the_default_table_has_room_for_four_entries_a_file)
{
    const uint64_t entries = 4 * 1000000 / 64;
    struct sacache *table = table_of(join_store(scratch_on_disk(), 16 * KIB * MIB / 64));
    uint64_t found = 0;
    for (uint64_t number = 0; number < entries; number++) {
        put_entry(table, number);
    }
    for (uint64_t number = 0; number < entries; number++) {
        found += has_entry(table, number);
    }
    CU_ASSERT(found >= entries * 999 / 1000);
}

UNIT_TEST(the_default_budget_is_half_of_the_free_space_and_a_given_one_stays)
{
    const char *folder = scratch_on_disk();
    struct statvfs system;
    statvfs(folder, &system);
    uint64_t half = system.f_bavail * system.f_bsize / 2;
    uint64_t size = store_usage(join_store(folder, 0)).size;
    CU_ASSERT(bytes_under(folder) < 64 * KIB);
    CU_ASSERT(size > half / 4 * 3 && size < half / 4 * 5);
    join_store(folder, MIB);
    CU_ASSERT(store_usage(join_store(folder, 0)).size == MIB);
}

static struct store *beside(const char *parent, const char *name, struct sacache *table,
                            bool create)
{
    return store_attach_beside(parent, name, table,
                               &(struct store_request){index_over(table), 0, create}, why());
}

UNIT_TEST(a_store_beside_a_named_table_shares_its_memory_and_its_end)
{
    const char *parent = scratch_in_memory();
    struct share_result result;
    struct sacache *table =
        share_open(parent, "env", &(struct share_request){.memory = 16 * MIB}, &result);
    struct store *store = beside(parent, "env", table, true);
    struct store_original file = original(0, 64 * KIB);
    CU_ASSERT_FATAL(store != NULL);
    for (uint64_t number = 0; number < 200000; number++) { /* the table grows old first */
        put_entry(table, number);
    }
    while (add_file(store, &file) == STORE_KEPT) {
        file.key.low++;
    }
    CU_ASSERT(file.key.low * file.size > 8 * MIB && bytes_under(parent) <= 16 * MIB);
    file.key.low = 0;
    store_folders_sweep(parent);
    CU_ASSERT(opens_whole(beside(parent, "env", table, false), &file));

    share_remove(parent, "env", &result);
    store_folders_sweep(parent);
    CU_ASSERT(bytes_under(parent) == 0);
    CU_ASSERT(add_file(store, &(struct store_original){{9, 9}, 10, NULL}) != STORE_KEPT);
    CU_ASSERT(!beside(parent, "env", table, true) && access(store_folder(store), F_OK) != 0);
}

static struct sacache *run_table(void)
{
    struct share_ticket ticket;
    struct share_result result;
    return share_create_unnamed(&(struct share_request){.memory = 8 * MIB}, &ticket, &result);
}

UNIT_TEST(a_runs_store_ends_with_it_or_is_swept_by_the_next)
{
    const char *parent = scratch_in_memory();
    struct sacache *table = run_table();
    struct sacache *killed = run_table();
    struct store_original file = original(1, 9000);
    CU_ASSERT(!beside(parent, NULL, table, false));
    struct run_store run = run_store_create(parent, table, why());
    CU_ASSERT_FATAL(run.store != NULL);
    if (fork() == 0) {
        add_file(run_store_create(parent, killed, why()).store, &file);
        _exit(0);
    }
    wait(NULL);
    CU_ASSERT(opens_whole(beside(parent, NULL, killed, false), &file));
    CU_ASSERT(add_file(beside(parent, NULL, table, false), &file) == STORE_KEPT);

    store_folders_sweep(parent);
    CU_ASSERT(!beside(parent, NULL, killed, false) && opens_whole(run.store, &file));
    run_store_remove(parent, &run);
    CU_ASSERT(bytes_under(parent) == 0);
}

static char *contents_of(const char *path, size_t *size)
{
    struct stat status;
    int fd = open(path, O_RDONLY);
    CHECK(fstat(fd, &status) == 0);
    char *bytes = malloc(*size = (size_t)status.st_size);
    CHECK(read(fd, bytes, *size) == status.st_size);
    close(fd);
    return bytes;
}

static void revert_some_pages(const char *path, char *earlier, size_t size, struct random *random)
{
    int fd = open(path, O_WRONLY);
    for (size_t at = 0; at + STORE_BLOCK <= size; at += STORE_BLOCK) {
        CHECK(random_below(random, 2) || pwrite(fd, earlier + at, STORE_BLOCK, (off_t)at) > 0);
    }
    close(fd);
    free(earlier);
}

static uint64_t use_files(struct store *store, struct sacache *table, uint64_t first)
{
    uint64_t hits = 0;
    for (uint64_t number = first; number < first + 200; number++) {
        struct store_original file = original(number, 9000);
        hits += read_range(store, &file, 5000, 0) == 5000 && has_entry(table, number);
        add_range(store, &file, number % 2 ? 9000 : 5000, 0);
        put_entry(table, number);
    }
    return hits;
}

UNIT_TEST(a_loss_of_power_may_leave_any_page_of_the_ledger_and_the_table_behind)
{
    const char *folder = scratch_in_memory();
    const char *const names[] = {STORE_LEDGER_FILE, STORE_TABLE_FILE};
    struct random random = {1};
    store_detach(join_store(folder, 8 * MIB));
    for (uint64_t boot = 1; boot <= 12; boot++) {
        struct store *store = join_in_boot(folder, boot);
        struct sacache *table = table_of(store);
        struct store_path paths[2];
        size_t sizes[2];
        char *earlier[2];
        store->index = index_over(table);
        for (int i = 0; i < 2; i++) {
            earlier[i] = contents_of(member_path(store, names[i], &paths[i]), &sizes[i]);
        }
        for (int pass = 0; pass < 4; pass++) {
            use_files(store, table, boot * 100);
        }
        CU_ASSERT(use_files(store, table, boot * 100) >= 190);
        store_survey(store);
        CU_ASSERT(bytes_under(folder) <= 8 * MIB);
        table_destroy(table);
        store_detach(store);
        for (int i = 0; i < 2; i++) {
            revert_some_pages(paths[i].text, earlier[i], sizes[i], &random);
        }
    }
}
