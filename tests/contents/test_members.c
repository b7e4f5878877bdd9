/* Several members at once, and members that are killed or stopped at each of their system calls. */
#include "contents/fixture.h"
#include "support/random.h"
#include "support/unit.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/ptrace.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    MEMBERS = 4
};

static void expect_success(void)
{
    int status = -1;
    CU_ASSERT(wait(&status) > 0 && status == 0);
}

/* Once the members have gone, the accounts cover the files, and clearing leaves none. */
static void expect_no_leak(struct store *store)
{
    struct store_path copies;
    store_survey(store);
    CU_ASSERT(store_usage(store).used >= bytes_under(store_folder(store)));
    store_clear(store);
    CU_ASSERT(store_usage(store).files == 0 && store->ledger.header->charged == 0);
    CU_ASSERT(bytes_under(member_path(store, STORE_COPIES, &copies)) == 0);
}

UNIT_TEST(members_that_add_neighbouring_ranges_make_one_whole)
{
    const char *folder = scratch_on_disk();
    const uint64_t record = 5003;
    for (uint64_t member = 0; member < MEMBERS; member++) {
        if (fork() == 0) {
            struct store *store = join_store(folder, 64 * MIB); /* they also make it at once */
            for (uint64_t number = 0; number < 20; number++) {
                struct store_original file = original(number, 100 * record);
                struct store_original same = original(number, 30000);
                for (uint64_t at = member * record; at < file.size; at += MEMBERS * record) {
                    CHECK(add_range(store, &file, record, at) == STORE_KEPT);
                }
                add_file(store, &same);
            }
            _exit(0);
        }
    }
    for (int member = 0; member < MEMBERS; member++) {
        expect_success();
    }
    struct store *store = join_store(folder, 0);
    for (uint64_t number = 0; number < 20; number++) {
        struct store_original file = original(number, 100 * record);
        struct store_original same = original(number, 30000);
        CU_ASSERT(opens_whole(store, &file));
        CU_ASSERT(opens_whole(store, &same));
    }
    CU_ASSERT(store_usage(store).damaged == 0);
    CU_ASSERT(store_usage(store).used < 20 * (100 * record + 30000) * 115 / 100);
    expect_no_leak(store);
}

static void act_at_random(struct store *store, struct random *random, uint64_t first)
{
    uint64_t number = first + random_below(random, 24);
    struct store_original file = original(number, 1 + number % 24 * 9973);
    uint64_t offset = random_below(random, file.size);
    uint64_t length = 1 + random_below(random, file.size - offset);
    switch (random_below(random, 12)) {
    case 0:
        store_drop(store, file.key);
        break;
    case 1:
    case 2:
        add_file(store, &file);
        break;
    case 3:
    case 4:
    case 5:
    case 6:
        add_range(store, &file, length, offset);
        break;
    default:
        read_range(store, &file, length, offset);
        opens_whole(store, &file);
    }
}

UNIT_TEST(a_crowd_that_is_killed_and_cleared_is_served_no_wrong_byte)
{
    struct store *store = join_store(scratch_in_memory(), MIB);
    struct random random = {1};
    for (uint64_t round = 0; round < 20; round++) {
        pid_t members[MEMBERS];
        for (uint64_t i = 0; i < MEMBERS; i++) {
            if ((members[i] = fork()) == 0) {
                struct random own = {round * MEMBERS + i + 2};
                for (;;) {
                    act_at_random(store, &own, round * 8);
                }
            }
        }
        for (int step = 0; step < 300; step++) {
            act_at_random(store, &random, round * 8);
        }
        if (round % 4 == 0) {
            store_clear(store);
        }
        for (int i = 0; i < MEMBERS; i++) {
            int status = 0;
            kill(members[i], SIGKILL);
            CU_ASSERT(waitpid(members[i], &status, 0) > 0 && WTERMSIG(status) == SIGKILL);
        }
    }
    CU_ASSERT(store_usage(store).evictions > 0);
    expect_no_leak(store);
}

static pid_t start_traced(void (*work)(struct store *), struct store *store)
{
    int status = 0;
    pid_t child = fork();
    if (child == 0) {
        if (ptrace(PTRACE_TRACEME, 0, NULL, NULL) != 0) {
            _exit(1);
        }
        kill(getpid(), SIGSTOP);
        work(store);
        _exit(0);
    }
    if (waitpid(child, &status, 0) < 0 || !WIFSTOPPED(status)) {
        skip("cannot trace a child here");
    }
    return child;
}

/* To the next entry to a system call, or return from one. False once it has ended well. */
static bool step(pid_t child)
{
    int status = 0;
    ptrace(PTRACE_SYSCALL, child, NULL, NULL);
    waitpid(child, &status, 0);
    CHECK(status == 0 || (WIFSTOPPED(status) && WSTOPSIG(status) == SIGTRAP));
    return status != 0;
}

static const struct store_original small = {{1, 1}, 9000, "/small"};
static const struct store_original large = {{2, 2}, 20000, "/large"};

static void add_both(struct store *store)
{
    add_file(store, &small);
    add_range(store, &large, 9000, 11000);
    add_range(store, &large, 11000, 0);
}

static void read_both(struct store *store)
{
    opens_whole(store, &small);
    opens_whole(store, &large);
    read_range(store, &large, 20000, 11000);
    read_range(store, &large, 20000, 0);
}

static void live_a_life(struct store *store)
{
    add_both(store);
    read_both(store);
    store_drop(store, small.key);
    store_drop(store, large.key);
}

static void expect_service(struct store *store)
{
    /* The first round may only find out what is wrong. */
    for (int round = 0; round < 2; round++) {
        read_both(store);
        add_both(store);
    }
    CU_ASSERT(opens_whole(store, &small) && opens_whole(store, &large));
}

enum fate {
    KILLED,
    OVERTAKEN,
    EVICTED,
    EVICTED_AND_BEGUN_AGAIN,
    FATES,
};

UNIT_TEST(a_member_may_be_killed_or_stopped_at_any_system_call)
{
    struct store *store = join_store(scratch_in_memory(), MIB);
    for (int fate = 0; fate < FATES; fate++) {
        bool is_running = true;
        for (int steps = 0; is_running; steps += 2) {
            pid_t child = start_traced(live_a_life, store);
            for (int i = 0; is_running && i < steps; i++) {
                is_running = step(child);
            }
            read_both(store);
            if (fate == OVERTAKEN) {
                expect_service(store);
            } else if (fate != KILLED) {
                store_clear(store);
            }
            if (fate == EVICTED_AND_BEGUN_AGAIN) {
                add_range(store, &small, 1000, 8000);
                add_range(store, &large, 1000, 19000);
            }
            if (is_running && fate == KILLED) {
                kill(child, SIGKILL);
                waitpid(child, NULL, 0);
            }
            for (int i = 0; is_running && fate != KILLED && step(child); i++) {
                if (i < 16) {
                    read_both(store);
                }
            }
            expect_service(store);
            expect_no_leak(store);
        }
    }
}

static void open_small(struct store *store)
{
    struct stat status;
    CHECK(store_holds(store, small.key) == STORE_WHOLE);
    CHECK(store_open(store, small.key, 0, &status) >= 0);
}

static void ask_for_absent(struct store *store)
{
    struct stat status;
    CHECK(store_holds(store, large.key) == STORE_NOTHING);
    CHECK(store_open(store, large.key, 0, &status) < 0);
}

static int count_system_calls(void (*work)(struct store *), struct store *store)
{
    int steps = 0;
    for (pid_t child = start_traced(work, store); step(child);) {
        steps++;
    }
    return steps / 2;
}

UNIT_TEST(a_hit_takes_two_system_calls_and_a_miss_none)
{
    struct store *store = join_store(scratch_on_disk(), MIB);
    add_file(store, &small);
    CU_ASSERT(count_system_calls(open_small, store) == 2);
    CU_ASSERT(count_system_calls(ask_for_absent, store) == 0);
}
