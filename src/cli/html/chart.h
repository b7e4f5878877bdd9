/* A line chart in SVG, for a page or a file of its own. Points off an axis's scale are left out. */
#ifndef SACACHE_CLI_HTML_CHART_H
#define SACACHE_CLI_HTML_CHART_H

#include "cli/html/axis.h"

#include <stdio.h>

struct chart_point {
    double x, y;
};

struct chart_series {
    const char *label; /* for the legend, which has room for about 26 characters */
    const struct chart_point *points;
    size_t point_count;
    bool dashed;
    unsigned colour; /* from 1, for series that belong together; 0 takes one by position */
};

/* A straight line across the whole chart. */
struct chart_rule {
    const char *label;
    double value;
};

struct chart {
    const char *title;
    struct axis x, y;
    const struct chart_series *series;
    size_t series_count;
    const struct chart_rule *levels; /* horizontal, named in the legend: "full LRU" */
    size_t level_count;
    const struct chart_rule *marks; /* vertical, named in place: "log2 k" */
    size_t mark_count;
};

void chart_write(FILE *out, const struct chart *chart);

#endif
