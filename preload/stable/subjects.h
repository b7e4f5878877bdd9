/*
 * The generations that all members share. A subject is something that a member can change; it
 * hashes to words that count its changes, and those under way. A collision costs only hits.
 *
 * Each thing is a subject twice over: by inode, which holds through any link, mount or namespace,
 * and by path, since FUSE may renumber an inode that the kernel has forgotten.
 */
#ifndef SACACHE_STABLE_SUBJECTS_H
#define SACACHE_STABLE_SUBJECTS_H

#include "cache/hash.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

enum aspect {
    ASPECT_TREE,  /* all that lies beneath a folder. These have words of their own */
    ASPECT_NAME,  /* which file a name stands for, if any */
    ASPECT_STATE, /* a file's status and contents, or a folder's status and listing */
    ASPECT_LINKS, /* the state of all files of a device that have several names */
};

enum {
    SUBJECT_EVERYTHING = 0,
    WORD_DEVICES = 1, /* a bit for each device that holds a stable folder */
    WORD_IN_USE = 2,  /* some member has stable folders */
    WORD_CHANGES = 8, /* counts them all, as they begin and as they end */
    WORDS_RESERVED = 16,
};

#define SUBJECT_HASHED (UINT64_C(1) << 63)

/* NULL unless the process has stable folders, or shares a table with one that may. */
extern _Atomic uint64_t *subject_words;

/* Whether any member may have cached something that this process can change. */
static inline bool subjects_matter(void)
{
    return __builtin_expect(subject_words != NULL, false) && subject_words[WORD_IN_USE];
}

static inline uint64_t subjects_changes(void)
{
    return subject_words ? subject_words[WORD_CHANGES] : 0;
}

/* `what` is a file_identity, a device, or a result of subject_within. */
static inline uint64_t subject_of(enum aspect aspect, uint64_t what)
{
    return (hash_mix(what + aspect) & ~UINT64_C(1)) | SUBJECT_HASHED | (aspect == ASPECT_TREE);
}

/* A name in a folder, which is given by its identity or its path. Letter case is ignored. */
uint64_t subject_within(uint64_t folder, const char *name, size_t length);

/* An absolute path with no links or dots, as subject_within would reach it from 0, the root. */
uint64_t subject_path(const char *path);

/* 0 while a change is under way. Take it before the real call whose result depends on it. */
uint64_t subject_generation(uint64_t subject);

/* Around a change. If the member dies in between, the subject is never cached again. */
void subject_hold(uint64_t subject);
void subject_release(uint64_t subject, bool changed);

/*
 * Before the real call that may find a folder. A tree that nobody has marked is never outdated,
 * lest the removal of many unrelated folders hit the word of one that has everything beneath it.
 */
void subject_mark_tree(uint64_t tree);

void subject_outdate(uint64_t subject);

static inline unsigned subjects_device_bit(uint64_t device)
{
    return (unsigned)(hash_mix(device) % 64);
}

static inline bool subjects_have_device_bit(unsigned bit)
{
    return subject_words[WORD_DEVICES] >> bit & 1;
}

/* Errs towards yes. */
static inline bool subjects_have_device(uint64_t device)
{
    return subjects_have_device_bit(subjects_device_bit(device));
}

void subjects_add_device(uint64_t device);

/* Counts, roughly, how often any member has called it with this well-mixed key. */
unsigned subjects_tally(uint64_t key);

/* At start-up. False if there is no memory. */
bool subjects_start(void);

#endif
