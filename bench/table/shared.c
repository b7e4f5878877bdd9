/*
 * What sharing costs: joining a table beside making a private one, and a hit beside a private hit.
 */
#include "cache/geometry.h"
#include "cache/shared/share.h"
#include "support/random.h"
#include "support/row.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    KEYS = 4096,
    HITS = 200000,
    BLOCK = 4096,
};

static char name[32];
static struct share_ticket ticket;
static struct sacache *private_table;
static struct sacache *shared_table;
static const struct share_request request;
static struct share_result result;

static struct sacache *make_private(void)
{
    struct sacache_config config = {0};
    return geometry_complete(&config, SACACHE_POLICY_LRU)
               ? table_create_private(&config, SACACHE_POLICY_LRU)
               : NULL;
}

static struct sacache *join_named(void)
{
    return share_open(SHARE_DEFAULT_PARENT, name, &request, &result);
}

static struct sacache *join_unnamed(void)
{
    return share_join_unnamed(ticket, &request, &result);
}

/* In a new process, so that it pays for its page faults. */
static double time_start(struct sacache *(*start)(void))
{
    int ends[2];
    double time = 0;
    if (pipe(ends) != 0) {
        abort();
    }
    if (fork() == 0) {
        row_clock();
        double began = row_clock();
        bool started = start() != NULL;
        time = row_clock() - began;
        _exit(!started || write(ends[1], &time, sizeof time) < 0);
    }
    close(ends[1]);
    if (read(ends[0], &time, sizeof time) != sizeof time) {
        abort();
    }
    close(ends[0]);
    wait(NULL);
    return time;
}

static double start_private(void *context)
{
    (void)context;
    return time_start(make_private);
}

static double start_shared(void *is_named)
{
    return time_start(*(bool *)is_named ? join_named : join_unnamed);
}

static double time_hits(struct sacache *table, size_t size)
{
    static char value[BLOCK];
    struct random random = {1};
    struct table_event event;
    double began = row_clock();
    for (int i = 0; i < HITS; i++) {
        uint64_t key[] = {size, random_below(&random, KEYS)};
        if (!table_get(table, key, sizeof key, &(struct excerpt){value, 0, size}, &event)) {
            table_put(table, key, sizeof key, value, size, &event);
        }
    }
    return (row_clock() - began) / HITS;
}

static double hit_private(void *size)
{
    return time_hits(private_table, *(size_t *)size);
}

static double hit_shared(void *size)
{
    return time_hits(shared_table, *(size_t *)size);
}

int main(void)
{
    snprintf(name, sizeof name, "bench-%d", getpid());
    private_table = make_private();
    shared_table = share_create_unnamed(&request, &ticket, &result);
    if (!private_table || !shared_table || !join_named()) {
        fputs("cannot make the tables\n", stderr);
        return EXIT_FAILURE;
    }
    const char *making = "making a private table";
    row_measure(&(struct row){"Joining a named table", making, "<=", "", 101}, start_private,
                start_shared, &(bool){true});
    share_remove(SHARE_DEFAULT_PARENT, name, &result);
    row_measure(&(struct row){"Joining a run's table", making, "<=", "", 101}, start_private,
                start_shared, &(bool){false});
    row_measure(&(struct row){"A shared hit of 200 bytes", "a private one", "<=", "", 5},
                hit_private, hit_shared, &(size_t){200});
    row_measure(&(struct row){"A shared hit of 4 KiB", "a private one", "<=", "", 5}, hit_private,
                hit_shared, &(size_t){BLOCK});
    return EXIT_SUCCESS;
}
