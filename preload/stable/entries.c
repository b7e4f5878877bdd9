/* The way from stable folders to the table and the counters. */
#include "stable/entries.h"

#include "runtime/lazy.h"
#include "runtime/module.h"
#include "runtime/profiling.h"
#include "runtime/say.h"
#include "runtime/store_index.h"

enum {
    TWINS = BUILTIN_realpath + 1 /* the `read` and `stat` groups come first */
};

LARGE struct memo_function stable_open, stable_fopen, stable_opendir;

/* For builtins that are not selected, and must stay off outside stable folders. */
LARGE struct memo_function stable_twins[TWINS];

static atomic_bool mismatched;

bool entry_get_part(struct entry_key key, const struct excerpt *excerpt, size_t *size)
{
    return memo_get(&stable_requests, &key, sizeof key, excerpt, size);
}

bool entry_get(struct entry_key key, void *to, size_t size)
{
    size_t found = 0;
    return entry_get_part(key, &(struct excerpt){to, 0, size}, &found) && found == size;
}

enum outcome entry_put(struct entry_key key, const void *value, size_t size)
{
    return memo_put(&stable_requests, &key, sizeof key, value, size);
}

static size_t block_at(size_t done, size_t size)
{
    return size - done < settings.table.entry_size ? size - done : settings.table.entry_size;
}

bool entry_get_blocks(struct entry_key key, char *to, size_t size)
{
    for (size_t done = 0; done < size; done += settings.table.entry_size, key.index++) {
        if (!entry_get(key, to + done, block_at(done, size))) {
            return false;
        }
    }
    return true;
}

enum outcome entry_put_blocks(struct entry_key key, const char *bytes, size_t size)
{
    enum outcome worst = OUTCOME_MISS;
    for (size_t done = 0; done < size; done += settings.table.entry_size, key.index++) {
        enum outcome outcome = entry_put(key, bytes + done, block_at(done, size));
        worst = outcome > worst ? outcome : worst;
    }
    return worst;
}

struct memo_function *stable_function(struct memo_function *builtin)
{
    return builtin->name ? builtin : &stable_twins[builtin - memo_builtins];
}

static void enlist(struct memo_function *function, const char *name)
{
    memo_register(function, name, false);
    function->table = memo_main_table;
}

void entries_start(void)
{
    for (enum builtin each = 0; (int)each < TWINS; each++) {
        if (!selection.selected[each]) {
            enlist(&stable_twins[each], catalog_name(each));
        }
    }
    enlist(&stable_open, "open");
    enlist(&stable_fopen, "fopen");
    enlist(&stable_opendir, "opendir");
    enlist(&stable_requests, "stable");
    if (profiling_is_on()) {
        stable_requests.table = profiling_join_table();
    }
}

void entries_mismatch(const struct memo_function *function, const char *path)
{
    if (profiling_is_on()) {
        return;
    }
    /* A check would not do: the stamps may have hidden the change. */
    trust.counters->discredited = change_counters_tick(trust.counters);
    invalidation_doubt_all(trust.counters);
    if (!atomic_exchange(&mismatched, true)) {
        say("SACACHE_VERIFY: %.1000s is not stable: %s gave a result other than the remembered "
            "one. This process no longer caches stable folders",
            path, function->name);
    }
}

bool entries_are_on(void)
{
    return stable_requests.state == MEMO_ON;
}

enum outcome entries_usable(void)
{
    return mismatched ? BYPASS_MISMATCH : OUTCOME_HIT;
}

bool statuses_agree(const struct stat *one, const struct stat *other)
{
    struct stat blurred = *one;
    blurred.st_atim = other->st_atim;
    blurred.st_blocks = other->st_blocks;
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): the kernel clears the padding */
    return memcmp(&blurred, other, sizeof blurred) == 0;
}
