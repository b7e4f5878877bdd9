/* Runs `sacache sim`'s replay for the report's page. */
#include "cli/report/charts.h"

#include "cli/command.h"
#include "cli/offline/flags.h"
#include "cli/offline/sim.h"

#include <string.h>

void charts_write(const struct document *page, const char *traces)
{
    char *rest = must_format("--html\n-\n--\n%s", traces);
    char **words = must_allocate(strlen(rest) + 1, sizeof *words);

    for (size_t i = 0; rest; i++) {
        words[i] = strsep(&rest, "\n");
    }
    struct arguments arguments = arguments_parse(command_find("sim")->flags, words, false);
    struct replay replay;
    replay_from_flags(&replay, &arguments);
    struct plan plan = plan_from_flags(&arguments, &replay.input);
    replay_run(&replay, plan.trials, plan.trial_count);
    sim_page_write_charts(page, &plan, &replay);
}
