/* Start-up. Until it has ended, and for good if it fails, every wrapper passes through. */
#include "cache/address_space.h"
#include "cache/bounds.h"
#include "runtime/forks.h"
#include "runtime/memo.h"
#include "runtime/module.h"
#include "runtime/profiling.h"
#include "runtime/random.h"
#include "runtime/say.h"
#include "runtime/store_index.h"
#include "store/joining.h"

#include <errno.h>
#include <inttypes.h>
#include <pthread.h>
#include <sys/auxv.h>
#include <unistd.h>

enum {
    INDEX_BYTES_PER_ENTRY = 96
};

struct options settings;
struct selection selection;
char **program_arguments;
struct text start_error;

/* For a line that is no reason to stop. */
static void say_and_go_on(void)
{
    if (start_error.length) {
        say("%s", start_error.bytes);
        start_error = text_over(start_error.bytes, start_error.capacity);
    }
}

static bool read_settings(void)
{
    for (char **entry = environ; entry && *entry; entry++) {
        if (options_is_unknown(*entry, &start_error)) {
            say_and_go_on();
        }
    }
    if (!profiling_start(&settings, &start_error) &&
        !options_read(&settings, environ, &start_error)) {
        return false;
    }
    if (!settings.seed_given) {
        settings.table.seed = random_word();
    }
    return true;
}

/*
 * Under a limit on address space, a smaller table that the policy can run. Entries that were asked
 * for may be meant for small values, so there the index may take a quarter as much again.
 */
static void fit_private_table(struct sacache_config *config)
{
    uint64_t entry_cost = settings.given.entries ? UINT64_C(4) * INDEX_BYTES_PER_ENTRY
                                                 : INDEX_BYTES_PER_ENTRY + config->entry_size;
    uint64_t sets = address_space_for_private() / entry_cost / config->ways;
    if (sets >= config->entries / config->ways) {
        return;
    }
    uint64_t entries = larger(sets, 1) * config->ways;
    if (!address_space_has_shared && (settings.given.entries || settings.memory)) {
        say("the table has only %" PRIu64
            " entries, to leave the program its address space under ulimit -v or -d",
            entries);
    }
    config->entries = entries;
    config->rehash_period = quantity_period_misses(settings.period, entries);
}

static bool make_tables(void)
{
    disk_store = joining_attach_store(&settings, store_index(), &start_error);
    say_and_go_on();
    struct sacache *shared = joining_open_table(&settings, disk_store, &start_error);
    say_and_go_on();
    address_space_has_shared = shared != NULL;
    fit_private_table(&settings.table);
    memo_table = table_create_private(&settings.table, settings.policy);
    if (!memo_table) {
        text_add(&start_error, "no memory for a table of %" PRIu64 " entries",
                 settings.table.entries);
        return false;
    }
    memo_main_table = shared ? shared : memo_table;
    settings.table = memo_main_table->config;
    settings.policy = memo_main_table->policy;
    return true;
}

static bool start_caching(void)
{
    if (!selection_parse(&selection, settings.functions, &start_error) || !make_tables()) {
        return false;
    }
    memo_select();
    pthread_atfork(NULL, NULL, forks_enter_child);
    for (const struct module *module = MODULES_BEGIN; module < MODULES_END; module++) {
        if (module->start) {
            module->start();
        }
        if (start_error.length) {
            return false;
        }
    }
    if (memo_counting || settings.verify || strcmp(settings.functions, "read") != 0) {
        say_remember_stderr();
    }
    memo_turn_on();
    return true;
}

/* glibc passes a constructor the same arguments as main. */
__attribute__((constructor)) static void start(int argument_count, char **arguments)
{
    (void)argument_count;
    program_arguments = arguments;
    int saved_errno = errno;
    char message[2000];
    start_error = TEXT_OVER(message);
    /* The test that secure_getenv makes. A privileged host gets no cache at all. */
    if (!getauxval(AT_SECURE) && (!read_settings() || (!settings.disable && !start_caching()))) {
        say("%s; running uncached", message);
    }
    start_error.bytes = NULL;
    errno = saved_errno;
}
