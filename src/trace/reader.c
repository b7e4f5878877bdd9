/* Detects a trace's format, and hands the reading to that format's reader. */
#include "trace/reader.h"

#include "trace/filters.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

const char *reader_format_name(enum reader_format format)
{
    static const char *const names[FORMAT_COUNT] = {
        [FORMAT_DETECT] = "auto", [FORMAT_SACACHE] = "sacache",
        [FORMAT_TEXT] = "text",   [FORMAT_CSV] = "csv",
        [FORMAT_ARC] = "arc",     [FORMAT_ORACLE_GENERAL] = "oracle-general",
        [FORMAT_BE32] = "be32",   [FORMAT_BE64] = "be64",
        [FORMAT_VSCSI] = "vscsi",
    };
    return names[format];
}

/* Any extension counts, since another may follow it: p3.arc.gz. */
static enum reader_format hint_of(const char *file_name)
{
    static const struct {
        const char *extension;
        enum reader_format format;
    } hints[] = {
        {".csv", FORMAT_CSV},
        {".tsv", FORMAT_CSV},
        {".arc", FORMAT_ARC},
        {".lis", FORMAT_ARC},
        {".be32", FORMAT_BE32},
        {".be64", FORMAT_BE64},
        {".vscsi", FORMAT_VSCSI},
        {".vscsitrace", FORMAT_VSCSI},
        {".oracleGeneral", FORMAT_ORACLE_GENERAL},
    };
    for (size_t i = 0; file_name && i < sizeof hints / sizeof *hints; i++) {
        const char *found = strcasestr(basename(file_name), hints[i].extension);
        if (found && strchr(".", found[strlen(hints[i].extension)])) {
            return hints[i].format;
        }
    }
    return FORMAT_DETECT;
}

static bool is_packed(enum reader_format format)
{
    return format == FORMAT_ORACLE_GENERAL || format == FORMAT_BE32 || format == FORMAT_BE64 ||
           format == FORMAT_VSCSI;
}

/* Leaves FORMAT_DETECT for a text, whose kind its layout will tell. */
static bool detect(struct reader *reader, enum reader_format hint)
{
    if (recording_is_one(reader->stream)) {
        reader->format = FORMAT_SACACHE;
    } else if (encoding_is_text(reader->stream)) {
        return true;
    } else if (is_packed(hint)) {
        reader->format = hint;
    } else if (binary_is_oracle_general(reader->stream)) {
        reader->format = FORMAT_ORACLE_GENERAL;
    } else if (binary_is_vscsi(reader->stream)) {
        reader->format = FORMAT_VSCSI;
    } else if (!magic_rule_out_likely(reader->stream)) {
        return false;
    }
    return reader->format != FORMAT_DETECT ||
           message_set(&reader->problem, "is binary, and nothing in it tells how wide a key is. If "
                                         "it is a trace, pass --format be32 or --format be64");
}

static bool has_text_options(const struct reader_options *options)
{
    return options->column || options->delimiter || options->header != HEADER_DETECT ||
           options->skip || options->string_keys || options->hex_keys ||
           (options->size_column && options->paging.page_size);
}

static void start_lines(struct reader *reader, const struct reader_options *options)
{
    reader->lines = calloc(1, sizeof *reader->lines);
    if (!reader->lines) {
        message_set(&reader->problem, "out of memory");
    } else if (encoding_undo(&reader->stream) &&
               lines_start(reader->lines, reader->stream, options, hint_of(options->file_name),
                           reader->warnings)) {
        reader->format = reader->lines->layout.format;
    }
}

static void start_packed(struct reader *reader, const struct reader_options *options)
{
    if (binary_start(&reader->binary, reader->stream, reader->format, options->paging) &&
        reader->format == FORMAT_VSCSI && !options->paging.page_size && !options->size_column) {
        message_set(&reader->warnings[WARNING_SIZE],
                    "its sizes are unused, so " WARNING_UNUSED_SIZE);
    }
}

/* The user who says so may replay the lines of any text, even XML. */
static bool is_declared_text(struct reader *reader)
{
    return reader->format == FORMAT_TEXT && encoding_is_text(reader->stream);
}

void reader_open(struct reader *reader, FILE *file, const struct reader_options *options)
{
    *reader = (struct reader){.format = options->format};
    reader->stream = stream_open(file, &reader->problem);
    if (!reader->stream || !compression_undo(&reader->stream) ||
        (!is_declared_text(reader) && !magic_rule_out_certain(reader->stream)) ||
        (reader->format == FORMAT_DETECT && !detect(reader, hint_of(options->file_name)))) {
        return;
    }
    if (reader->format != FORMAT_SACACHE && !is_packed(reader->format)) {
        start_lines(reader, options);
    } else if (has_text_options(options)) {
        message_set(&reader->problem, "is of the format %s, which has no lines or columns",
                    reader_format_name(reader->format));
    } else if (reader->format != FORMAT_SACACHE) {
        start_packed(reader, options);
    } else if (options->paging.page_size) {
        message_set(&reader->problem,
                    "is a recorded run, which has no offsets to split into pages");
    } else {
        recording_start(&reader->recording, reader->stream);
    }
}

void reader_close(struct reader *reader)
{
    recording_release(&reader->recording);
    free(reader->lines);
    stream_close(reader->stream);
}

size_t reader_read(struct reader *reader, uint64_t *keys, uint16_t *functions, size_t room)
{
    if (reader->ended || message_is_set(&reader->problem)) {
        return 0;
    }
    size_t count = 0;
    if (reader->lines) {
        count = lines_read(reader->lines, keys, room);
    } else if (reader->format == FORMAT_SACACHE) {
        count = recording_read(&reader->recording, reader->stream, keys, functions, room);
    } else {
        count = binary_read(&reader->binary, reader->stream, keys, room);
    }
    reader->requests += count;
    reader->ended = count < room;
    if (reader->ended && reader->format == FORMAT_SACACHE && !reader->recording.whole) {
        message_set(&reader->warnings[WARNING_PASSED_OVER],
                    "is cut short: its process crashed or still runs. Using the %" PRIu64
                    " requests before the cut",
                    reader->requests);
    }
    return count;
}

struct paging reader_paging(const struct reader *reader)
{
    struct paging paging = reader->lines ? reader->lines->layout.paging : reader->binary.paging;
    return paging.page_size ? paging : (struct paging){0};
}

uint64_t reader_file_offset(const struct reader *reader)
{
    const struct stream *stream = reader->stream;
    while (stream->below) {
        stream = stream->below;
    }
    return stream_offset(stream);
}
