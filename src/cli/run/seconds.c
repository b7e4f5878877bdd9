/* Rounds a time, and picks its unit. */
#include "cli/run/seconds.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>

struct figure display_seconds(double seconds)
{
    bool brief = seconds < 0.0995;
    double value = brief ? seconds * 1000 : seconds;
    int decimals = value < 0.995 ? 2 : value < 9.95;
    double step = value < 100 ? 0 : pow(10, floor(log10(value)) - 1);
    struct figure figure;
    snprintf(figure.text, sizeof figure.text, "%.*f %s", decimals,
             step > 0 ? round(value / step) * step : value, brief ? "ms" : "s");
    return figure;
}
