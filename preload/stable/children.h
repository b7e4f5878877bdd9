/*
 * Children that run without the library may change anything unannounced, so the end of one casts
 * doubt on everything. A child counts as such unless it has said that it is a member.
 * All of this keeps errno, and does nothing without change counters.
 */
#ifndef SACACHE_STABLE_CHILDREN_H
#define SACACHE_STABLE_CHILDREN_H

#include <stdbool.h>
#include <sys/types.h>

/* In the child: as it starts or is forked, and after an exec that failed. */
void children_enrol(void);
void children_leave_by_exec(void);

/* In the parent. */
void children_note_started(void);
void children_note_ended(pid_t child);
void children_note_lost(bool all); /* with SIGCHLD ignored, a wait only says that it found none */

/* Around a call in which libc starts a shell and waits for it, without telling its id. */
void children_begin_hidden(void);
void children_end_hidden(void);

#endif
