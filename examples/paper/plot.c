/*
 * plot TITLE X_LABEL X_SCALE Y_LABEL Y_SCALE <table.tsv >chart.svg
 *
 * Draws a table as `sacache sim --html` would. Below a header, each row is a series' name, x and y,
 * split by tabs, and the rows of a series stand together. A scale is linear, percent, log2 or
 * log10.
 */
#include "cli/html/chart.h"

#include <err.h>
#include <stdlib.h>
#include <string.h>

enum {
    SERIES_MAX = 16,
    POINTS_MAX = 256,
    LABEL_SIZE = 64
};

struct table {
    struct chart_series series[SERIES_MAX];
    char labels[SERIES_MAX][LABEL_SIZE];
    struct chart_point points[SERIES_MAX][POINTS_MAX];
    size_t series_count;
};

static struct axis parse_axis(const char *label, const char *scale)
{
    static const struct axis axes[] = {{"linear", AXIS_LINEAR, false},
                                       {"percent", AXIS_LINEAR, true},
                                       {"log2", AXIS_LOG2, false},
                                       {"log10", AXIS_LOG10, false}};
    for (size_t i = 0; i < sizeof axes / sizeof *axes; i++) {
        if (strcmp(scale, axes[i].label) == 0) {
            return (struct axis){label, axes[i].scale, axes[i].percent};
        }
    }
    errx(2, "the scale '%s' is none of linear, percent, log2 and log10", scale);
}

static void add_point(struct table *table, const char *label, struct chart_point point)
{
    size_t last = table->series_count - 1;
    if (table->series_count == 0 || strcmp(label, table->labels[last]) != 0) {
        if ((last = table->series_count++) == SERIES_MAX) {
            errx(1, "more than %d series", SERIES_MAX);
        }
        snprintf(table->labels[last], LABEL_SIZE, "%s", label);
        table->series[last].label = table->labels[last];
        table->series[last].dashed = strncmp(label, "theory:", strlen("theory:")) == 0;
        table->series[last].points = table->points[last];
    }
    if (table->series[last].point_count == POINTS_MAX) {
        errx(1, "more than %d points in '%s'", POINTS_MAX, label);
    }
    table->points[last][table->series[last].point_count++] = point;
}

static void read_table(struct table *table)
{
    char line[256];
    for (int number = 1; fgets(line, sizeof line, stdin); number++) {
        char label[LABEL_SIZE];
        struct chart_point point;
        if (sscanf(line, "%63[^\t]\t%lf\t%lf", label, &point.x, &point.y) == 3) {
            add_point(table, label, point);
        } else if (number > 1) {
            errx(1, "line %d is not a name and two numbers", number);
        }
    }
}

int main(int count, char **words)
{
    if (count != 6) {
        errx(2, "usage: TITLE X_LABEL X_SCALE Y_LABEL Y_SCALE <table.tsv >chart.svg");
    }
    static struct table table;
    struct chart chart = {
        .title = words[1],
        .x = parse_axis(words[2], words[3]),
        .y = parse_axis(words[4], words[5]),
        .series = table.series,
    };
    read_table(&table);
    chart.series_count = table.series_count;
    chart_write(stdout, &chart);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        err(1, "cannot write the chart");
    }
    return EXIT_SUCCESS;
}
