/* Opens a trace, and turns its reader's messages into failures and warnings. */
#include "analysis/traces/input.h"

#include "analysis/traces/interleave.h"
#include "cache/geometry.h"
#include "record/text.h"
#include "util/display.h"
#include "util/fail.h"
#include "util/temporary.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* What SACACHE_BLOCK accepts. */
enum {
    BLOCK_MIN = 64,
    BLOCK_MAX = 16 << 20
};

/* The words may quote the trace, which must not reach a terminal as it is. */
static void print_message(const struct input *input, const struct message *message)
{
    char *text = display_clean(message->text);
    warn_user("%s: %s", input->name, text);
    free(text);
}

static void fail_on_problem(const struct input *input)
{
    if (message_is_set(&input->reader.problem)) {
        print_message(input, &input->reader.problem);
        exit(EXIT_FAILURE);
    }
}

static FILE *open_several(char *const *paths, size_t count)
{
    FILE *file = temporary_open();
    interleave_traces(paths, count, file);
    if (fflush(file) != 0 || ferror(file)) {
        temporary_fail();
    }
    rewind(file);
    return file;
}

static void describe_columns(struct text *text, const struct text_layout *layout)
{
    if (layout->publisher) {
        text_add(text, " as %s lays it out", layout->publisher);
    }
    text_add(text, ", column%s ", layout->key_count > 1 ? "s" : "");
    for (size_t i = 0; i < layout->key_count; i++) {
        const struct key_column *key = &layout->keys[i];
        text_add(text, "%s%zu%s%s", i ? " and " : "", key->index + 1, *key->name.text ? " " : "",
                 key->name.text);
    }
}

static void describe_unit(struct text *text, const char *what, uint64_t unit)
{
    if (unit > 1) {
        text_add(text, ", %s in units of %" PRIu64 " bytes", what, unit);
    }
}

static char *describe(const struct input *input)
{
    const struct reader *reader = &input->reader;
    struct paging paging = reader_paging(reader);
    char details[1024];
    struct text text = TEXT_OVER(details);
    text_add(&text, "%s", reader_format_name(reader->format));
    if (reader->format == FORMAT_CSV) {
        describe_columns(&text, &reader->lines->layout);
    }
    describe_unit(&text, "offsets", paging.offset_unit);
    describe_unit(&text, "sizes", paging.size_unit);
    if (paging.page_size) {
        text_add(&text, ", pages of %" PRIu64 " bytes", paging.page_size);
    }
    return display_clean(must_format("%s (%s)", input->name, details));
}

void input_open(struct input *input, char *const *paths, size_t count,
                const struct reader_options *options)
{
    const char *path = options->file_name;
    bool piped = strcmp(path, "-") == 0;
    input->name = piped ? "standard input" : path;
    input->file = piped ? stdin : count > 1 ? open_several(paths, count) : fopen(path, "re");
    struct stat status;
    if (!input->file || fstat(fileno(input->file), &status) != 0) {
        fail("cannot open %s: %m", input->name);
    }
    input->size = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
    reader_open(&input->reader, input->file, options);
    fail_on_problem(input);
    input->description = describe(input);
}

void input_check(const struct input *input)
{
    fail_on_problem(input);
    for (size_t i = 0; i < WARNING_COUNT; i++) {
        if (message_is_set(&input->reader.warnings[i])) {
            print_message(input, &input->reader.warnings[i]);
        }
    }
    if (input->reader.requests == 0) {
        fail("%s: holds no requests%s", input->name,
             input_is_recording(input) ? ". 'sacache run' says why calls bypass the cache" : "");
    }
    if (input->reader.recording.skipped) {
        warn_user("%s: %s requests to the shared table are missing. Name the traces of all the "
                  "run's processes; a killed one loses its last",
                  input->name, display_count(input->reader.recording.skipped).text);
    }
    if (input->reader.recording.forked) {
        warn_user("%s: is of a forked process, which began with its parent's entries. A replay "
                  "begins empty, and so may miss more",
                  input->name);
    }
}

bool input_is_recording(const struct input *input)
{
    return input->reader.format == FORMAT_SACACHE;
}

struct sacache_config input_settings(const struct input *input)
{
    static const struct sacache_config defaults = {
        .entries = GEOMETRY_DEFAULT_ENTRIES,
        .entry_size = GEOMETRY_DEFAULT_ENTRY_SIZE,
        .rehash_period = GEOMETRY_DEFAULT_PERIOD_FACTOR * GEOMETRY_DEFAULT_ENTRIES,
        .rehash = SACACHE_REHASH_INCREMENTAL,
    };
    if (input_is_recording(input)) {
        return input->reader.recording.settings;
    }
    struct sacache_config settings = defaults;
    uint64_t page_size = reader_paging(&input->reader).page_size;
    if (page_size >= BLOCK_MIN && page_size <= BLOCK_MAX) {
        settings.entry_size = page_size;
    }
    return settings;
}
