/* Runs the scenario that the argument names. */
#include "functions/scenario.h"

#include <err.h>
#include <stdio.h>
#include <string.h>

static struct {
    const char *name;
    void (*run)(void);
} scenarios[64];
static size_t scenario_count;

void scenario_offer(const char *name, void (*run)(void))
{
    scenarios[scenario_count].name = name;
    scenarios[scenario_count++].run = run;
}

int main(int count, char **words)
{
    static char buffer[BUFSIZ];
    setvbuf(stdout, buffer, _IOFBF, sizeof buffer); /* or the first printf may change errno */
    for (size_t i = 0; count == 2 && i < scenario_count; i++) {
        if (strcmp(words[1], scenarios[i].name) == 0) {
            scenarios[i].run();
            return 0;
        }
    }
    errx(2, "no such scenario");
}
