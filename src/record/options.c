/* The table of settings, and reading them from an environment. */
#include "record/options.h"

#include "cache/geometry.h"
#include "cache/shared/share.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

enum {
    BLOCK_MIN = 64,
    BLOCK_MAX = 16 << 20,
};

static const char *const rehash_names[] = {
    [SACACHE_REHASH_INCREMENTAL] = "incremental",
    [SACACHE_REHASH_FULL] = "full",
    [SACACHE_REHASH_OFF] = "off",
};

const char *options_rehash_name(enum sacache_rehash rehash)
{
    return rehash_names[rehash];
}

bool options_parse_rehash(const char *text, enum sacache_rehash *rehash)
{
    for (size_t i = 0; i < sizeof rehash_names / sizeof *rehash_names; i++) {
        if (quantity_is_word(text, rehash_names[i])) {
            *rehash = (enum sacache_rehash)i;
            return true;
        }
    }
    return false;
}

static const char *const policy_names[] = {
    [SACACHE_POLICY_LRU] = "lru",
    [SACACHE_POLICY_S3FIFO] = "s3fifo",
    [SACACHE_POLICY_KEEP] = "keep",
};

const char *options_policy_name(enum sacache_policy policy)
{
    return policy_names[policy];
}

bool options_parse_policy(const char *text, enum sacache_policy *policy)
{
    for (size_t i = 0; i < sizeof policy_names / sizeof *policy_names; i++) {
        if (quantity_is_word(text, policy_names[i])) {
            *policy = (enum sacache_policy)i;
            return true;
        }
    }
    return false;
}

static bool parse_policy(struct options *options, const char *value)
{
    options->policy_given = true;
    return options_parse_policy(value, &options->policy);
}

/* "0" or "yes" is surely meant as a switch, not as the name of a table. */
static bool parse_share(struct options *options, const char *value)
{
    bool on = true;
    options->share_given = true;
    if (quantity_is_word(value, "run") || quantity_parse_switch(value, &on)) {
        options->share = on ? OPTIONS_SHARE_RUN : OPTIONS_SHARE_OFF;
        return true;
    }
    options->share = OPTIONS_SHARE_NAMED;
    options->share_name = value;
    return share_is_name(value);
}

static bool parse_share_dir(struct options *options, const char *value)
{
    options->share_dir = value;
    return value[0] == '/';
}

static bool parse_stable(struct options *options, const char *value)
{
    options->stable = value;
    return value[strspn(value, ":")] != '\0';
}

static bool parse_revalidate(struct options *options, const char *value)
{
    if (quantity_is_word(value, "start") || quantity_is_word(value, "never")) {
        options->revalidate = quantity_is_word(value, "never") ? QUANTITY_FOREVER : 0;
        return true;
    }
    bool parsed = quantity_parse_duration(value, &options->revalidate);
    options->revalidate += !options->revalidate; /* 0 is a time too */
    return parsed;
}

static bool parse_store(struct options *options, const char *value)
{
    options->store = value;
    return true;
}

static bool parse_store_size(struct options *options, const char *value)
{
    return quantity_parse_bytes(value, &options->store_size) && options->store_size > 0;
}

static bool parse_libraries(struct options *options, const char *value)
{
    return quantity_parse_switch(value, &options->libraries);
}

static bool parse_functions(struct options *options, const char *value)
{
    options->functions = value;
    return true;
}

static bool parse_entries(struct options *options, const char *value)
{
    uint64_t *entries = &options->table.entries;
    return quantity_parse_count(value, entries) && *entries >= 1 && *entries <= SACACHE_ENTRIES_MAX;
}

static bool parse_memory(struct options *options, const char *value)
{
    return quantity_parse_bytes(value, &options->memory) && options->memory > 0;
}

static bool parse_block(struct options *options, const char *value)
{
    uint64_t *block = &options->table.entry_size;
    return quantity_parse_bytes(value, block) && *block >= BLOCK_MIN && *block <= BLOCK_MAX;
}

static bool parse_ways(struct options *options, const char *value)
{
    uint64_t ways = 0;
    if (quantity_is_word(value, "auto")) {
        return true;
    }
    if (!quantity_parse_count(value, &ways) || ways < 1 || ways > SACACHE_WAYS_MAX) {
        return false;
    }
    options->table.ways = (uint32_t)ways;
    return true;
}

static bool parse_rehash(struct options *options, const char *value)
{
    options->rehash_given = true;
    return options_parse_rehash(value, &options->table.rehash);
}

static bool parse_period(struct options *options, const char *value)
{
    options->period_given = true;
    return quantity_parse_period(value, &options->period);
}

static bool parse_seed(struct options *options, const char *value)
{
    options->seed_given = !quantity_is_word(value, "random");
    return !options->seed_given || quantity_parse_integer(value, &options->table.seed);
}

static bool parse_ttl(struct options *options, const char *value)
{
    return quantity_parse_duration(value, &options->ttl);
}

static bool parse_paths(struct options *options, const char *value)
{
    options->paths = value;
    return value[strspn(value, ":")] != '\0';
}

static bool parse_exclude(struct options *options, const char *value)
{
    options->exclude = value;
    return true;
}

static bool parse_stats(struct options *options, const char *value)
{
    return quantity_parse_switch(value, &options->stats);
}

static bool is_file_pattern(const char *pattern)
{
    for (const char *at = strchr(pattern, '%'); at; at = strchr(at + 2, '%')) {
        if (at[1] != 'p' && at[1] != 'h' && at[1] != '%') {
            return false;
        }
    }
    size_t length = strlen(pattern);
    return length < PATH_MAX && pattern[length - 1] != '/';
}

static bool parse_log(struct options *options, const char *value)
{
    options->log = value;
    return is_file_pattern(value);
}

static bool parse_trace(struct options *options, const char *value)
{
    options->trace = value;
    return is_file_pattern(value);
}

static bool parse_verify(struct options *options, const char *value)
{
    options->verify_given = true;
    return quantity_parse_fraction(value, &options->verify);
}

static bool parse_adapt(struct options *options, const char *value)
{
    return quantity_parse_switch(value, &options->adapt);
}

static bool parse_disable(struct options *options, const char *value)
{
    return quantity_parse_switch(value, &options->disable);
}

#define ACCEPTS_SWITCH "1, true, yes or on; 0, false, no or off"
#define ACCEPTS_FILE "a file name, in which %p is the process id, %h the host and %% a percent sign"
#define ACCEPTS_PREFIXES "path prefixes split by ':'"

const struct option_spec option_specs[] = {
    {"SACACHE_FUNCTIONS", "functions", "LIST", "read", "What to cache",
     "groups (read, stat, users, hosts, math, crypt), their functions, C prototypes and @file, "
     "split by "
     "';'",
     parse_functions},
    {"SACACHE_STABLE", "stable", "LIST", "none",
     "Folders that nothing else changes during the run, so that all under them is cached",
     "folders split by ':'", parse_stable},
    {"SACACHE_REVALIDATE", "revalidate", "WHEN", "start",
     "When what is cached of stable folders is checked: once in each run, after a time, or never",
     "start, never, or a time such as 60s", parse_revalidate},
    {"SACACHE_STORE", "store", "FOLDER", "unset",
     "Keep the files of stable folders here, where they outlast runs and restarts",
     "a folder on a local disk", parse_store},
    {"SACACHE_STORE_SIZE", "store-size", "SIZE", "unset",
     "The most that the store may take. A new one may take half of the free space",
     "a size such as 200G", parse_store_size},
    {"SACACHE_LIBRARIES", "libraries", NULL, "0",
     "Under sacache run, load the libraries in stable folders from copies in the store",
     ACCEPTS_SWITCH, parse_libraries},
    {"SACACHE_SHARE", "share", "NAME", "off",
     "One table for several processes: those of this run, which --stable implies, or all that give "
     "the name",
     "off, run, or a name of up to 64 letters, digits, '.', '_' and '-' that begins with no '.' or "
     "'-'",
     parse_share},
    {"SACACHE_SHARE_DIR", "share-dir", "FOLDER", SHARE_DEFAULT_PARENT,
     "Where named tables are kept", "the absolute path of a folder on a tmpfs", parse_share_dir},
    {"SACACHE_ENTRIES", "entries", "K", "65536",
     "Entries in the table, rounded up to a multiple of the ways",
     "a whole number from 1 to 1G, such as 4096 or 64K", parse_entries},
    {"SACACHE_MEMORY", "memory", "SIZE", "unset",
     "The size in bytes instead of entries. It bounds all of a shared table, whose default is 1G",
     "a size such as 512M or 2G", parse_memory},
    {"SACACHE_BLOCK", "block", "SIZE", "4K",
     "The unit in which files are cached, and the largest entry", "a size from 64 to 16M",
     parse_block},
    {"SACACHE_WAYS", "ways", "N", "auto",
     "Entries in each set; auto is 4 log2 of the entries, rounded up to a power of two",
     "auto, or a whole number from 1 to 1024 and not above the entries", parse_ways},
    {"SACACHE_POLICY", "policy", "POLICY", "lru", "Which entry of a full set makes room",
     "keep, lru or s3fifo", parse_policy},
    {"SACACHE_REHASH", "rehash", "MODE", "incremental", "How old entries leave at a new hash",
     "incremental, full or off", parse_rehash},
    {"SACACHE_REHASH_PERIOD", "rehash-period", "P", "16x",
     "Misses between rehashes; 1024x by default under keep",
     "a number above 0, a multiple of the entries (16x) or a whole power of them (k^2)",
     parse_period},
    {"SACACHE_SEED", "seed", "N", "random", "Fixes every hash, for a repeatable run",
     "random, or a whole number below 2^64", parse_seed},
    {"SACACHE_TTL", "ttl", "TIME", "1s", "The longest that an outside change goes unseen",
     "a time such as 1s, 250ms or 5min, 0 to check on every call, or inf", parse_ttl},
    {"SACACHE_PATHS", "paths", "LIST", "all", "Cache only files under these paths",
     ACCEPTS_PREFIXES, parse_paths},
    {"SACACHE_EXCLUDE", "exclude", "LIST", "none", "Never cache files under these paths",
     ACCEPTS_PREFIXES, parse_exclude},
    {"SACACHE_STATS", "stats", NULL, "0", "Each process prints a summary at exit", ACCEPTS_SWITCH,
     parse_stats},
    {"SACACHE_LOG", "log", "FILE", "unset", "Write the log here, for sacache report", ACCEPTS_FILE,
     parse_log},
    {"SACACHE_TRACE", "trace", "FILE", "unset", "Record every request here, for sacache sim",
     ACCEPTS_FILE, parse_trace},
    {"SACACHE_VERIFY", "verify", "FRACTION", "0",
     "Check this fraction of the hits against the real call. Unless it is given as 0, a sample of "
     "the hits of a prototype with a pointer is checked anyway",
     "a fraction from 0 to 1, such as 0.01 or 1%", parse_verify},
    {"SACACHE_ADAPT", "adapt", NULL, "1", "Bypass the cache where it does not pay", ACCEPTS_SWITCH,
     parse_adapt},
    {"SACACHE_DISABLE", "disable", NULL, "0", "Pass everything through", ACCEPTS_SWITCH,
     parse_disable},
};

const size_t option_spec_count = sizeof option_specs / sizeof *option_specs;

static bool has_prefix(const char *assignment)
{
    return assignment[0] == OPTIONS_PREFIX[0] &&
           strncmp(assignment, OPTIONS_PREFIX, sizeof OPTIONS_PREFIX - 1) == 0;
}

/* The value, if the assignment is one of ours and not empty. */
static const char *value_of(const char *assignment)
{
    const char *equals = has_prefix(assignment) ? strchr(assignment, '=') : NULL;
    return equals && !quantity_is_blank(equals + 1) ? equals + 1 : NULL;
}

static bool assigns(const char *assignment, const char *variable)
{
    size_t length = strlen(variable);
    return strncmp(assignment, variable, length) == 0 && assignment[length] == '=';
}

static const struct option_spec *spec_of(const char *assignment)
{
    for (size_t i = 0; i < option_spec_count; i++) {
        if (assigns(assignment, option_specs[i].variable)) {
            return &option_specs[i];
        }
    }
    return NULL;
}

bool options_is_unknown(const char *assignment, struct text *warning)
{
    const char *value = value_of(assignment);
    if (!value || spec_of(assignment) || assigns(assignment, OPTIONS_RUN_TABLE) ||
        assigns(assignment, OPTIONS_RUN_COUNTERS)) {
        return false;
    }
    text_add_quoted(warning, assignment, (size_t)(value - 1 - assignment));
    text_add(warning, " is not a setting and is ignored");
    return true;
}

static bool entries_from_memory(struct options *options, struct text *error)
{
    struct sacache_config *table = &options->table;
    if (table->entries) {
        text_add(error, "SACACHE_ENTRIES and SACACHE_MEMORY both give the size: set only one");
        return false;
    }
    table->entries = options->memory / table->entry_size;
    if (table->entries < 1 || table->entries > SACACHE_ENTRIES_MAX) {
        text_add(error, "SACACHE_MEMORY accepts from 1 to 1G blocks of %" PRIu64 " bytes",
                 table->entry_size);
        return false;
    }
    return true;
}

static bool complete_table(struct options *options, struct text *error)
{
    struct sacache_config *table = &options->table;
    options->given = *table;
    if (!table->entry_size) {
        table->entry_size = GEOMETRY_DEFAULT_ENTRY_SIZE;
    }
    if (options->memory && !entries_from_memory(options, error)) {
        return false;
    }
    if (!table->entries) {
        table->entries = GEOMETRY_DEFAULT_ENTRIES;
    }
    if (!table->ways) {
        table->ways = geometry_auto_ways(table->entries);
    }
    if (table->ways > table->entries) {
        text_add(error, "SACACHE_WAYS is %" PRIu32 ", but accepts at most the %" PRIu64 " entries",
                 table->ways, table->entries);
        return false;
    }
    table->entries = geometry_round_up(table->entries, table->ways);
    if (!options->period_given) {
        options->period = (struct period){PERIOD_MULTIPLE,
                                          geometry_period_factor(options->policy) * QUANTITY_ONE};
    }
    table->rehash_period = quantity_period_misses(options->period, table->entries);
    return true;
}

bool options_read(struct options *options, char *const *environment, struct text *error)
{
    *options = (struct options){
        .share_dir = SHARE_DEFAULT_PARENT,
        .ttl = QUANTITY_ONE,
        .functions = "read",
        .adapt = true,
    };
    for (; environment && *environment; environment++) {
        const char *value = value_of(*environment);
        const struct option_spec *spec = value ? spec_of(*environment) : NULL;
        if (spec && !spec->parse(options, value)) {
            text_add(error, "%s is ", spec->variable);
            text_add_quoted(error, value, strlen(value));
            text_add(error, ", but accepts %s", spec->accepts);
            return false;
        }
        if (value && assigns(*environment, OPTIONS_RUN_TABLE)) {
            options->run_table = value;
        }
    }
    if ((options->store || options->run_table) && !options->share_given) {
        options->share = options->store ? OPTIONS_SHARE_STORE : OPTIONS_SHARE_RUN;
    }
    if (options->log && options->trace && strcmp(options->log, options->trace) == 0) {
        text_add(error, "SACACHE_LOG and SACACHE_TRACE name the same file");
        return false;
    }
    return complete_table(options, error);
}
