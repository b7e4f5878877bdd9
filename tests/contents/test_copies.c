/* One member's view: whole copies and parts, the budget, and what is done to the files. */
#include "cache/bounds.h"
#include "contents/fixture.h"
#include "support/random.h"
#include "support/unit.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

static struct store *new_store(uint64_t size)
{
    return join_store(scratch_on_disk(), size);
}

static int lowest_free_descriptor(void)
{
    int fd = dup(2);
    close(fd);
    return fd;
}

UNIT_TEST(a_whole_copy_is_a_plain_file)
{
    const uint64_t sizes[] = {0, 1, 4095, 4096, 4097, 64 * KIB, MIB, MIB + 1, 3 * MIB + 77};
    struct store *store = new_store(32 * MIB);
    int lowest = lowest_free_descriptor();
    mode_t mask = umask(0777);
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        struct store_original file = original(i, sizes[i]);
        struct stat status;
        errno = EDOM;
        CU_ASSERT(store_open(store, file.key, 0, &status) == -ENOENT);
        CU_ASSERT(store_holds(store, file.key) == STORE_NOTHING);
        CU_ASSERT(add_file(store, &file) == STORE_KEPT);
        CU_ASSERT(store_holds(store, file.key) == STORE_WHOLE);
        int fd = store_open(store, file.key, 0, &status);
        CU_ASSERT(errno == EDOM);
        CU_ASSERT(fd == lowest && status.st_mode == (S_IFREG | S_IRUSR));
        CU_ASSERT(fcntl(fd, F_GETFD) == 0 && (fcntl(fd, F_GETFL) & O_ACCMODE) == O_RDONLY);
        close(fd);
        CU_ASSERT(opens_whole(store, &file));
        CU_ASSERT(read_range(store, &file, file.size + 9, 0) == file.size);
        CU_ASSERT(access(copy_path(store, &file, COPY_MAP), F_OK) != 0);
    }
    umask(mask);
    CU_ASSERT(lowest_free_descriptor() == lowest);
    CU_ASSERT(store_usage(store).damaged == 0);
}

static void expect_stretches(struct store *store, const struct store_original *file,
                             const char *held)
{
    for (uint64_t at = 0; at < file->size;) {
        uint64_t end = at;
        while (end < file->size && held[end] == held[at]) {
            end++;
        }
        struct store_stretch stretch = store_stretch_at(store, file->key, at, file->size - at);
        CU_ASSERT(stretch.held == held[at] && stretch.length == end - at);
        CU_ASSERT(read_range(store, file, file->size, at) == (held[at] ? end - at : 0));
        at = end;
    }
}

UNIT_TEST(ranges_of_any_alignment_are_held_exactly_and_make_a_whole)
{
    struct random random = {1};
    struct store *store = new_store(64 * MIB);
    for (uint64_t number = 0; number < 8; number++) {
        struct store_original file = original(number, 20000 + random_below(&random, 2 * MIB));
        char *held = calloc(file.size, 1);
        ino_t inode = 0;
        for (char *gap = held; gap; gap = memchr(held, 0, file.size)) {
            uint64_t length = STORE_BLOCK + random_below(&random, file.size / 8);
            uint64_t offset = random_below(&random, 4) ? random_below(&random, file.size)
                                                       : (uint64_t)(gap - held);
            struct stat status;
            length = smaller(length, file.size - offset);
            CU_ASSERT(store_holds(store, file.key) != STORE_WHOLE);
            CU_ASSERT(add_range(store, &file, length, offset) == STORE_KEPT);
            memset(held + offset, 1, length);
            expect_stretches(store, &file, held);
            if (!inode && stat(copy_path(store, &file, COPY_PART), &status) == 0) {
                inode = status.st_ino;
            }
        }
        struct stat status;
        CU_ASSERT(opens_whole(store, &file));
        CU_ASSERT(stat(copy_path(store, &file, COPY_WHOLE), &status) == 0 &&
                  status.st_ino == inode);
        free(held);
    }
    CU_ASSERT(store_usage(store).damaged == 0);
}

UNIT_TEST(small_pieces_join_forwards_and_backwards)
{
    struct store *store = new_store(8 * MIB);
    struct store_original forwards = original(1, 30000);
    struct store_original backwards = original(2, 30000);
    for (uint64_t at = 0; at < 30000; at += 300) {
        add_range(store, &forwards, 300, at);
        add_range(store, &backwards, 300, 29700 - at);
        CU_ASSERT(read_range(store, &forwards, 30000, 0) == at + 300);
        CU_ASSERT(read_range(store, &backwards, 30000, 29700 - at) == at + 300);
    }
    CU_ASSERT(opens_whole(store, &forwards) && opens_whole(store, &backwards));
}

UNIT_TEST(a_part_of_a_huge_file_costs_what_it_holds)
{
    struct store *store = new_store(8 * MIB);
    struct store_original file = original(1, 100 * KIB * MIB);
    uint64_t before = store_usage(store).used;
    CU_ASSERT(add_range(store, &file, MIB, 70 * KIB * MIB + 5) == STORE_KEPT);
    CU_ASSERT(store_holds(store, file.key) == STORE_PART && !opens_whole(store, &file));
    CU_ASSERT(read_range(store, &file, 2 * MIB, 70 * KIB * MIB + 5) == MIB);
    CU_ASSERT(store_usage(store).used - before < MIB + 32 * KIB);
    CU_ASSERT(add_range(store, &file, 10, file.size - 5) == STORE_BAD_ORIGINAL);
}

static bool answer(void *value)
{
    return *(bool *)value;
}

UNIT_TEST(a_descriptor_is_read_only_where_bytes_are_lacking)
{
    struct store *store = new_store(16 * MIB);
    struct store_original file = original(1, 3 * MIB + 5);
    bool is_unchanged = false;
    struct store_source source = {memfd_create("original", 0), answer, &is_unchanged};
    char *bytes = malloc(file.size);
    make_bytes(&file, bytes, file.size, 0);
    memset(bytes + 5000, 0, MIB); /* wrong, where the store has the right ones */
    CU_ASSERT(write(source.fd, bytes, file.size - 1) > 0);
    CU_ASSERT(store_add_from(store, &file, &source, file.size, 0) == STORE_BAD_ORIGINAL);
    CU_ASSERT(store_holds(store, file.key) == STORE_NOTHING);
    is_unchanged = true;
    add_range(store, &file, MIB, 5000);
    CU_ASSERT(store_add_from(store, &file, &source, file.size, 0) == STORE_BAD_ORIGINAL);
    CU_ASSERT(write(source.fd, bytes + file.size - 1, 1) == 1);
    CU_ASSERT(store_add_from(store, &file, &source, file.size, 0) == STORE_KEPT);
    CU_ASSERT(opens_whole(store, &file));
    close(source.fd);
    free(bytes);
}

enum harm {
    DELETED,
    EMPTIED,
    SHORTENED,
    ZEROED,
    OVERWRITTEN,
    OVERWRITTEN_WITH_ITS_TIME,
    HARMS,
};

static void do_harm(const char *path, enum harm harm)
{
    struct stat before;
    struct stat after;
    CU_ASSERT_FATAL(stat(path, &before) == 0 && chmod(path, 0600) == 0);
    int fd = open(path, O_WRONLY);
    if (harm == DELETED) {
        unlink(path);
    } else if (harm <= ZEROED) {
        CU_ASSERT(ftruncate(fd, harm == SHORTENED ? before.st_size / 2 : 0) == 0);
        CU_ASSERT(harm != ZEROED || ftruncate(fd, before.st_size) == 0);
    } else {
        CU_ASSERT(pwrite(fd, "harm", 4, before.st_size / 2) == 4);
    }
    fchmod(fd, before.st_mode);
    /* Until the kernel's clock has moved, in case its stamps are coarse. */
    while (harm == OVERWRITTEN_WITH_ITS_TIME &&
           futimens(fd, (struct timespec[]){before.st_atim, before.st_mtim}) == 0 &&
           fstat(fd, &after) == 0 && after.st_ctim.tv_nsec == before.st_ctim.tv_nsec) {
    }
    close(fd);
}

UNIT_TEST(a_harmed_file_is_never_served_and_is_made_again)
{
    struct store *store = new_store(32 * MIB);
    for (int kind = COPY_WHOLE; kind <= COPY_MAP; kind++) {
        for (int harm = 0; harm < HARMS; harm++) {
            struct store_original file =
                original((uint64_t)kind * HARMS + (uint64_t)harm, 200 * KIB);
            uint64_t length = kind == COPY_WHOLE ? file.size : 100 * KIB;
            add_range(store, &file, length, 0);
            CU_ASSERT(read_range(store, &file, length, 0) == length);
            do_harm(copy_path(store, &file, (enum copy_kind)kind), (enum harm)harm);
            CU_ASSERT(!opens_whole(store, &file));
            CU_ASSERT(read_range(store, &file, length, 0) < length);
            add_file(store, &file);
            CU_ASSERT(opens_whole(store, &file));
        }
    }
}

UNIT_TEST(a_part_that_was_harmed_unseen_does_not_become_whole)
{
    struct store *store = new_store(8 * MIB);
    for (int harm = 0; harm < HARMS; harm++) {
        struct store_original file = original((uint64_t)harm, 200 * KIB);
        add_range(store, &file, 100 * KIB + 9, 0);
        do_harm(copy_path(store, &file, COPY_PART), (enum harm)harm);
        add_range(store, &file, 100 * KIB - 9, 100 * KIB + 9);
        CU_ASSERT(!opens_whole(store, &file));
        add_file(store, &file);
        CU_ASSERT(opens_whole(store, &file));
    }
}

/* A loss of power keeps the status and loses the bytes. Here the stamp is made to match instead. */
UNIT_TEST(after_a_restart_a_copy_is_read_through)
{
    const char *folder = scratch_in_memory();
    struct store *store = join_store(folder, 8 * MIB);
    struct store_original sound = original(1, 100 * KIB);
    struct store_original zeroed = original(2, 100 * KIB);
    struct stat status;
    add_file(store, &sound);
    add_file(store, &zeroed);
    chmod(copy_path(store, &zeroed, COPY_WHOLE), 0600);
    int fd = open(copy_path(store, &zeroed, COPY_WHOLE), O_RDWR);
    char *bytes = mmap(NULL, zeroed.size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    *(volatile char *)bytes = *(volatile char *)bytes;
    close(fd);
    CU_ASSERT(opens_whole(store, &zeroed) && opens_whole(store, &zeroed));
    memset(bytes, 0, 100);
    fd = store_open(store, zeroed.key, 0, &status);
    CU_ASSERT(fd >= 0); /* so only the restart can show it */
    close(fd);

    struct store *later = join_in_boot(folder, 2);
    CU_ASSERT(opens_whole(later, &sound));
    CU_ASSERT(!opens_whole(later, &zeroed));
    CU_ASSERT(store_usage(later).damaged == 1);
}

UNIT_TEST(a_lost_ledger_is_rebuilt_from_the_files)
{
    for (int harm = DELETED; harm <= ZEROED; harm++) {
        const char *folder = scratch_in_memory();
        struct store *store = join_store(folder, 16 * MIB);
        struct store_original part = original(5000, MIB);
        struct store_path ledger;
        for (uint64_t number = 0; number < 600; number++) {
            struct store_original file = original(number, 5000);
            add_file(store, &file);
        }
        add_range(store, &part, 9000, 10);
        member_path(store, STORE_LEDGER_FILE, &ledger);
        store_detach(store);
        do_harm(ledger.text, (enum harm)harm);

        store = join_store(folder, 16 * MIB);
        CU_ASSERT(read_range(store, &part, MIB, 10) == 9000);
        for (uint64_t number = 0; number < 100; number++) {
            struct store_original old = original(number, 5000);
            struct store_original new = original(number, 100);
            CU_ASSERT(opens_whole(store, &old));
            add_file(store, &new);
        }
        CU_ASSERT(store_usage(store).files == 701);
        CU_ASSERT(store_usage(store).used >= bytes_under(folder));
    }
}

UNIT_TEST(a_cleaner_may_take_every_copy_and_their_folder)
{
    struct store *store = new_store(8 * MIB);
    struct store_original file = original(1, 5000);
    struct store_path copies;
    add_file(store, &file);
    remove_tree(member_path(store, STORE_COPIES, &copies));
    CU_ASSERT(!opens_whole(store, &file));
    CU_ASSERT(add_file(store, &file) == STORE_KEPT && opens_whole(store, &file));
}

UNIT_TEST(files_of_50_kb_cost_at_most_15_percent_more)
{
    const uint64_t sizes[] = {50000, 52 * KIB + 1};
    for (size_t i = 0; i < 4; i++) {
        const char *folder = i < 2 ? scratch_on_disk() : scratch_in_memory();
        struct store *store = join_store(folder, 16 * MIB);
        struct store_original file = original(0, sizes[i % 2]);
        while (add_file(store, &file) == STORE_KEPT) {
            file.key.low++;
        }
        CU_ASSERT(file.key.low * file.size * 115 / 100 >= 16 * MIB);
        CU_ASSERT(bytes_under(folder) <= store_usage(store).used);
        CU_ASSERT(store_usage(store).used <= 16 * MIB);
        CU_ASSERT(store_usage(store).refusals[STORE_FULL] == 1);
        CU_ASSERT(!store_has_room(store, file.size) && !store_admits(store, &file, 0, file.size));

        store = join_store(folder, 4 * MIB);
        CU_ASSERT(bytes_under(folder) <= 4 * MIB && store_usage(store).files > 50);
        remove_tree(folder);
    }
}

UNIT_TEST(users_of_a_dropped_copy_keep_their_bytes)
{
    struct store *store = new_store(8 * MIB);
    struct store_original file = original(1, 20000);
    struct stat status;
    uint64_t empty = store_usage(store).used;
    add_file(store, &file);
    int fd = store_open(store, file.key, 0, &status);
    void *mapped = mmap(NULL, file.size, PROT_READ | PROT_EXEC, MAP_PRIVATE, fd, 0);
    close(fd);
    store_drop(store, file.key);
    CU_ASSERT(!opens_whole(store, &file) && store_usage(store).used == empty);
    CU_ASSERT(mapped != MAP_FAILED && are_bytes_of(&file, mapped, file.size, 0));
}

UNIT_TEST(a_path_has_the_name_asked_for_and_outlasts_eviction)
{
    const char *folder = scratch_on_disk();
    struct store *store = join_store(folder, 8 * MIB);
    struct store_original file = original(1, MIB);
    char path[STORE_PATH_MAX];
    struct stat named;
    struct stat copy;
    CU_ASSERT(!store_path(store, file.key, "libx.so.1", path));
    add_file(store, &file);
    CU_ASSERT(!store_path(store, file.key, "../libx.so.1", path));
    CU_ASSERT(store_path(store, file.key, "libx.so.1", path));
    CU_ASSERT_STRING_EQUAL(strrchr(path, '/'), "/libx.so.1");
    CU_ASSERT(stat(path, &named) == 0 && stat(copy_path(store, &file, COPY_WHOLE), &copy) == 0 &&
              named.st_ino == copy.st_ino);

    time_t start = time(NULL);
    CU_ASSERT(store_path(store, file.key, "libx.so.1", path));
    join_store(folder, MIB / 2);
    CU_ASSERT(access(path, R_OK) == 0 || time(NULL) != start);
    CU_ASSERT(store_clear(store) == 0);
    CU_ASSERT(access(copy_path(store, &file, COPY_NAMES), F_OK) != 0 && !opens_whole(store, &file));
}

UNIT_TEST(a_member_that_cannot_reach_the_folder_drops_nothing)
{
    const char *folder = scratch_on_disk();
    struct store *store = join_store(folder, MIB);
    struct store *confined = join_store(folder, 0);
    struct store_original file = original(0, 9000);
    while (add_file(store, &file) == STORE_KEPT) {
        file.key.low++;
    }
    uint64_t files = store_usage(store).files;
    confined->folder[confined->folder_length - 1] = '?'; /* as after a chroot */
    for (uint64_t request = 0; request < 4 * files; request++) {
        struct store_original held = original(request % files, 9000);
        struct store_original other = original(files + request % files, 9000);
        CU_ASSERT(!opens_whole(confined, &held) && add_file(confined, &other) != STORE_KEPT);
    }
    CU_ASSERT(store_usage(store).files == files && store_usage(store).evictions == 0);
}

static void set_limit(int resource, rlim_t soft, rlim_t *before)
{
    struct rlimit limit;
    getrlimit((__rlimit_resource_t)resource, &limit);
    *before = limit.rlim_cur;
    limit.rlim_cur = soft;
    setrlimit((__rlimit_resource_t)resource, &limit);
}

UNIT_TEST(a_limit_on_file_sizes_brings_refusals_and_no_signal)
{
    struct store *store = new_store(32 * MIB);
    struct store_original large = original(0, 9000);
    rlim_t limit = 0;
    int kept = 0;
    set_limit(RLIMIT_FSIZE, 8192, &limit);
    enum store_outcome outcome = add_file(store, &large);
    for (uint64_t number = 1; number < 400; number++) { /* the labels and the ledger outgrow it */
        struct store_original small = original(number, 100);
        kept += add_file(store, &small) == STORE_KEPT;
    }
    set_limit(RLIMIT_FSIZE, limit, &limit);
    CU_ASSERT(outcome == STORE_FILE_LIMIT);
    CU_ASSERT(kept > 100 && store_usage(store).refusals[STORE_FILE_LIMIT] == 400 - (uint64_t)kept);
}

UNIT_TEST(one_spare_descriptor_does_for_a_whole_copy)
{
    struct store *store = new_store(8 * MIB);
    struct store_original file = original(1, 9000);
    struct store_original other = original(2, 9000);
    struct stat status;
    rlim_t limit = 0;
    set_limit(RLIMIT_NOFILE, (rlim_t)lowest_free_descriptor() + 1, &limit);
    CU_ASSERT(add_file(store, &file) == STORE_KEPT);
    CU_ASSERT(add_range(store, &other, 5000, 0) == STORE_NO_DESCRIPTOR);
    int fd = store_open(store, file.key, 0, &status);
    CU_ASSERT(fd >= 0 && store_open(store, file.key, 0, &status) == -EMFILE);
    CU_ASSERT(add_file(store, &other) == STORE_NO_DESCRIPTOR);
    close(fd);
    set_limit(RLIMIT_NOFILE, limit, &limit);
    CU_ASSERT(opens_whole(store, &file) && store_usage(store).files == 1);
}

static struct store *handler_store;
static char handler_bytes[9000];
static volatile sig_atomic_t handler_count;

static void use_store(int signal)
{
    struct store_original file = original(1, sizeof handler_bytes);
    char path[STORE_PATH_MAX];
    (void)signal;
    store_add(handler_store, &file, handler_bytes, 5000, 0);
    store_add(handler_store, &file, handler_bytes + 5000, 4000, 5000);
    if (store_path(handler_store, file.key, "x", path)) {
        handler_count = (int)store_read(handler_store, file.key, handler_bytes, 9000, 0);
    }
    store_drop(handler_store, file.key);
}

static void do_nothing(int signal)
{
    (void)signal;
}

static size_t stack_taken_by(void (*handler)(int))
{
    static char stack[128 * KIB];
    memset(stack, 'x', sizeof stack);
    sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = handler, .sa_flags = SA_ONSTACK}, NULL);
    raise(SIGUSR1);
    return sizeof stack - strspn(stack, "x");
}

UNIT_TEST(a_signal_handler_needs_little_stack)
{
    handler_store = new_store(8 * MIB);
    use_store(0); /* the dynamic linker binds what it calls */
    handler_count = 0;
    CU_ASSERT(stack_taken_by(use_store) - stack_taken_by(do_nothing) < 4 * KIB);
    CU_ASSERT(handler_count == 9000);
}
