/* The folders that hold a run's paths, with what each would gain by being stable. */
#ifndef SACACHE_ANALYSIS_PROFILE_FOLDER_TREE_H
#define SACACHE_ANALYSIS_PROFILE_FOLDER_TREE_H

#include "analysis/profile/measurement.h"

#include <sys/types.h>

/* In seconds of the run's threads. */
struct gain {
    double seconds;
    double by_call[FILE_CALL_COUNT];
    uint64_t calls[FILE_CALL_COUNT];
    double by_loads; /* of shared libraries, which takes SACACHE_LIBRARIES too */
    uint64_t loads;
    double by_groups; /* the part that needs no stable folder */
    uint64_t bytes;   /* that would be stored */
};

struct folder {
    char *path;
    struct folder *parent, *first_child, *next_sibling;
    dev_t device;
    bool is_remote;
    bool is_replaced; /* the run changed the folder itself, so nothing below is safe */
    char *obstacle;   /* why it is not stable, as "the run wrote to PATH"; NULL if it may be */
    bool is_searched;
    bool by_run;      /* the obstacle is a call that was seen, which says more than a timestamp */
    struct gain gain; /* of all that is below it on remote file systems */
};

struct folder_tree {
    const struct measurement *run;
    struct folder *root;
    void *by_path;    /* for tsearch */
    double deadline;  /* for looking at timestamps, each of which is a request to a server */
    bool checked_all; /* it did not pass */
};

struct folder_tree folder_tree_build(const struct measurement *run);

/*
 * Looks at the folders below one, those that the run did not use included, for a change that the
 * library missed. Returns whether it found one, which is then an obstacle.
 */
bool folder_tree_find_change(struct folder_tree *tree, struct folder *folder);

void gain_add(struct gain *sum, const struct gain *more);

#endif
