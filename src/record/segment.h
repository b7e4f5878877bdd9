/*
 * Memory that the processes of a run share, found by a ticket: a System V segment that goes with
 * the last of them. It needs no file and no descriptor, so a change of user or root leaves it be.
 * Any member can write anything there, so nothing read from it is trusted.
 */
#ifndef SACACHE_RECORD_SEGMENT_H
#define SACACHE_RECORD_SEGMENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The first member of whatever lies in a segment. */
struct segment {
    uint64_t ticket; /* never 0 */
};

/* Zeros, that take memory as they are touched. Returns 0, or minus the error. */
int segment_create(size_t size, void **memory);

/* NULL if it has gone, or is out of this process's reach. */
void *segment_attach(uint64_t ticket, size_t size);

/* The same, by the ticket that a variable of `environment` holds. */
void *segment_attach_named(char *const *environment, const char *variable, size_t size);

void segment_detach(void *memory);

/* How many processes have it, or 0 if it is out of reach. */
uint64_t segment_members(uint64_t ticket, size_t size);

/* For root: lets that user attach it too, in place of the one before. */
void segment_admit_user(uint64_t ticket, size_t size, uint32_t user);

#endif
