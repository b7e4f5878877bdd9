/* A merge by sequence number. A trace is open only from its first request to its last. */
#include "analysis/traces/interleave.h"

#include "record/trace_format.h"
#include "trace/reader.h"
#include "util/display.h"
#include "util/fail.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>

#define NO_REQUEST UINT64_MAX

struct member {
    const char *path;
    uint64_t sequence; /* of the request in hand, or NO_REQUEST */
    uint64_t fingerprint;
    uint16_t function;
    FILE *file;
    struct reader *reader;
    uint16_t *numbers; /* 1 + the merged number of each of its functions, or 0 */
};

struct merge {
    FILE *out;
    char **names;
    size_t name_count;
    uint64_t next_sequence; /* NO_REQUEST at first */
    size_t cut_short;
};

static void advance(struct member *member)
{
    struct reader *reader = member->reader;
    bool more = reader_read(reader, &member->fingerprint, &member->function, 1) == 1;
    if (message_is_set(&reader->problem)) {
        fail("%s: %s", member->path, display_clean(reader->problem.text));
    }
    member->sequence = more ? reader->recording.sequence - 1 : NO_REQUEST;
}

static void open_member(struct member *member)
{
    member->file = fopen(member->path, "re");
    if (!member->file) {
        fail("cannot open %s: %m", member->path);
    }
    member->reader = must_allocate(1, sizeof *member->reader);
    member->numbers = must_allocate(TRACE_FUNCTIONS_MAX, sizeof *member->numbers);
    reader_open(member->reader, member->file, &(struct reader_options){.file_name = member->path});
    if (!member->reader->recording.share) {
        fail_usage("expected one TRACE, or those of a run with a shared table, which %s is not",
                   member->path);
    }
    advance(member);
}

static void close_member(struct member *member)
{
    reader_close(member->reader);
    fclose(member->file);
    free(member->reader);
    free(member->numbers);
}

static void write_record(FILE *out, uint64_t word, uint16_t kind)
{
    fwrite(&(struct trace_record){htole64(word), htole16(kind)}, sizeof(struct trace_record), 1,
           out);
}

/* Members may have selected different functions, and so number them differently. */
static uint16_t number_of(struct merge *merge, const char *name)
{
    size_t number = 0;
    while (number < merge->name_count && strcmp(merge->names[number], name) != 0) {
        number++;
    }
    if (number == TRACE_RECORD_SEQUENCE) {
        fail("these traces name too many functions");
    }
    if (number == merge->name_count) {
        merge->names = must_resize(merge->names, ++merge->name_count, sizeof *merge->names);
        merge->names[number] = must_format("%s", name);
        write_record(merge->out, number + (strlen(name) << 16), TRACE_RECORD_NAME);
        fputs(name, merge->out);
    }
    return (uint16_t)number;
}

static void write_request(struct merge *merge, struct member *member)
{
    if (merge->next_sequence != NO_REQUEST && member->sequence < merge->next_sequence) {
        fail("%s: repeats the requests of another trace, or is damaged", member->path);
    }
    uint16_t *number = &member->numbers[member->function];
    if (!*number) {
        *number =
            (uint16_t)(1 + number_of(merge, member->reader->recording.names[member->function]));
    }
    if (member->sequence != merge->next_sequence) {
        write_record(merge->out, member->sequence, TRACE_RECORD_SEQUENCE);
    }
    write_record(merge->out, member->fingerprint, (uint16_t)(*number - 1));
    merge->next_sequence = member->sequence + 1;
}

static int by_sequence(const void *left_member, const void *right_member)
{
    const struct member *left = left_member;
    const struct member *right = right_member;
    return (left->sequence > right->sequence) - (left->sequence < right->sequence);
}

/* Finds where each begins, and writes the header that they have in common. */
static struct member *open_headers(char *const *paths, size_t count, FILE *out)
{
    struct member *members = must_allocate(count, sizeof *members);
    uint64_t share = 0;
    for (size_t i = 0; i < count; i++) {
        members[i].path = paths[i];
        open_member(&members[i]);
        const struct recording *recording = &members[i].reader->recording;
        if (i == 0) {
            share = recording->share;
            struct trace_header header = recording->header;
            header.header_size = htole32(sizeof header + sizeof share);
            fwrite(&header, sizeof header, 1, out);
            fwrite(&(uint64_t){htole64(share)}, sizeof share, 1, out);
        } else if (recording->share != share) {
            fail("%s and %s are of different shared tables, so one is left from another run",
                 paths[0], paths[i]);
        }
        close_member(&members[i]);
    }
    qsort(members, count, sizeof *members, by_sequence);
    return members;
}

void interleave_traces(char *const *paths, size_t count, FILE *out)
{
    struct member *members = open_headers(paths, count, out);
    struct merge merge = {.out = out, .next_sequence = NO_REQUEST};
    /* Those before `done` have ended, and those from `opened` on have not begun. */
    for (size_t done = 0, opened = 0; done < count;) {
        size_t first = done;
        for (size_t i = done; i <= opened && i < count; i++) {
            first = members[i].sequence < members[first].sequence ? i : first;
        }
        struct member *member = &members[first];
        if (first == opened) {
            open_member(&members[opened++]);
        }
        if (member->sequence != NO_REQUEST) {
            do {
                write_request(&merge, member);
                advance(member);
            } while (member->sequence == merge.next_sequence);
        }
        if (member->sequence == NO_REQUEST) {
            merge.cut_short += !member->reader->recording.whole;
            close_member(member);
            *member = members[done++];
        }
    }
    write_record(out, 0, TRACE_RECORD_END);
    if (merge.cut_short) {
        warn_user("%zu of the traces %s cut short, by a process that crashed or still runs",
                  merge.cut_short, merge.cut_short == 1 ? "is" : "are");
    }
}
