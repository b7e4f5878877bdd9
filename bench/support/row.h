/* One row of results: two things measured in turn, and the ratio between them. */
#ifndef SACACHE_BENCH_ROW_H
#define SACACHE_BENCH_ROW_H

#ifdef __cplusplus
extern "C" {
#endif

struct row {
    const char *work;
    const char *beside;
    /* ">=4": the row shows theirs over ours. "<=1.05": ours over theirs. The number is optional. */
    const char *target;
    const char *hits; /* read after the last round, so a measurement may fill it in */
    int rounds;
};

/* Returns nanoseconds, for the whole or for each operation. */
typedef double measurement(void *context);

/* After one round to warm up, prints the medians, and the quartiles of the ratio. */
void row_measure(const struct row *row, measurement *theirs, measurement *ours, void *context);

double row_clock(void);

#ifdef __cplusplus
}
#endif

#endif
