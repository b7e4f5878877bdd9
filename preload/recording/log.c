/* The fields of the log, in their order. */
#include "recording/log.h"

#include "cache/share.h"
#include "recording/json.h"
#include "recording/observer.h"
#include "recording/tally.h"
#include "recording/writer_id.h"
#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/say.h"
#include "runtime/signal_mask.h"

#include <errno.h>
#include <sys/utsname.h>

static struct log {
    struct output output;
    struct json json;
    struct utsname system;
    size_t argument_count;
    char arguments[]; /* one after another */
} * state;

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

static void write_process(struct json *json, bool final)
{
    char tag[WRITER_TAG_SIZE];
    writer_format(&writer_self, tag);
    KERNEL(uname, &state->system);
    json_number(json,
                "{\"format\": ", lists_every_set() ? LOG_FORMAT_EVERY_SET : LOG_FORMAT_RANGES);
    json_string(json, ", \"writer\": ", tag);
    json_number(json, ",\n \"pid\": ", writer_self.pid);
    json_string(json, ", \"host\": ", state->system.nodename);
    json_raw(json, final ? ", \"final\": true" : ", \"final\": false");
    json_raw(json, ",\n \"command\": [");
    const char *argument = state->arguments;
    for (size_t i = 0; i < state->argument_count; i++, argument += strlen(argument) + 1) {
        json_string(json, i ? ", " : "", argument);
    }
    json_raw(json, "],\n");
}

/* Many readers of JSON stop at a signed 64-bit number. */
static uint64_t clamped(uint64_t number)
{
    return number < INT64_MAX ? number : INT64_MAX;
}

static void write_config(struct json *json)
{
    const struct sacache_config *table = &settings.table;
    json_number(json, " \"config\": {\"entries\": ", table->entries);
    json_number(json, ", \"ways\": ", table->ways);
    json_number(json, ", \"sets\": ", memo_main_table->set_count);
    json_string(json, ", \"policy\": ", options_policy_name(settings.policy));
    json_string(json, ", \"rehash\": ", options_rehash_name(table->rehash));
    json_number(json, ", \"rehash_period\": ", clamped(table->rehash_period));
    json_number(json, ", \"seed\": \"", table->seed);
    json_number(json, "\", \"block\": ", table->entry_size);
    if (settings.ttl == QUANTITY_FOREVER) {
        json_raw(json, ", \"ttl_ns\": null");
    } else {
        json_number(json, ", \"ttl_ns\": ", clamped(settings.ttl));
    }
    json_raw(json, settings.adapt ? ", \"adapt\": true" : ", \"adapt\": false");
    if (memo_is_sharing()) {
        json_number(json, ", \"share\": \"", share_id(memo_main_table));
        json_number(json,
                    "\", \"bytes_dropped\": ", clamped(share_usage(memo_main_table).bytes_dropped));
    }
    json_string(json, ", \"code\": ", memo_main_table->code.name);
    json_raw(json, "},\n");
}

static void write_set_fields(struct json *json, const char *before, const struct set_counts *set)
{
    json_raw(json, before);
    json_number(json, "\"requests\": ", set->requests);
    json_number(json, ", \"misses\": ", set->misses);
    json_number(json, ", \"conflict\": ", set->conflict);
    json_number(json, ", \"evictions\": ", set->evictions);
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
    write_set_fields(json, " \"totals\": {", &sum);
    json_number(json, ", \"hits\": ", sum.requests - sum.misses);
    json_number(json, ", \"full_lru_misses\": ", seen->full_lru_misses);
    json_number(json, ", \"rehashes\": ", seen->rehashes);
    json_raw(json, "},\n");
}

static void write_function(struct json *json, const struct memo_function *function,
                           const struct tally *tally)
{
    json_string(json, "{\"name\": ", function->name);
    json_raw(json, function->missing ? ", \"found\": false" : ", \"found\": true");
    json_number(json, ", \"calls\": ", tally->calls);
    json_number(json, ", \"hits\": ", tally->outcomes[OUTCOME_HIT]);
    json_number(json, ", \"misses\": ", tally->outcomes[OUTCOME_MISS]);
    json_raw(json, ", \"bypassed\": {");
    for (enum outcome reason = BYPASS_FIRST; reason < OUTCOME_COUNT; reason++) {
        json_string(json, reason == BYPASS_FIRST ? "" : ", ", bypass_name(reason));
        json_number(json, ": ", tally->outcomes[reason]);
    }
    json_raw(json, "}}");
}

static void write_functions(struct json *json)
{
    const char *separator = "\n  ";
    json_raw(json, " \"functions\": [");
    for (const struct memo_function *each = memo_functions(); each; each = each->next) {
        struct tally tally = tally_of(each);
        if (tally.calls || each->named) {
            json_raw(json, separator);
            write_function(json, each, &tally);
            separator = ",\n  ";
        }
    }
    json_raw(json, "],\n");
}

static void write_every_set(struct json *json, const struct observations *seen)
{
    for (uint32_t set = 0; set < memo_main_table->set_count; set++) {
        write_set_fields(json, set ? "},\n  {" : " \"sets\": [\n  {", &seen->ranges[set]);
    }
    json_raw(json, "}]");
}

static void write_row(struct json *json, size_t *rows, uint64_t set,
                      const struct set_counts *counts)
{
    json_number(json, (*rows)++ ? ",\n  {\"set\": " : "\n  {\"set\": ", set);
    write_set_fields(json, ", ", counts);
    json_raw(json, "}");
}

static void write_ranges(struct json *json, const struct observations *seen)
{
    uint64_t length = log_sets_per_range(memo_main_table->set_count);
    uint64_t count = log_range_count(memo_main_table->set_count);
    json_number(json, " \"sets_per_range\": ", length);
    json_raw(json, ", \"ranges\": [");
    for (size_t i = 0, rows = 0; i < count; i++) {
        if (seen->ranges[i].requests) {
            write_row(json, &rows, i * length, &seen->ranges[i]);
        }
    }
    json_raw(json, seen->worst ? "],\n \"worst_sets\": [" : "");
    for (size_t i = 0, rows = 0; seen->worst && i < count; i++) {
        if (seen->worst[i].counts.conflict) {
            write_row(json, &rows, seen->worst[i].set, &seen->worst[i].counts);
        }
    }
    json_raw(json, "]");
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
    json_raw(json, "}\n");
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
