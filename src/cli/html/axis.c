/* Scales and ticks for the axes of a chart. */
#include "cli/html/axis.h"

#include <math.h>
#include <stdio.h>

enum {
    LINEAR_STEPS = 7,
    LOG_STEPS = 12
};

bool axis_can_show(const struct axis *axis, double value)
{
    return isfinite(value) && (axis->scale == AXIS_LINEAR || value > 0);
}

void axis_include(struct axis_range *range, double value)
{
    if (axis_can_show(&range->axis, value)) {
        range->low = range->has_values ? fmin(range->low, value) : value;
        range->high = range->has_values ? fmax(range->high, value) : value;
        range->has_values = true;
    }
}

static void add_tick(struct axis_range *range, double value)
{
    if (range->tick_count < AXIS_TICKS_MAX) {
        range->ticks[range->tick_count++] = value;
    }
}

/* Round numbers run 1, 2, 5, 10, 20, ..., and `index` 0 is 1. */
static double round_number(int index)
{
    static const double leading[] = {1, 2, 5};
    int decade = (int)floor(index / 3.0);
    return leading[index - 3 * decade] * pow(10, decade);
}

static int first_round_number_from(double value)
{
    int index = 3 * (int)floor(log10(value));
    while (round_number(index) < value) {
        index++;
    }
    return index;
}

static void choose_linear(struct axis_range *range)
{
    double low = fmin(range->low, 0);
    double high = range->high > low ? fmax(range->high, 0) : low + 1;
    double step = round_number(first_round_number_from((high - low) / LINEAR_STEPS));
    for (int i = (int)floor(low / step); i <= (int)ceil(high / step - 1e-9); i++) {
        add_tick(range, i * step);
    }
}

static void choose_powers(struct axis_range *range, double base)
{
    int first = (int)floor(log(range->low) / log(base) + 1e-9);
    int last = (int)fmax(ceil(log(range->high) / log(base) - 1e-9), first + 1);
    int stride = (last - first + LOG_STEPS - 1) / LOG_STEPS;
    for (int power = first; power < last + stride; power += stride) {
        add_tick(range, pow(base, power));
    }
}

static void choose_round_numbers(struct axis_range *range)
{
    int first = first_round_number_from(range->low);
    first -= round_number(first) > range->low;
    int last = (int)fmax(first_round_number_from(range->high), first + 1);
    for (int index = first; index <= last; index++) {
        add_tick(range, round_number(index));
    }
}

void axis_choose_ticks(struct axis_range *range)
{
    if (!range->has_values) {
        axis_include(range, 1);
    }
    if (range->axis.scale == AXIS_LINEAR) {
        choose_linear(range);
    } else if (range->axis.scale == AXIS_LOG2) {
        choose_powers(range, 2);
    } else if (range->high / range->low > 1000) {
        choose_powers(range, 10);
    } else {
        choose_round_numbers(range);
    }
    range->low = range->ticks[0];
    range->high = range->ticks[range->tick_count - 1];
}

double axis_position(const struct axis_range *range, double value)
{
    if (range->axis.scale == AXIS_LINEAR) {
        return (value - range->low) / (range->high - range->low);
    }
    return log(value / range->low) / log(range->high / range->low);
}

struct figure axis_format(const struct axis *axis, double value)
{
    bool binary = axis->scale == AXIS_LOG2;
    const char *const units[] = {axis->percent ? "%" : "", binary ? "K" : "k", "M", "G", "T"};
    double base = binary ? 1024 : 1000;
    size_t unit = 0;
    while (!axis->percent && fabs(value) >= base && unit + 1 < sizeof units / sizeof *units) {
        value /= base;
        unit++;
    }
    struct figure figure;
    snprintf(figure.text, sizeof figure.text, "%.4g%s", axis->percent ? 100 * value : value,
             units[unit]);
    return figure;
}
