/* This process's membership of the counters of `sacache run`, which runtime/memo.c adds to. */
#ifndef SACACHE_RECORDING_RUN_MEMBER_H
#define SACACHE_RECORDING_RUN_MEMBER_H

#include <stdbool.h>

/* Each does nothing outside such a run. */
void run_member_join(void);
void run_member_enter_child(void);
void run_member_leave(bool by_exec);

/* A program is being started, or could not be. The summary names those that never join. */
void run_member_expect(const char *path);
void run_member_cease_to_expect(const char *path);

/* Before a call that may make `user` the effective one, whose programs are to join too. */
void run_member_admit_user(long user);

#endif
