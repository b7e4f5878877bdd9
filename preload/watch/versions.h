/*
 * A version is a number that stands for one file's contents, and is never used again. It goes into
 * the key of each block, so a change to the file just leaves the old blocks to age out.
 */
#ifndef SACACHE_WATCH_VERSIONS_H
#define SACACHE_WATCH_VERSIONS_H

#include "runtime/file_status.h"

#include <stdatomic.h>

/* Any file's record may be handed to another at any time. Its version then changes. */
struct file {
    _Atomic uint64_t version; /* 0 for none; cleared before the stamps change */
    struct stamps stamps;
    int64_t first_seen;        /* with these stamps */
    _Atomic int64_t written;   /* by this process; 0 for never */
    int64_t expires;           /* the version; 0 for never */
    _Atomic uint64_t quiesced; /* for reads/writers.c */
    bool seen_changing;
    bool outgrew_table; /* a hint for SACACHE_ADAPT: one scan of it did */
};

/* A look at a file. The clocks were read before the kernel was asked. */
struct observation {
    struct stamps stamps;
    int64_t now;
    int64_t wall;
    bool remote;
    bool renews; /* the file gets a new version, whatever its stamps */
};

struct verdict {
    struct file *file;
    uint64_t version;    /* 0 if the file has changed too lately to be trusted */
    int64_t settles_in;  /* if so */
    bool provisional;    /* the version will end once, whatever the stamps */
    bool clock_in_doubt; /* it is old by our clock, but maybe not by its server's */
};

/* Before the first look at any file. False if there is no memory. */
bool versions_prepare(void);

/* Whether any file may have a version, so that writes must be followed. */
bool versions_in_use(void);

/* False if another thread was in the way, or this one in a signal handler. */
bool versions_judge(const struct observation *seen, struct verdict *verdict);

/* A number that is no file's version. */
uint64_t versions_unused(void);

/* This process is changing the file, or just has. Takes no lock. */
void versions_note_write(uint64_t identity);

/* The file has turned out not to match this version. Takes no lock. */
static inline void versions_retire(struct file *file, uint64_t version)
{
    atomic_compare_exchange_strong(&file->version, &version, 0);
}

#endif
