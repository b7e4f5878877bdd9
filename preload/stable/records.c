/* The way from stable folders to the table and the counters. */
#include "stable/records.h"

#include "cache/shared/share.h"
#include "runtime/lazy.h"
#include "runtime/module.h"
#include "runtime/say.h"
#include "stable/kept_copies.h"

enum {
    TWINS = BUILTIN_realpath + 1 /* the `read` and `stat` groups come first */
};

LARGE struct memo_function stable_open, stable_fopen, stable_opendir;

/* For builtins that are not selected, and must stay off outside stable folders. */
LARGE struct memo_function stable_twins[TWINS];

/* One record serves many functions, so a trace has all the requests under this one. */
LARGE struct memo_function stable_requests;

static atomic_bool mismatched;

bool record_get_part(const struct record_key *key, const struct excerpt *excerpt, size_t *size)
{
    return memo_get(&stable_requests, key, sizeof *key, excerpt, size);
}

bool record_get(const struct record_key *key, void *to, size_t size)
{
    size_t found = 0;
    return record_get_part(key, &(struct excerpt){to, 0, size}, &found) && found == size;
}

enum outcome record_put(const struct record_key *key, const void *value, size_t size)
{
    enum outcome outcome = memo_put(&stable_requests, key, sizeof *key, value, size);
    kept_copies_give_way();
    return outcome;
}

void record_put_entry(const struct node *node)
{
    struct record_key key = record_key(RECORD_ENTRY, node, 0);
    record_put(&key, &node->entry, sizeof node->entry);
}

static size_t block_at(size_t done, size_t size)
{
    return size - done < settings.table.entry_size ? size - done : settings.table.entry_size;
}

bool record_get_blocks(struct record_key key, char *to, size_t size)
{
    for (size_t done = 0; done < size; done += settings.table.entry_size, key.index++) {
        if (!record_get(&key, to + done, block_at(done, size))) {
            return false;
        }
    }
    return true;
}

enum outcome record_put_blocks(struct record_key key, const char *bytes, size_t size)
{
    enum outcome worst = OUTCOME_MISS;
    for (size_t done = 0; done < size; done += settings.table.entry_size, key.index++) {
        enum outcome outcome = record_put(&key, bytes + done, block_at(done, size));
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

void records_start(void)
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
}

void records_mismatch(const struct memo_function *function, const char *path)
{
    subject_outdate(SUBJECT_EVERYTHING);
    if (!atomic_exchange(&mismatched, true)) {
        say("SACACHE_VERIFY: %.1000s is not stable: %s gave a result other than the remembered "
            "one. This process no longer caches stable folders",
            path, function->name);
    }
}

bool records_are_on(void)
{
    return stable_requests.state == MEMO_ON;
}

/* Whoever starts after `sacache share clear` announces changes in another table. */
enum outcome records_usable(void)
{
    if (mismatched) {
        return BYPASS_MISMATCH;
    }
    return memo_is_sharing() && share_is_removed(memo_main_table) ? BYPASS_NO_MEMORY : OUTCOME_HIT;
}

bool statuses_agree(const struct stat *one, const struct stat *other)
{
    struct stat blurred = *one;
    blurred.st_atim = other->st_atim;
    blurred.st_blocks = other->st_blocks;
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): the kernel clears the padding */
    return memcmp(&blurred, other, sizeof blurred) == 0;
}
