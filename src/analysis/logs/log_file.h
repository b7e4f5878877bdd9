/* From a log's bytes to its JSON, or to the reason that they are none. */
#ifndef SACACHE_ANALYSIS_LOGS_LOG_FILE_H
#define SACACHE_ANALYSIS_LOGS_LOG_FILE_H

#include "analysis/logs/log.h"

#include <jansson.h>
#include <stdio.h>

/* The first of a log's `sets` are taken out of its JSON, where each would cost 500 bytes. */
struct log_file {
    json_t *root;
    char *problem; /* if there is no root; to free */
    uint64_t sets_taken;
    struct set_rows rows; /* those of them that are not all zeros */
};

struct log_file log_file_parse(FILE *stream);

#endif
