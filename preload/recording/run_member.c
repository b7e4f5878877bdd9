/* Joins the run's counters, and tells them what a call's count does not. */
#include "recording/run_member.h"

#include "record/options.h"
#include "runtime/memo.h"
#include "runtime/module.h"
#include "runtime/profiling.h"
#include "runtime/real.h"
#include "runtime/symbols.h"

#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

static uint64_t ticket;
static bool exec_is_counted;

/* A function that was named is listed even if it is never called. */
static void list_named_functions(void)
{
    for (struct memo_function *each = memo_functions; each; each = each->next) {
        if (each->named) {
            memo_run_record(each)->found |= !each->missing;
        }
    }
}

void run_member_expect(const char *path)
{
    if (memo_run && settings.stable && path) {
        run_counters_program(memo_run, path)->unjoined++;
    }
}

/* False if nobody expected it. */
static bool arrive(const char *path)
{
    if (!memo_run || !settings.stable || !path) {
        return false;
    }
    _Atomic uint64_t *unjoined = &run_counters_program(memo_run, path)->unjoined;
    uint64_t seen = *unjoined;
    while (seen && !atomic_compare_exchange_weak(unjoined, &seen, seen - 1)) {
    }
    return seen;
}

void run_member_cease_to_expect(const char *path)
{
    arrive(path);
}

/* execvp gives a bare script to sh. */
static void announce_arrival(void)
{
    if (settings.stable && !host_is_go() && !arrive((const char *)getauxval(AT_EXECFN)) &&
        program_arguments && program_arguments[0] && strcmp(program_arguments[0], "/bin/sh") == 0) {
        arrive(program_arguments[1]);
    }
}

AT_START void run_member_join(void)
{
    memo_run = segment_attach_named(environ, OPTIONS_RUN_COUNTERS, sizeof *memo_run);
    if (memo_run) {
        ticket = memo_run->segment.ticket;
        memo_run->programs++;
        announce_arrival();
        list_named_functions();
    }
}

void run_member_enter_child(void)
{
    exec_is_counted = false;
    memo_forget_lane();
}

void run_member_leave(bool by_exec)
{
    if (!memo_run) {
        return;
    }
    list_named_functions();
    if (by_exec && !exec_is_counted && !segment_members(ticket, sizeof *memo_run)) {
        exec_is_counted = true;
        memo_run->out_of_reach++;
    }
}

void run_member_admit_user(long user)
{
    if ((memo_run || profile) && (uid_t)user != 0 && (uid_t)user != (uid_t)-1 &&
        KERNEL(geteuid) == 0) {
        segment_admit_user(profile ? profile->segment.ticket : ticket,
                           profile ? sizeof *profile : sizeof *memo_run, (uid_t)user);
    }
}
