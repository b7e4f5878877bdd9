/* Draws and erases the progress bar. */
#include "util/progress.h"

#include "util/display.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define INTERVAL 0.2
#define CLEAR_REST "\033[K"
#define BAR "########################"

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

struct progress progress_start(const char *label)
{
    const char *terminal = getenv("TERM");
    bool wanted = isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
    return (struct progress){.label = label, .wanted = wanted, .due = now() + INTERVAL};
}

void progress_update(struct progress *progress, uint64_t requests, uint64_t done, uint64_t total)
{
    if (!progress->wanted || now() < progress->due) {
        return;
    }
    progress->due = now() + INTERVAL;
    progress->shown = true;
    char bar[sizeof BAR + 16] = "";
    if (total > 0) {
        double share = done < total ? (double)done / (double)total : 1;
        int width = (int)strlen(BAR);
        snprintf(bar, sizeof bar, " [%-*.*s] %3d%%", width, (int)(share * width), BAR,
                 (int)(share * 100));
    }
    fprintf(stderr, "\r%s%s %s requests" CLEAR_REST, progress->label, bar,
            display_count(requests).text);
}

void progress_end(struct progress *progress)
{
    if (progress->shown) {
        fputs("\r" CLEAR_REST, stderr);
    }
}
