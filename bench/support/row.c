#include "support/row.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum {
    ROUNDS_MAX = 4096
};

double row_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static int ascending(const void *left, const void *right)
{
    double difference = *(const double *)left - *(const double *)right;
    return (difference > 0) - (difference < 0);
}

static double quartile(double *samples, int count, int which)
{
    qsort(samples, (size_t)count, sizeof *samples, ascending);
    return samples[((count - 1) * which + 2) / 4];
}

static void print_time(double nanoseconds)
{
    static const char *const units[] = {"ns", "µs", "ms", "s"};
    int unit = 0;
    for (; unit < 3 && nanoseconds >= 999.5; unit++) {
        nanoseconds /= 1000;
    }
    printf(" %.3g %s |", nanoseconds, units[unit]);
}

static void print_verdict(const char *target, double ratio)
{
    double limit = strtod(target + 2, NULL);
    bool at_least = target[0] == '>';
    if (limit > 0) {
        printf(" %s %g: %s", at_least ? "≥" : "≤", limit,
               (at_least ? ratio >= limit : ratio <= limit) ? "met" : "**missed**");
    }
    printf(" |\n");
}

void row_measure(const struct row *row, measurement *theirs, measurement *ours, void *context)
{
    static double their_times[ROUNDS_MAX];
    static double our_times[ROUNDS_MAX];
    static double ratios[ROUNDS_MAX];
    int rounds = row->rounds < ROUNDS_MAX ? row->rounds : ROUNDS_MAX;
    bool speed_up = row->target[0] == '>';
    theirs(context);
    ours(context);
    for (int i = 0; i < rounds; i++) {
        /* Whoever goes second finds the machine as the first has left it, so they take turns. */
        if (i % 2) {
            our_times[i] = ours(context);
            their_times[i] = theirs(context);
        } else {
            their_times[i] = theirs(context);
            our_times[i] = ours(context);
        }
        ratios[i] = speed_up ? their_times[i] / our_times[i] : our_times[i] / their_times[i];
    }
    double ratio = quartile(ratios, rounds, 2);
    int digits = ratio < 10 ? 2 : ratio < 100;
    printf("| %s | %s |", row->work, row->beside);
    print_time(quartile(their_times, rounds, 2));
    print_time(quartile(our_times, rounds, 2));
    printf(" %.*f× %s (%.*f–%.*f) | %s |", digits, ratio, speed_up ? "as fast" : "the time", digits,
           quartile(ratios, rounds, 1), digits, quartile(ratios, rounds, 3), row->hits);
    print_verdict(row->target, ratio);
    fflush(stdout);
}
