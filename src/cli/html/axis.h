/* The range and the ticks of one side of a chart. */
#ifndef SACACHE_CLI_HTML_AXIS_H
#define SACACHE_CLI_HTML_AXIS_H

#include "util/display.h"

#include <stdbool.h>
#include <stddef.h>

enum {
    AXIS_TICKS_MAX = 32
};

enum axis_scale {
    AXIS_LINEAR, /* always shows zero */
    AXIS_LOG2,   /* ticks at powers of two: 512, 1K, 2K */
    AXIS_LOG10,
};

struct axis {
    const char *label;
    enum axis_scale scale;
    bool percent; /* 0.25 reads as 25% */
};

/* Start from {.axis = ...}, include every value, then choose the ticks. */
struct axis_range {
    struct axis axis;
    bool has_values;
    double low, high;
    double ticks[AXIS_TICKS_MAX];
    size_t tick_count;
};

/* False for what is not finite, and on a logarithmic axis for what is not positive. */
bool axis_can_show(const struct axis *axis, double value);

void axis_include(struct axis_range *range, double value);
void axis_choose_ticks(struct axis_range *range);

/* From 0 at the low end to 1 at the high end. */
double axis_position(const struct axis_range *range, double value);

struct figure axis_format(const struct axis *axis, double value);

#endif
