/* The file that SACACHE_TRACE writes: a header, then records. All numbers are little-endian. */
#ifndef SACACHE_RECORD_TRACE_FORMAT_H
#define SACACHE_RECORD_TRACE_FORMAT_H

#include <stdint.h>

#define TRACE_MAGIC "SACTRACE"

enum {
    TRACE_VERSION = 1,
    /* Of a shared table: its id follows the header as 64 bits, and requests are numbered. */
    TRACE_VERSION_SHARED = 2,
    TRACE_FLAG_FORKED = 1, /* began with its parent's entries, which a replay lacks */
    TRACE_FLAG_ADAPT = 2,  /* calls that SACACHE_ADAPT bypassed made no request */
    TRACE_FLAG_S3FIFO = 4, /* the table's policy: LRU if neither is set */
    TRACE_FLAG_KEEP = 8,
};

struct trace_header {
    char magic[8];
    uint32_t version;
    uint32_t header_size; /* where the records begin */
    uint64_t entries;
    uint64_t rehash_period;
    uint64_t seed;
    uint32_t ways;
    uint32_t rehash; /* enum sacache_rehash */
    uint32_t block;
    uint32_t pid;
    uint32_t flags;
    char writer[68]; /* tells the processes of one run apart; padded with zeros */
};

/* Values of `function` that mark a record as something other than a request. */
enum {
    /* `fingerprint` is the function's number + (the name's length << 16); the name follows. */
    TRACE_RECORD_NAME = 0xffff,
    /* The trace is whole up to here. More may follow, as after an exec that failed. */
    TRACE_RECORD_END = 0xfffe,
    /* Version 2. `fingerprint` numbers the next request among all the table's; the rest go on. */
    TRACE_RECORD_SEQUENCE = 0xfffd,
    TRACE_FUNCTIONS_MAX = TRACE_RECORD_END,
};

struct __attribute__((packed)) trace_record {
    uint64_t fingerprint;
    uint16_t function; /* named by an earlier record */
};

_Static_assert(sizeof(struct trace_header) == 128, "the header is part of the format");
_Static_assert(sizeof(struct trace_record) == 10, "records are part of the format");

#endif
