/* Reads /proc/PID/maps, by system calls alone. */
#ifndef SACACHE_STORE_COPYING_PROCESS_MAPS_H
#define SACACHE_STORE_COPYING_PROCESS_MAPS_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

struct mapped_range {
    uintptr_t start;
    uintptr_t end;
    uint64_t offset; /* of `start` in the file */
    uint64_t device;
    uint64_t inode;
    int protection;
    bool is_shared;
    const char *path; /* which may end in " (deleted)" */
};

/* Opens one of a process's files in /proc for reading. 0 stands for this process. */
long process_open(pid_t process, const char *name);

/* Visits each mapping of a file, in order of address. False if they could not all be read. */
bool process_maps_visit(pid_t process, void (*visit)(const struct mapped_range *, void *context),
                        void *context);

#endif
