/* Calls that wait for a child. */
#include "recording/run_member.h"
#include "watch/wrap.h"

#include <string.h>
#include <sys/wait.h>
#include <wordexp.h>

void waits_note_info(long result, long id_type, const void *info)
{
    if ((int)result == 0 && !info) {
        children_note_lost(false);
        event_synchronized();
    } else {
        event_waited((int)result ? -1 : ((const siginfo_t *)info)->si_pid, (int)id_type == P_ALL);
    }
}

WRAP_AFTER(wait, event_waited((pid_t)result, true))
WRAP_AFTER(wait3, event_waited((pid_t)result, true))
WRAP_AFTER(waitpid, event_waited((pid_t)result, (pid_t)a == -1))
WRAP_AFTER(wait4, event_waited((pid_t)result, (pid_t)a == -1))
WRAP_AFTER(waitid, waits_note_info(result, a, (const void *)c))

static void before_shell(void)
{
    event_forking();
    children_begin_hidden();
}

static void after_shell(bool has_run)
{
    if (has_run) {
        children_end_hidden();
    }
    has_run ? event_synchronized() : event_barrier();
}

static bool has_command(const char *words, long flags)
{
    return !(flags & WRDE_NOCMD) && (strchr(words, '`') || strstr(words, "$("));
}

WRAP(system, (before_shell(), run_member_expect("sh")), after_shell(a != 0))
WRAP(wordexp, before_shell(), after_shell(has_command((const char *)a, c)))
