/* Joining a shared table as the settings say, and explaining why not. */
#include "record/sharing.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>

struct share_request sharing_request(const struct options *options)
{
    struct share_request request = {
        .config = options->given,
        .memory = options->memory,
        .policy = options->policy,
        .insists_on_seed = options->seed_given,
        .insists_on_rehash = options->rehash_given,
        .insists_on_policy = options->policy_given,
    };
    /* Files are cached by block, so all members must have the same. */
    request.config.entry_size = options->table.entry_size;
    struct sacache_config config;
    struct share_result result;
    uint64_t memory = 0;
    if (options->period_given && share_preview(&request, &config, &memory, &result)) {
        request.config.rehash_period = quantity_period_misses(options->period, config.entries);
    }
    return request;
}

static void add_table_name(const char *parent, const char *name, struct text *line)
{
    if (name) {
        text_add(line, "the shared table ");
        text_add_quoted(line, name, strlen(name));
        text_add(line, " in %.200s", parent);
    } else {
        text_add(line, "the run's shared table");
    }
}

void sharing_explain_problem(const struct share_result *result, bool is_file, struct text *line)
{
    switch (result->problem) {
    case SHARE_FINE:
        break;
    case SHARE_SHRUNK:
        text_add(line, " is smaller than requested, %s",
                 result->error == ENOMEM ? "to leave the program its address space under ulimit -v"
                                         : "for lack of space");
        break;
    case SHARE_ABSENT:
        text_add(line, is_file ? " does not exist" : " has ended, or is in another IPC namespace");
        break;
    case SHARE_BAD_REQUEST:
        text_add(line, " cannot be made: %s", result->detail);
        break;
    case SHARE_UNSAFE:
        text_add(line, " is refused: %s", result->detail);
        break;
    case SHARE_FOREIGN:
        text_add(line, " was made by another version of sacache, or for another processor");
        break;
    case SHARE_DAMAGED:
        text_add(line, " is damaged");
        break;
    case SHARE_MISMATCH:
        text_add(line, " was made with another --%s", result->detail);
        break;
    case SHARE_NO_SPACE:
        text_add(line, " cannot be made: there is no space for it");
        break;
    case SHARE_OVER_LIMIT:
        text_add(line, " would take too much of the address space under ulimit -v");
        break;
    case SHARE_SYSTEM_ERROR:
        text_add(line, ": cannot %s: %s", result->detail, strerror(result->error));
        break;
    }
}

void sharing_explain(const char *parent, const char *name, const struct share_result *result,
                     struct text *line)
{
    enum share_problem problem = result->problem;
    add_table_name(parent, name, line);
    sharing_explain_problem(result, name != NULL, line);
    if (name &&
        (problem == SHARE_FOREIGN || problem == SHARE_DAMAGED || problem == SHARE_MISMATCH)) {
        text_add(line, " ('sacache share clear %s' removes it)", name);
    }
}

static struct sacache *with_note(struct sacache *table, const struct options *options,
                                 const struct share_result *result, struct text *note)
{
    /* A run's own table of no stated size need not apologize for fitting the run's limit. */
    bool is_as_asked = result->problem == SHARE_SHRUNK && result->error == ENOMEM &&
                       options->share != OPTIONS_SHARE_NAMED && !options->memory &&
                       !options->given.entries;
    if (result->problem != SHARE_FINE && !is_as_asked) {
        sharing_explain(options->share_dir,
                        options->share == OPTIONS_SHARE_NAMED ? options->share_name : NULL, result,
                        note);
        if (table) {
            text_add(note, ": %" PRIu64 " KiB", share_usage(table).memory >> 10);
        } else {
            text_add(note, "; using a private table");
        }
    }
    return table;
}

/* SEGMENT:ID */
static bool parse_ticket(const char *text, struct share_ticket *ticket)
{
    char number[24] = "";
    size_t length = strcspn(text, ":");
    uint64_t segment = 0;
    if (length >= sizeof number || !text[length]) {
        return false;
    }
    memcpy(number, text, length);
    if (!quantity_parse_integer(number, &segment) || segment > INT_MAX) {
        return false;
    }
    ticket->segment = (int)segment;
    return quantity_parse_integer(text + length + 1, &ticket->id);
}

struct sacache *sharing_join(const struct options *options, struct text *note)
{
    struct share_ticket ticket = {0};
    if (options->share == OPTIONS_SHARE_OFF) {
        return NULL;
    }
    if (options->share == OPTIONS_SHARE_RUN &&
        !(options->run_table && parse_ticket(options->run_table, &ticket))) {
        text_add(note, "SACACHE_SHARE=run works only under 'sacache run': give a name instead; "
                       "using a private table");
        return NULL;
    }
    struct share_request request = sharing_request(options);
    struct share_result result;
    struct sacache *table =
        options->share == OPTIONS_SHARE_RUN
            ? share_join_unnamed(ticket, &request, &result)
            : share_open(options->share_dir, options->share_name, &request, &result);
    return with_note(table, options, &result, note);
}

struct sacache *sharing_create_for_run(const struct options *options, struct text *run_table,
                                       struct text *note)
{
    struct share_request request = sharing_request(options);
    struct share_ticket ticket = {0};
    struct share_result result;
    struct sacache *table = share_create_unnamed(&request, &ticket, &result);
    text_add(run_table, "%d:0x%" PRIx64, ticket.segment, ticket.id);
    return with_note(table, options, &result, note);
}
