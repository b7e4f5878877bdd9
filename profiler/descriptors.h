/* What a process knows of its descriptors. One that it did not see opened is identified at need. */
#ifndef SACACHE_PROFILER_DESCRIPTORS_H
#define SACACHE_PROFILER_DESCRIPTORS_H

#include "measure.h"
#include "record/filesystem_kind.h"

struct descriptor {
    bool identified;
    struct path_record
        *volatile path; /* NULL for a pipe or a socket. Another thread may clear it */

    bool reopened; /* for reading, after an earlier open of the path in the run */
    bool is_listing;
    bool listed_before;

    /* From its first read or write. */
    bool examined;
    bool is_file; /* a regular one, with contents of its own */
    bool direct;  /* O_DIRECT */
    enum filesystem filesystem;
    uint64_t contents;  /* stands for its stamps, or on FUSE for this descriptor alone */
    int64_t settles_at; /* until then it has changed too recently to be cached */

    /* From its last read. */
    uint32_t barriers;
    int64_t read_until;
    bool was_stored, was_read_in_run;
};

/* Each returns NULL if the number is out of range. */
struct descriptor *descriptors_at(int fd);
struct descriptor *descriptors_identify(int fd);
struct descriptor *descriptors_examine(int fd);

void descriptors_forget(unsigned first, unsigned last);

#endif
