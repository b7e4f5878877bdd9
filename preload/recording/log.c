/* The fields of the log, in their order. */
#include "recording/log.h"

#include "cache/bounds.h"
#include "cache/shared/share.h"
#include "recording/call_counts.h"
#include "recording/json.h"
#include "recording/observer.h"
#include "recording/writer_id.h"
#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/say.h"
#include "runtime/signal_mask.h"

#include <errno.h>
#include <sys/utsname.h>

struct log {
    struct output output;
    struct json json;
    struct utsname system;
    size_t argument_count;
    char arguments[]; /* one after another */
};

static struct log *state;

bool log_start(char *const *arguments)
{
    size_t count = 0;
    size_t size = 0;
    for (; arguments && arguments[count]; count++) {
        size += strlen(arguments[count]) + 1;
    }
    state = pages_map(sizeof *state + size);
    if (!state) {
        return false;
    }
    output_init(&state->output, settings.log);
    state->argument_count = count;
    char *copy = state->arguments;
    for (size_t i = 0; i < count; i++) {
        copy = stpcpy(copy, arguments[i]) + 1;
    }
    return true;
}

/* A shared table has many members, and each uses few of its sets. */
static bool lists_every_set(void)
{
    return memo_main_table->set_count <= (memo_is_sharing() ? LOG_RANGES_MAX : LOG_SETS_MAX);
}

static const char *boolean(bool truth)
{
    return truth ? "true" : "false";
}

static void write_process(struct json *json, bool final)
{
    char tag[WRITER_TAG_SIZE];
    writer_format(&writer_self, tag);
    KERNEL(uname, &state->system);
    json_add(json, "{\"format\": %d, \"writer\": \"%s\",\n \"pid\": %u",
             lists_every_set() ? LOG_FORMAT_EVERY_SET : LOG_FORMAT_RANGES, tag, writer_self.pid);
    json_string(json, ", \"host\": ", state->system.nodename);
    json_add(json, ", \"final\": %s,\n \"command\": [", boolean(final));
    const char *argument = state->arguments;
    for (size_t i = 0; i < state->argument_count; i++, argument += strlen(argument) + 1) {
        json_string(json, i ? ", " : "", argument);
    }
    json_add(json, "],\n");
}

/* Many readers of JSON stop at a signed 64-bit number. */
static void write_config(struct json *json)
{
    const struct sacache_config *table = &settings.table;
    json_add(json, " \"config\": {\"entries\": %lu, \"ways\": %u, \"sets\": %u, \"policy\": \"%s\"",
             table->entries, table->ways, memo_main_table->set_count,
             options_policy_name(settings.policy));
    json_add(json,
             ", \"rehash\": \"%s\", \"rehash_period\": %lu, \"seed\": \"%lu\", \"block\": %lu",
             options_rehash_name(table->rehash), smaller(table->rehash_period, INT64_MAX),
             table->seed, table->entry_size);
    if (settings.ttl == QUANTITY_FOREVER) {
        json_add(json, ", \"ttl_ns\": null");
    } else {
        json_add(json, ", \"ttl_ns\": %lu", smaller(settings.ttl, INT64_MAX));
    }
    json_add(json, ", \"adapt\": %s", boolean(settings.adapt));
    if (memo_is_sharing()) {
        json_add(json, ", \"share\": \"%lu\", \"bytes_dropped\": %lu", share_id(memo_main_table),
                 smaller(share_usage(memo_main_table).bytes_dropped, INT64_MAX));
    }
    json_add(json, ", \"code\": \"%s\"},\n", memo_main_table->code.name);
}

static void write_set(struct json *json, const char *before, const struct set_counts *set,
                      const char *after)
{
    json_add(json, "%s\"requests\": %lu, \"misses\": %lu, \"conflict\": %lu, \"evictions\": %lu%s",
             before, set->requests, set->misses, set->conflict, set->evictions, after);
}

static void write_totals(struct json *json, const struct observations *seen)
{
    struct set_counts sum = {0};
    const struct set_counts *end = seen->ranges + log_range_count(memo_main_table->set_count);
    for (const struct set_counts *set = seen->ranges; set < end; set++) {
        sum.requests += set->requests;
        sum.misses += set->misses;
        sum.conflict += set->conflict;
        sum.evictions += set->evictions;
    }
    write_set(json, " \"totals\": {", &sum, ", ");
    json_add(json, "\"hits\": %lu, \"full_lru_misses\": %lu, \"rehashes\": %lu},\n",
             sum.requests - sum.misses, seen->full_lru_misses, seen->rehashes);
}

static void write_functions(struct json *json)
{
    size_t rows = 0;
    json_add(json, " \"functions\": [");
    for (const struct memo_function *each = memo_functions; each; each = each->next) {
        struct call_counts counts = call_counts_of(each);
        if (!counts.calls && !each->named) {
            continue;
        }
        json_string(json, rows++ ? ",\n  {\"name\": " : "\n  {\"name\": ", each->name);
        json_add(json,
                 ", \"found\": %s, \"calls\": %lu, \"hits\": %lu, \"misses\": %lu, \"bypassed\": {",
                 boolean(!each->missing), counts.calls, counts.outcomes[OUTCOME_HIT],
                 counts.outcomes[OUTCOME_MISS]);
        for (enum outcome reason = BYPASS_FIRST; reason < OUTCOME_COUNT; reason++) {
            json_add(json, "\"%s\": %lu%s", bypass_name(reason), counts.outcomes[reason],
                     reason + 1 < OUTCOME_COUNT ? ", " : "}}");
        }
    }
    json_add(json, "],\n");
}

static void write_every_set(struct json *json, const struct observations *seen)
{
    for (uint32_t set = 0; set < memo_main_table->set_count; set++) {
        write_set(json, set ? ",\n  {" : " \"sets\": [\n  {", &seen->ranges[set], "}");
    }
}

static void write_row(struct json *json, size_t row, uint64_t set, const struct set_counts *counts)
{
    json_add(json, "%s\n  {\"set\": %lu", row ? "," : "", set);
    write_set(json, ", ", counts, "}");
}

static void write_ranges(struct json *json, const struct observations *seen)
{
    uint64_t length = log_sets_per_range(memo_main_table->set_count);
    uint64_t count = log_range_count(memo_main_table->set_count);
    json_add(json, " \"sets_per_range\": %lu, \"ranges\": [", length);
    for (size_t i = 0, rows = 0; i < count; i++) {
        if (seen->ranges[i].requests) {
            write_row(json, rows++, i * length, &seen->ranges[i]);
        }
    }
    json_add(json, "%s", seen->worst ? "],\n \"worst_sets\": [" : "");
    for (size_t i = 0, rows = 0; seen->worst && i < count; i++) {
        if (seen->worst[i].counts.conflict) {
            write_row(json, rows++, seen->worst[i].set, &seen->worst[i].counts);
        }
    }
}

static int write_all(int fd, bool final)
{
    struct json *json = &state->json;
    const struct observations *seen = observer_snapshot();
    json_begin(json, fd);
    write_process(json, final);
    write_config(json);
    write_totals(json, seen);
    write_functions(json);
    (lists_every_set() ? write_every_set : write_ranges)(json, seen);
    json_add(json, "]}\n");
    return json_end(json);
}

void log_write(bool final, enum claim claim)
{
    uint64_t mask = signals_block();
    int fd = output_begin(&state->output);
    int result = fd < 0 ? fd : output_finish(&state->output, fd, write_all(fd, final), claim);
    if (result == -EINVAL) {
        say_failure("the log must be a regular file, unlike", state->output.name, EINVAL);
    } else if (result < 0) {
        say_failure("cannot write the log", state->output.name, -result);
    }
    signals_restore(mask);
}
