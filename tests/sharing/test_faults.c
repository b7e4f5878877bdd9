/* A shared table whose members are killed, are stopped, or scribble on it. */
#include "cache/rehash.h"
#include "cache/shared/item.h"
#include "sharing/fixture.h"
#include "support/random.h"
#include "support/unit.h"

#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    VICTIMS = 3000,
    SLEEPERS = 16,
};

static struct sacache *create(struct sacache_config config, uint64_t memory)
{
    struct share_ticket ticket;
    struct share_request request = {.config = config, .memory = memory, .insists_on_seed = true};
    struct sacache *table = share_create_unnamed(&request, &ticket, &fixture_result);
    if (!table) {
        printf("skipped: no System V shared memory\n");
        exit(77);
    }
    return table;
}

/* Half of a table of 2 MiB hits again after a few passes. */
static bool recovers(struct sacache *table)
{
    uint64_t hits = 0;
    for (int pass = 0; pass < 8; pass++) {
        hits = fixture_request(table, 1000000, 1000) + fixture_request(table, 2 * FIRST_BLOCK, 150);
    }
    return hits >= 1150 * 98 / 100;
}

static uint8_t *begin_write(struct sacache *table, struct claim *claim)
{
    ring_position position = 0;
    return ring_append(&table->share->ring, BLOCK, &position, claim);
}

static uint64_t claimed_segments(struct sacache *table)
{
    const struct ring *ring = &table->share->ring;
    uint64_t claimed = 0;
    for (uint64_t segment = 0; segment < ring->segment_count; segment++) {
        claimed += claims_include(&ring->claims, segment);
    }
    return claimed;
}

/* It fills a block, gets the signal before it has finished, and succeeds if the block is intact. */
static pid_t interrupt_a_writer(struct sacache *table, int signal_number)
{
    pid_t child = fixture_fork();
    if (child == 0) {
        uint8_t mine[BLOCK];
        struct claim claim;
        uint8_t *bytes = begin_write(table, &claim);
        memcpy(bytes, memset(mine, 0xa5, BLOCK), BLOCK);
        raise(signal_number);
        bool is_intact = memcmp(bytes, mine, BLOCK) == 0;
        claim_drop(&claim);
        _exit(!is_intact);
    }
    int status = 0;
    waitpid(child, &status, WUNTRACED);
    CU_ASSERT_EQUAL(WIFSTOPPED(status) ? WSTOPSIG(status) : WTERMSIG(status), signal_number);
    return child;
}

static bool wakes_and_succeeds(pid_t sleeper)
{
    return !sleeper || (kill(sleeper, SIGCONT) == 0 && fixture_succeeded(sleeper));
}

UNIT_TEST(the_memory_of_a_stopped_writer_goes_to_no_other_until_it_has_finished)
{
    static const uint8_t zeros[BLOCK];
    struct sacache *table = create((struct sacache_config){0}, 2 * MIB);
    struct claim claim;
    uint8_t *bytes = begin_write(table, &claim);
    fixture_request(table, FIRST_BLOCK, 10000);
    CU_ASSERT(share_usage(table).bytes_dropped > 30 * MIB && memcmp(bytes, zeros, BLOCK) == 0);
    claim_drop(&claim);
    fixture_request(table, FIRST_BLOCK, 1000);
    CU_ASSERT(memcmp(bytes, zeros, BLOCK) != 0);
    table_destroy(table);
}

UNIT_TEST(stopped_writers_keep_their_memory_even_if_that_is_all_there_is)
{
    struct sacache *table = create((struct sacache_config){0}, 2 * MIB);
    pid_t sleepers[CLAIMS_MAX] = {0};
    uint64_t count = 0;
    while (claimed_segments(table) < table->share->ring.segment_count && count < CLAIMS_MAX) {
        sleepers[count++] = interrupt_a_writer(table, SIGSTOP);
        for (uint64_t i = 0; i < table->share->ring.segment_size / BLOCK - 1; i++) {
            fixture_put(table, FIRST_BLOCK + i);
        }
    }
    CU_ASSERT_EQUAL(claimed_segments(table), table->share->ring.segment_count);
    fixture_request(table, FIRST_BLOCK, 100);
    CU_ASSERT_EQUAL(fixture_put(table, FIRST_BLOCK), SACACHE_NO_MEMORY);
    while (count > 0) {
        CU_ASSERT(wakes_and_succeeds(sleepers[--count]));
    }
    CU_ASSERT(recovers(table));
    table_destroy(table);
}

UNIT_TEST(killed_writers_cost_no_memory_whether_they_ran_or_were_stopped)
{
    struct sacache *table = create((struct sacache_config){0}, 2 * MIB);
    for (int i = 0; i < 4 * CLAIMS_MAX; i++) {
        pid_t writer = interrupt_a_writer(table, i % 2 ? SIGSTOP : SIGKILL);
        if (i % 2) {
            CU_ASSERT_EQUAL(claimed_segments(table), 1);
            kill(writer, SIGKILL);
            waitpid(writer, NULL, 0);
        }
        CU_ASSERT_EQUAL_FATAL(claimed_segments(table), 0);
    }
    CU_ASSERT(recovers(table));
    table_destroy(table);
}

UNIT_TEST(a_death_that_the_kernel_does_not_mark_costs_one_segment)
{
    struct sacache *table = create((struct sacache_config){0}, 2 * MIB);
    table->share->ring.claims.list_offset = 0;
    interrupt_a_writer(table, SIGKILL);
    CU_ASSERT(recovers(table));
    CU_ASSERT_EQUAL(claimed_segments(table), 1);
    table_destroy(table);
}

/* Process 1 of a container of its own, in mid-write. It ends with the child that is returned. */
static pid_t start_contained_writer(struct sacache *table, int *lifeline)
{
    int ends[2];
    char word = 0;
    CU_ASSERT_EQUAL_FATAL(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
    pid_t keeper = fixture_fork();
    if (keeper == 0) {
        struct claim claim;
        if (unshare(CLONE_NEWUSER | CLONE_NEWPID) == 0 && fork() == 0 && getpid() == 1 &&
            prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && begin_write(table, &claim) &&
            write(ends[1], "", 1) == 1) {
            pause();
        }
        close(ends[1]);
        _exit(wait(NULL) < 0);
    }
    close(ends[1]);
    *lifeline = ends[0];
    return read(ends[0], &word, 1) == 1 ? keeper : 0;
}

static void kill_contained_writer(pid_t keeper, int lifeline)
{
    char word = 0;
    kill(keeper, SIGKILL);
    CU_ASSERT(read(lifeline, &word, 1) == 0 && !fixture_succeeded(keeper));
    close(lifeline);
}

UNIT_TEST(of_two_writers_with_one_process_id_only_the_dead_one_loses_its_claim)
{
    struct sacache *table = create((struct sacache_config){0}, 2 * MIB);
    const struct claims *claims = &table->share->ring.claims;
    int lifelines[2];
    pid_t first = start_contained_writer(table, &lifelines[0]);
    if (first) {
        fixture_request(table, FIRST_BLOCK, 100);
        pid_t second = start_contained_writer(table, &lifelines[1]);
        CU_ASSERT_FATAL(second && claimed_segments(table) == 2);
        kill_contained_writer(second, lifelines[1]);
        CU_ASSERT(claimed_segments(table) == 1 && claims_include(claims, 0));
        kill_contained_writer(first, lifelines[0]);
        CU_ASSERT_EQUAL(claimed_segments(table), 0);
    } else {
        printf("not tried: it takes user namespaces; ");
    }
    table_destroy(table);
}

static void *leave_a_write_unfinished(void *table)
{
    struct claim claim;
    return begin_write(table, &claim);
}

UNIT_TEST(a_claim_ends_with_its_thread)
{
    struct sacache *table = create((struct sacache_config){0}, 2 * MIB);
    pthread_t thread;
    void *bytes = NULL;
    pthread_create(&thread, NULL, leave_a_write_unfinished, table);
    pthread_join(thread, &bytes);
    CU_ASSERT(bytes && claimed_segments(table) == 0);
    table_destroy(table);
}

UNIT_TEST(the_hosts_robust_mutex_still_tells_of_a_death_in_mid_write)
{
    struct sacache *table = create((struct sacache_config){0}, 2 * MIB);
    pthread_mutex_t *mutex = mmap(NULL, sizeof(pthread_mutex_t), PROT_READ | PROT_WRITE,
                                  MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    pthread_mutexattr_t robust;
    pthread_mutexattr_init(&robust);
    pthread_mutexattr_setpshared(&robust, PTHREAD_PROCESS_SHARED);
    pthread_mutexattr_setrobust(&robust, PTHREAD_MUTEX_ROBUST);
    pthread_mutex_init(mutex, &robust);
    pid_t child = fixture_fork();
    if (child == 0) {
        pthread_mutex_lock(mutex);
        _exit(fixture_put(table, 0) != SACACHE_OK || !leave_a_write_unfinished(table));
    }
    CU_ASSERT(fixture_succeeded(child) && claimed_segments(table) == 0);
    CU_ASSERT_EQUAL(pthread_mutex_trylock(mutex), EOWNERDEAD);
    pthread_mutex_unlock(mutex);
    table_destroy(table);
}

UNIT_TEST(unfinished_writes_are_bounded_in_number_and_hits_go_on)
{
    struct sacache *table = create((struct sacache_config){0}, 8 * MIB);
    struct claim claims[CLAIMS_MAX];
    fixture_put(table, 0);
    for (int i = 0; i < CLAIMS_MAX; i++) {
        CU_ASSERT_PTR_NOT_NULL_FATAL(begin_write(table, &claims[i]));
    }
    CU_ASSERT_EQUAL(fixture_put(table, 1), SACACHE_NO_MEMORY);
    CU_ASSERT_EQUAL(fixture_get(table, 0), ANSWER_HIT);
    for (int i = CLAIMS_MAX; i-- > 0;) {
        claim_drop(&claims[i]);
        CU_ASSERT_EQUAL(fixture_put(table, 1), SACACHE_OK);
    }
    table_destroy(table);
}

UNIT_TEST(a_stopped_writer_loses_its_set_and_cannot_bring_back_an_old_value)
{
    struct sacache *table = create((struct sacache_config){.entries = 4, .ways = 4}, MIB);
    struct table_event event;
    struct locked_sets hold;
    char value = 0;
    struct excerpt whole = {&value, 0, 1};
    table_put(table, "k", 1, "1", 1, &event);
    CU_ASSERT_FATAL(rehash_lock(table, event.fingerprint, &hold));
    struct item old = item_in(set_slot(table, 0, 0), hold.generation_now);

    CU_ASSERT(table_get(table, "k", 1, &whole, &event) && value == '1');
    for (int i = 0; i < LEASE_REFUSALS_MAX; i++) {
        CU_ASSERT_EQUAL(table_put(table, "k", 1, "2", 1, &event), SACACHE_BUSY);
    }
    CU_ASSERT_EQUAL(table_put(table, "k", 1, "2", 1, &event), SACACHE_OK);
    CU_ASSERT(table_get(table, "k", 1, &whole, &event) && value == '2');
    CU_ASSERT_EQUAL(share_count_takeovers(table), 1);

    /* It wakes, while another has the set. Its stores may mix with the other's in any way. */
    struct locked_sets other;
    CU_ASSERT_FATAL(rehash_lock(table, event.fingerprint, &other));
    item_publish(set_slot(table, 0, 0), &old, hold.now.epoch, hold.generation_now);
    CU_ASSERT(!table_get(table, "k", 1, &whole, &event));
    set_slot(table, 0, 0)->shared.generation = other.generation_now;
    CU_ASSERT(!table_get(table, "k", 1, &whole, &event));
    rehash_unlock(table, &hold);
    CU_ASSERT_EQUAL(table_put(table, "k", 1, "3", 1, &event), SACACHE_BUSY);
    rehash_unlock(table, &other);
    CU_ASSERT_EQUAL(table_put(table, "k", 1, "3", 1, &event), SACACHE_OK);
    CU_ASSERT(table_get(table, "k", 1, &whole, &event) && value == '3');
    table_destroy(table);
}

static volatile sig_atomic_t woke;

static void stop_now(int number)
{
    (void)number;
    raise(SIGSTOP);
    woke = true;
}

static void die_now(int number)
{
    (void)number;
    raise(SIGKILL);
}

static void churn(struct sacache *table, struct random *random)
{
    fixture_put(table, FIRST_BLOCK + random_below(random, 1000));
    for (int i = 0; i < 4; i++) {
        fixture_put(table, random_below(random, 5000));
    }
    fixture_request(table, random_below(random, 5000), 1);
    fixture_request(table, FIRST_BLOCK + random_below(random, 1000), 1);
}

/* Its own timer strikes it, which finds it in mid-write however busy the machine is. */
static pid_t start_victim(struct sacache *table, uint64_t seed, void (*fate)(int))
{
    pid_t child = fixture_fork();
    if (child == 0) {
        struct random random = {seed};
        signal(SIGALRM, fate);
        setitimer(ITIMER_REAL,
                  &(struct itimerval){.it_value.tv_usec = 50 + (long)random_below(&random, 300)},
                  NULL);
        while (!woke) {
            churn(table, &random);
        }
        _exit(0);
    }
    return child;
}

UNIT_TEST(thousands_are_killed_or_stopped_in_mid_write)
{
    struct sacache *table = create((struct sacache_config){.rehash_period = 20000}, 2 * MIB);
    struct random random = {1};
    pid_t sleepers[SLEEPERS] = {0};
    int failures = 0;
    for (int i = 0; i < VICTIMS; i++) {
        pid_t victim = start_victim(table, random_next(&random), i % 2 ? stop_now : die_now);
        int status = 0;
        churn(table, &random);
        waitpid(victim, &status, WUNTRACED);
        if (WIFSTOPPED(status)) {
            pid_t *bed = &sleepers[random_below(&random, SLEEPERS)];
            failures += !wakes_and_succeeds(*bed);
            *bed = victim;
        } else {
            failures += !WIFSIGNALED(status) || WTERMSIG(status) != SIGKILL;
        }
    }
    printf("%lu sets taken over, %lu segments passed over; ", share_count_takeovers(table),
           (uint64_t)table->share->header->ring.skipped);
    CU_ASSERT(share_count_takeovers(table) > 20 && table->share->header->ring.skipped > 20);
    CU_ASSERT(recovers(table));
    for (int i = 0; i < SLEEPERS; i++) {
        failures += !wakes_and_succeeds(sleepers[i]);
    }
    CU_ASSERT_EQUAL(failures, 0);
    CU_ASSERT_EQUAL(claimed_segments(table), 0);
    CU_ASSERT(recovers(table));
    table_destroy(table);
}

UNIT_TEST(a_flipped_bit_anywhere_in_a_record_is_a_miss_and_a_put_mends_it)
{
    struct sacache *table = create((struct sacache_config){0}, 8 * MIB);
    uint8_t *record = table->share->ring.bytes;
    int served = 0;
    /* This one is asked for in part, and the next whole. */
    for (uint64_t number = FIRST_BLOCK; number < FIRST_BLOCK + 2; number++) {
        fixture_put(table, number);
        for (size_t at = 0; at < 16 + BLOCK; at++, record++) {
            *record ^= (uint8_t)(1 << at % 8);
            served += fixture_get(table, number) != ANSWER_MISS;
            *record ^= (uint8_t)(1 << at % 8);
        }
        CU_ASSERT_EQUAL(fixture_get(table, number), ANSWER_HIT);
    }
    CU_ASSERT_EQUAL(served, 0);
    record[-1] ^= 1;
    CU_ASSERT_EQUAL(fixture_request(table, FIRST_BLOCK + 1, 1), 0);
    CU_ASSERT_EQUAL(fixture_request(table, FIRST_BLOCK + 1, 1), 1);
    table_destroy(table);
}

static void scribble(struct sacache *table, struct random *random)
{
    const struct share_layout *at = &table->share->layout;
    const uint64_t parts[][2] = {
        {0, sizeof(struct share_header)},
        {at->leases, at->rows},
        {at->rows, at->segments},
        {at->segments, at->set_counters},
        {at->slots, at->ring},
        {at->ring, table->share->params.size},
    };
    const uint64_t *part = parts[random_below(random, sizeof parts / sizeof *parts)];
    uint8_t *bytes = (uint8_t *)table->share->header;
    uint64_t start = part[0] + random_below(random, part[1] - part[0]);
    uint64_t end = start + (UINT64_C(1) << random_below(random, 14));
    uint64_t kind = random_below(random, 4);
    for (uint64_t i = start; i < end && i < part[1]; i++) {
        uint8_t choices[] = {0, 0xff, (uint8_t)random_next(random),
                             bytes[i + 64 < part[1] ? i + 64 : i]};
        bytes[i] = choices[kind];
    }
}

UNIT_TEST(after_scribbling_anywhere_nothing_crashes_hangs_or_is_wrong)
{
    for (uint64_t seed = 0; seed < 24; seed++) {
        struct share_ticket ticket;
        struct share_request request = {.config = {.ways = seed % 3 ? 64 : 21,
                                                   .rehash_period = seed % 4 ? 0 : 5000,
                                                   .seed = seed},
                                        .memory = 2 * MIB,
                                        .policy = (enum sacache_policy)(seed % 3),
                                        .insists_on_seed = true};
        struct sacache *table = share_create_unnamed(&request, &ticket, &fixture_result);
        struct random random = {seed};
        for (int round = 0; round < 4000; round++) {
            churn(table, &random);
            if (round % 8 == 0) {
                scribble(table, &random);
            }
        }
        CU_ASSERT(share_count_entries(table) <= table->config.entries);
        for (int round = 0; round < 4000; round++) {
            churn(table, &random);
        }
        CU_ASSERT(recovers(table));
        table_destroy(table);
    }
}
