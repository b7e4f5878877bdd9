/* Reads through stdio hit, and its positions stay right. */
#include "reads/scenarios/scenario.h"

#include <wchar.h>

static char bytes[FILE_SIZE];

static FILE *open_stream(const char *mode)
{
    FILE *stream = fopen("a", mode);
    CHECK(stream);
    warm(fileno(stream), "a");
    return stream;
}

SCENARIO(fread_hits)
{
    FILE *stream = open_stream("r");
    CHECK_HITS(CHECK(fread(bytes, 1, 10, stream) == 10));
    CHECK_HITS(CHECK(fread(bytes + 10, 1, FILE_SIZE - 10, stream) == FILE_SIZE - 10));
    CHECK(memcmp(bytes, contents_of("a"), FILE_SIZE) == 0);
    CHECK(fgetc(stream) == EOF && feof(stream) && !ferror(stream));
}

SCENARIO(fgets_and_getline_hit)
{
    FILE *stream = open_stream("r");
    char *line = NULL;
    size_t room = 0;
    CHECK_HITS(for (int at = 0; at < FILE_SIZE; at += 100) {
        CHECK(fgets(bytes, 100, stream) && memcmp(bytes, contents_of("a") + at, 50) == 0);
        CHECK(getline(&line, &room, stream) == 50 &&
              memcmp(line, contents_of("a") + at + 50, 50) == 0);
    });
    free(line);
}

SCENARIO(fseek_hits)
{
    FILE *stream = open_stream("r");
    CHECK_HITS(for (long at = FILE_SIZE - 1; at >= 0; at -= 3333) {
        CHECK(fseek(stream, at, SEEK_SET) == 0 && fgetc(stream) == contents_of("a")[at]);
        CHECK(ftell(stream) == at + 1 && ungetc('!', stream) == '!' && fgetc(stream) == '!');
    });
    CHECK(fseek(stream, 5, SEEK_SET) == 0 && fgetc(stream) != EOF && fflush(stream) == 0);
    CHECK(unseen(SYS_lseek, fileno(stream), 0, SEEK_CUR) == 6);
}

SCENARIO(wide_streams_hit_also_after_freopen)
{
    open_warm("b");
    FILE *stream = open_stream("r");
    CHECK_HITS(CHECK(fgetwc(stream) == (wint_t)contents_of("a")[0]));
    CHECK(freopen("b", "r", stream) == stream);
    CHECK_HITS(CHECK(fgetwc(stream) == (wint_t)contents_of("b")[0]));
}

SCENARIO(standard_input_hits)
{
    open_warm("a");
    CHECK_HITS(CHECK(getchar() == contents_of("a")[0]));
}

SCENARIO(a_stream_reads_what_it_has_written)
{
    FILE *stream = open_stream("r+");
    CHECK(fseek(stream, 9000, SEEK_SET) == 0 && fputs("123", stream) >= 0);
    rewind(stream);
    CHECK(fread(bytes, 1, FILE_SIZE, stream) == FILE_SIZE && memcmp(bytes + 9000, "123", 3) == 0);
}

SCENARIO(streams_with_no_file_are_left_alone)
{
    open_warm("a");
    FILE *stream = fmemopen("memory", 6, "r");
    CHECK(fread(bytes, 1, 100, stream) == 6 && fclose(stream) == 0);
}

SCENARIO_WITH(stdio_that_looks_unfamiliar_is_uncached_and_still_coherent, "SHIM_TAKES_STDIO=1")
{
    FILE *stream = open_stream("r+");
    CHECK_NOT_CACHED(CHECK(fgetc(stream) == contents_of("a")[0]));
    CHECK(fseek(stream, 0, SEEK_SET) == 0 && fputs("123", stream) >= 0 && fflush(stream) == 0);
    expect_change_seen(fileno(stream));
}
