/* What a user may say about a trace. All zeros leaves everything to be detected. */
#ifndef SACACHE_TRACE_READER_OPTIONS_H
#define SACACHE_TRACE_READER_OPTIONS_H

#include "trace/pages.h"

#include <stdbool.h>
#include <stdint.h>

enum reader_format {
    FORMAT_DETECT,
    FORMAT_SACACHE,
    FORMAT_TEXT,
    FORMAT_CSV,
    FORMAT_ORACLE_GENERAL,
    FORMAT_ARC,
    FORMAT_BE32,
    FORMAT_BE64,
    FORMAT_VSCSI,
    FORMAT_COUNT
};

enum reader_header {
    HEADER_DETECT,
    HEADER_PRESENT,
    HEADER_ABSENT
};

struct reader_options {
    enum reader_format format;
    const char *file_name; /* its extension is a hint; may be NULL */
    struct paging paging;

    /* These are for text, CSV and ARC. */
    const char *column;      /* names, or numbers from 1, split by commas */
    const char *size_column; /* one of those, or "none" */
    char delimiter;
    enum reader_header header;
    uint64_t skip; /* lines */
    bool string_keys;
    bool hex_keys;
};

#endif
