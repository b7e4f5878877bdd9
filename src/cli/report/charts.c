/* Runs `sacache sim`'s replay for the report's page. */
#include "cli/report/charts.h"

#include "cli/command.h"
#include "cli/offline/plan_flags.h"
#include "cli/offline/replay_flags.h"
#include "cli/offline/sim_page.h"

#include <stdlib.h>
#include <string.h>

void charts_write(FILE *out, const char *traces)
{
    char *copy = must_format("--html\n-\n--\n%s", traces);
    char **words = must_allocate(strlen(copy) + 1, sizeof *words);
    char *rest = copy;
    for (size_t i = 0; rest; i++) {
        words[i] = strsep(&rest, "\n");
    }
    struct arguments arguments = arguments_parse(command_find("sim")->flags, words, false);
    struct replay replay;
    replay_from_flags(&replay, &arguments);
    struct plan plan = plan_from_flags(&arguments, &replay.input);
    replay_run(&replay, plan.trials, plan.trial_count);
    sim_page_write_charts(out, &plan, &replay);
    plan_release(&plan);
    replay_close(&replay);
    arguments_release(&arguments);
    free(words);
    free(copy);
}
