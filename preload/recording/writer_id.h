/*
 * Who wrote a log or a trace. Processes of one run recognise each other's files by a tag near the
 * start, so they need nothing in the environment, which is the program's own.
 */
#ifndef SACACHE_RECORDING_WRITER_ID_H
#define SACACHE_RECORDING_WRITER_ID_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct writer {
    uint64_t run;
    uint32_t pid;
    uint64_t image; /* tells apart what one pid was before and after an exec */
};

enum {
    WRITER_TAG_SIZE = sizeof "sacache:0123456789abcdef:01234567:0123456789abcdef"
};

extern struct writer writer_self;
extern bool writer_leads_run;      /* this process is the one that the user started */
extern int64_t writer_run_started; /* by the wall clock */

void writer_start(void);
void writer_restart(void); /* in the child of a fork */

void writer_format(const struct writer *writer, char tag[WRITER_TAG_SIZE]);

/* Finds a tag in the first bytes of a file. */
bool writer_parse(struct writer *writer, const char *bytes, size_t size);

#endif
