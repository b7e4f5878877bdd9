/* The trace named on the command line. Whatever is wrong with it is a failure that says so. */
#ifndef SACACHE_ANALYSIS_TRACES_INPUT_H
#define SACACHE_ANALYSIS_TRACES_INPUT_H

#include "trace/reader.h"

struct input {
    const char *name;        /* for messages */
    const char *description; /* "t.csv (csv, column 5 'lbn')" */
    FILE *file;
    uint64_t size; /* 0 if unknown */
    struct reader reader;
};

/* Several paths are the traces of one shared table. `input` must not move afterwards. */
void input_open(struct input *input, char *const *paths, size_t count,
                const struct reader_options *options);

/* Call it once the trace has been read. Prints the warnings, if there is no failure. */
void input_check(const struct input *input);

bool input_is_recording(const struct input *input);

/* Those of the recorded run, or else the library's defaults, with a page to an entry. */
struct sacache_config input_settings(const struct input *input);

#endif
