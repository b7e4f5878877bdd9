#include "cli/report/charts.h"

#include "cli/command.h"
#include "cli/offline/sim_page.h"

void charts_write(FILE *out, const char *trace)
{
    char *words[] = {"--html", "-", "--", (char *)trace, NULL};
    struct arguments arguments = arguments_parse(command_find("sim")->flags, words, false);
    struct replay replay;
    replay_open(&replay, &arguments);
    struct plan plan = plan_make(&arguments, &replay.input);
    replay_run(&replay, plan.trials, plan.trial_count);
    sim_page_write_charts(out, &plan, &replay);
    plan_release(&plan);
    replay_close(&replay);
    arguments_release(&arguments);
}
