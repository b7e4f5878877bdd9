/* The settings. One table drives the variables, the flags of `sacache run` and the manual. */
#ifndef SACACHE_RECORD_OPTIONS_H
#define SACACHE_RECORD_OPTIONS_H

#include "cache/sacache.h"
#include "record/quantity.h"
#include "record/text.h"

#define OPTIONS_PREFIX "SACACHE_"

/* Not settings: `sacache run` tells its processes by these where their table and counters are. */
#define OPTIONS_RUN_TABLE "SACACHE_RUN_TABLE"
#define OPTIONS_RUN_COUNTERS "SACACHE_RUN_COUNTERS"

enum options_share {
    OPTIONS_SHARE_OFF,
    OPTIONS_SHARE_RUN,
    OPTIONS_SHARE_NAMED,
    OPTIONS_SHARE_STORE, /* the table in the store */
};

/* The strings point into the environment that was read. Those left unset are NULL. */
struct options {
    struct sacache_config table; /* complete, but for a seed that was not given */
    struct sacache_config given; /* the same, with 0 for what the user left open */
    bool seed_given;
    bool rehash_given;
    bool period_given;
    enum sacache_policy policy;
    bool policy_given;
    enum options_share share;
    bool share_given;       /* by the user; if not, a run's table is only implied by --stable */
    const char *share_name; /* for OPTIONS_SHARE_NAMED */
    const char *share_dir;  /* never NULL */
    const char *run_table;
    const char *stable;
    uint64_t revalidate; /* nanoseconds; 0 for start, and QUANTITY_FOREVER for never */
    const char *store;
    uint64_t store_size;
    bool libraries;
    uint64_t memory;
    struct period period;
    uint64_t ttl;    /* nanoseconds, or QUANTITY_FOREVER */
    uint64_t verify; /* billionths of the hits */
    bool verify_given;
    const char *functions;
    const char *paths;
    const char *exclude;
    const char *log;
    const char *trace;
    bool stats;
    bool adapt;
    bool disable;
};

struct option_spec {
    const char *variable;
    const char *flag;        /* without the dashes */
    const char *placeholder; /* for the value in help; NULL for a switch */
    const char *fallback;    /* the default, as the manual shows it */
    const char *meaning;
    const char *accepts;
    bool (*parse)(struct options *options, const char *value);
};

extern const struct option_spec option_specs[];
extern const size_t option_spec_count;

/* On a bad value, returns false with one line in `error`. The function list is not parsed here. */
bool options_read(struct options *options, char *const *environment, struct text *error);

/* Whether "NAME=value" has our prefix but is no setting. If so, `warning` gets one line. */
bool options_is_unknown(const char *assignment, struct text *warning);

bool options_parse_policy(const char *text, enum sacache_policy *policy);
const char *options_policy_name(enum sacache_policy policy);
const char *options_rehash_name(enum sacache_rehash rehash);
bool options_parse_rehash(const char *text, enum sacache_rehash *rehash);

#endif
