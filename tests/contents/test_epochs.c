/* The policy, simulated on real stores: epochs larger than the budget, new data sets and scans. */
#include "contents/fixture.h"
#include "support/random.h"
#include "support/unit.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    BUDGET = 16 << 20,
    PIECE_MAX = 256 << 10,
};

/* Files that are read in pieces. A shuffle moves the files, or the pieces if there is one file. */
struct data_set {
    uint64_t first;
    uint64_t files;
    uint64_t file_size;
    uint64_t piece;
};

struct shape {
    const char *name;
    uint64_t file_size; /* 0 for one file */
    uint64_t piece;
};

static const struct shape shapes[] = {
    {"small files", 64 * KIB, 64 * KIB},
    {"shards", 3 * MIB, 256 * KIB},
    {"one file", 0, 64 * KIB},
};

static struct random random_order = {1};

/* One for which the store has room for `percent`. */
static struct data_set data_set(struct shape shape, uint64_t percent)
{
    static uint64_t next_file;
    uint64_t bytes = (uint64_t)BUDGET * 100 / percent / shape.piece * shape.piece;
    uint64_t file_size = shape.file_size ? shape.file_size : bytes;
    struct data_set set = {next_file, bytes / file_size, file_size, shape.piece};
    next_file += set.files;
    return set;
}

static uint64_t request(struct store *store, const struct data_set *set, uint64_t piece)
{
    static char bytes[PIECE_MAX];
    uint64_t pieces = set->file_size / set->piece;
    struct store_original file = original(set->first + piece / pieces, set->file_size);
    uint64_t offset = piece % pieces * set->piece;
    if (store_read(store, file.key, bytes, set->piece, offset) == set->piece) {
        return set->piece;
    }
    if (store_admits(store, &file, offset, set->piece)) {
        store_add(store, &file, bytes, set->piece, offset);
    }
    CHECK(store_usage(store).used <= BUDGET);
    return 0;
}

/* Returns the bytes that hit, in percent of the budget or of the set, whichever is less. */
static uint64_t epoch(struct store *store, const struct data_set *set, bool shuffled)
{
    uint64_t run = set->files > 1 ? set->file_size / set->piece : 1;
    uint64_t size = set->files * set->file_size;
    uint64_t count = size / set->piece / run;
    uint64_t *order = calloc(count, sizeof *order);
    uint64_t hits = 0;
    for (uint64_t i = 0; i < count; i++) {
        uint64_t place = shuffled ? random_below(&random_order, i + 1) : i;
        order[i] = order[place];
        order[place] = i;
    }
    for (uint64_t i = 0; i < count * run; i++) {
        hits += request(store, set, order[i / run] * run + i % run);
    }
    free(order);
    return hits * 100 / (size < BUDGET ? size : BUDGET);
}

static void expect_hits(const char *what, struct shape shape, uint64_t room, bool shuffled,
                        uint64_t hits)
{
    printf("%s, %s, %s, room for %d%%: %d%% of the best\n", what, shape.name,
           shuffled ? "shuffled" : "in order", (int)room, (int)hits);
    CU_ASSERT(hits >= 90);
}

static void for_each_case(void (*simulate)(struct store *, struct shape, uint64_t, bool))
{
    const uint64_t rooms[] = {10, 25, 75, 115};
    const char *folder = scratch_in_memory();
    for (size_t shape = 0; shape < sizeof shapes / sizeof *shapes; shape++) {
        for (size_t i = 0; i < 2 * sizeof rooms / sizeof *rooms; i++) {
            struct store *store = join_store(folder, BUDGET);
            simulate(store, shapes[shape], rooms[i / 2], i % 2);
            store_detach(store);
            remove_tree(folder);
        }
    }
}

static uint64_t worst_of_epochs(struct store *store, const struct data_set *set, bool shuffled)
{
    uint64_t worst = 100;
    for (int i = 0; i < 3; i++) {
        uint64_t hits = epoch(store, set, shuffled);
        worst = hits < worst ? hits : worst;
    }
    return worst;
}

static void train_twice(struct store *store, struct shape shape, uint64_t room, bool shuffled)
{
    struct data_set old = data_set(shape, room);
    struct data_set new = data_set(shape, room);
    epoch(store, &old, shuffled);
    expect_hits("later epochs", shape, room, shuffled, worst_of_epochs(store, &old, shuffled));
    epoch(store, &new, shuffled);
    epoch(store, &new, shuffled);
    expect_hits("a new data set", shape, room, shuffled, worst_of_epochs(store, &new, shuffled));
}

UNIT_TEST(epochs_hit_as_much_as_fits_and_a_new_data_set_takes_over_in_two_passes)
{
    const char *seed = getenv("TEST_SEED");
    random_order.state = seed ? strtoull(seed, NULL, 0) : 1;
    for_each_case(train_twice);
}

UNIT_TEST(a_file_that_is_read_at_random_takes_over_from_small_ones)
{
    struct store *store = join_store(scratch_in_memory(), BUDGET);
    struct data_set old = data_set(shapes[0], 50);
    struct data_set new = data_set(shapes[2], 75);
    epoch(store, &old, true);
    epoch(store, &old, true);
    epoch(store, &new, true);
    epoch(store, &new, true);
    expect_hits("after small files", shapes[2], 75, true, epoch(store, &new, true));
}

UNIT_TEST(a_scan_does_not_flush_an_environment)
{
    for (size_t shape = 0; shape < sizeof shapes / sizeof *shapes; shape++) {
        struct store *store = join_store(scratch_in_memory(), BUDGET);
        struct data_set environment = data_set(shapes[0], 300);
        struct data_set scan = data_set(shapes[shape], 10);
        epoch(store, &environment, false);
        epoch(store, &environment, false);
        /* Four ranks read it together. */
        for (uint64_t i = 0; i < 4 * scan.files * scan.file_size / scan.piece; i++) {
            request(store, &scan, i / 4);
        }
        CU_ASSERT(epoch(store, &environment, false) == 100);
        remove_tree(store_folder(store));
    }
}

UNIT_TEST(what_a_scan_left_gives_way)
{
    for (size_t shape = 0; shape < sizeof shapes / sizeof *shapes; shape++) {
        struct store *store = join_store(scratch_in_memory(), BUDGET);
        struct data_set scan = data_set(shapes[shape], 25);
        struct data_set data = data_set(shapes[0], 50);
        epoch(store, &scan, false);
        epoch(store, &data, true);
        epoch(store, &data, true);
        /* A few large files that were read once may be the start of a shuffled epoch. */
        if (shapes[shape].file_size != shapes[0].file_size) {
            epoch(store, &data, true);
        }
        expect_hits("after a scan", shapes[shape], 50, true, epoch(store, &data, true));
        remove_tree(store_folder(store));
    }
}

UNIT_TEST(an_old_store_goes_on_taking_new_data)
{
    struct store *store = join_store(scratch_in_memory(), BUDGET);
    struct data_set first = data_set(shapes[0], 50);
    for (int round = 0; round < 10; round++) {
        struct data_set set = round % 3 ? data_set(shapes[0], 50) : first;
        epoch(store, &set, true);
        epoch(store, &set, true);
        expect_hits("an old store", shapes[0], 50, true, epoch(store, &set, true));
    }
}
