/* Draws a line chart as SVG. */
#include "cli/html/chart.h"

#include "cli/html/markup.h"

enum {
    LEFT = 68,
    RIGHT = SVG_WIDTH - 220,
    TOP = SVG_TITLE_HEIGHT + 4,
    BOTTOM = TOP + 300,
    HEIGHT = BOTTOM + 48,
    LEGEND_LEFT = RIGHT + 16,
    LEGEND_ROW = 18,
    DOTTED_POINTS_MAX = 40, /* a longer series is a curve, and dots would hide it */
};

#define GRID_STYLE "stroke=\"#e6eaef\""
#define MARK_STYLE "stroke=\"#59636e\" stroke-dasharray=\"2 3\""

/* Okabe and Ito's colours, which colour-blind readers can tell apart, and three more. */
static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00",
                                      "#56b4e9", "#6f42c1", "#8c6d31", "#b2182b"};
static const char *const level_dashes[] = {"8 4", "2 3", "10 3 2 3", "4 8"};

#define COUNT(array) (sizeof(array) / sizeof *(array))

struct plot {
    FILE *out;
    struct axis_range x, y;
    int legend_rows;
};

static double place_x(const struct plot *plot, double x)
{
    return LEFT + (RIGHT - LEFT) * axis_position(&plot->x, x);
}

static double place_y(const struct plot *plot, double y)
{
    return BOTTOM - (BOTTOM - TOP) * axis_position(&plot->y, y);
}

static bool can_show(const struct plot *plot, struct chart_point point)
{
    return axis_can_show(&plot->x.axis, point.x) && axis_can_show(&plot->y.axis, point.y);
}

static void fit_axes(struct plot *plot, const struct chart *chart)
{
    for (size_t i = 0; i < chart->series_count; i++) {
        for (size_t j = 0; j < chart->series[i].point_count; j++) {
            axis_include(&plot->x, chart->series[i].points[j].x);
            axis_include(&plot->y, chart->series[i].points[j].y);
        }
    }
    for (size_t i = 0; i < chart->level_count; i++) {
        axis_include(&plot->y, chart->levels[i].value);
    }
    for (size_t i = 0; i < chart->mark_count; i++) {
        axis_include(&plot->x, chart->marks[i].value);
    }
    axis_choose_ticks(&plot->x);
    axis_choose_ticks(&plot->y);
}

static void draw_axes(const struct plot *plot)
{
    FILE *out = plot->out;
    for (size_t i = 0; i < plot->x.tick_count; i++) {
        double x = place_x(plot, plot->x.ticks[i]);
        svg_line(out, x, TOP, x, BOTTOM, GRID_STYLE);
        svg_text(out, x, BOTTOM + 18, SVG_CENTRED,
                 axis_format(&plot->x.axis, plot->x.ticks[i]).text);
    }
    for (size_t i = 0; i < plot->y.tick_count; i++) {
        double y = place_y(plot, plot->y.ticks[i]);
        svg_line(out, LEFT, y, RIGHT, y, GRID_STYLE);
        svg_text(out, LEFT - 8, y + 4, SVG_RIGHT,
                 axis_format(&plot->y.axis, plot->y.ticks[i]).text);
    }
    fprintf(out, "<path d=\"M%d %dV%dH%d\" fill=\"none\" stroke=\"#59636e\"/>\n", LEFT, TOP, BOTTOM,
            RIGHT);
    svg_text(out, (LEFT + RIGHT) / 2.0, BOTTOM + 38, SVG_CENTRED, plot->x.axis.label);
    svg_text(out, -(TOP + BOTTOM) / 2.0, 14, SVG_CENTRED " transform=\"rotate(-90)\"",
             plot->y.axis.label);
}

static void add_to_legend(struct plot *plot, const char *style, const char *label)
{
    double y = TOP + 6 + LEGEND_ROW * plot->legend_rows++;
    svg_line(plot->out, LEGEND_LEFT, y, LEGEND_LEFT + 24, y, style);
    svg_text(plot->out, LEGEND_LEFT + 30, y + 4, "", label);
}

static void draw_dot(const struct plot *plot, const char *label, struct chart_point point,
                     const char *colour)
{
    fprintf(plot->out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" fill=\"%s\"><title>",
            place_x(plot, point.x), place_y(plot, point.y), colour);
    html_escape(plot->out, label);
    fprintf(plot->out, ": %s at %s</title></circle>\n", axis_format(&plot->y.axis, point.y).text,
            axis_format(&plot->x.axis, point.x).text);
}

static void draw_series(struct plot *plot, const struct chart_series *series, size_t position)
{
    size_t shade = series->colour ? series->colour - 1 : position;
    const char *colour = colours[shade % COUNT(colours)];
    bool dashed = series->dashed || shade / COUNT(colours) % 2;
    char style[96];
    snprintf(style, sizeof style, "stroke=\"%s\" stroke-width=\"2\"%s", colour,
             dashed ? " stroke-dasharray=\"6 3\"" : "");
    fprintf(plot->out, "<polyline fill=\"none\" stroke-linejoin=\"round\" %s points=\"", style);
    for (size_t i = 0; i < series->point_count; i++) {
        struct chart_point point = series->points[i];
        if (can_show(plot, point)) {
            fprintf(plot->out, "%.1f,%.1f ", place_x(plot, point.x), place_y(plot, point.y));
        }
    }
    fputs("\"/>\n", plot->out);
    for (size_t i = 0; series->point_count <= DOTTED_POINTS_MAX && i < series->point_count; i++) {
        if (can_show(plot, series->points[i])) {
            draw_dot(plot, series->label, series->points[i], colour);
        }
    }
    add_to_legend(plot, style, series->label);
}

static void draw_level(struct plot *plot, const struct chart_rule *level, size_t position)
{
    if (axis_can_show(&plot->y.axis, level->value)) {
        char style[96];
        snprintf(style, sizeof style,
                 "stroke=\"#1f2328\" stroke-width=\"1.3\" stroke-dasharray=\"%s\"",
                 level_dashes[position % COUNT(level_dashes)]);
        double y = place_y(plot, level->value);
        svg_line(plot->out, LEFT, y, RIGHT, y, style);
        add_to_legend(plot, style, level->label);
    }
}

/* Each label takes a row of its own, since marks may stand close together. */
static void draw_mark(const struct plot *plot, const struct chart_rule *mark, size_t position)
{
    if (axis_can_show(&plot->x.axis, mark->value)) {
        double x = place_x(plot, mark->value);
        bool near_edge = x > RIGHT - 120;
        svg_line(plot->out, x, TOP, x, BOTTOM, MARK_STYLE);
        svg_text(plot->out, near_edge ? x - 5 : x + 5, (double)(TOP + 14 + 15 * position),
                 near_edge ? SVG_RIGHT : "", mark->label);
    }
}

void chart_write(FILE *out, const struct chart *chart)
{
    struct plot plot = {.out = out, .x.axis = chart->x, .y.axis = chart->y};
    int legend_end = TOP + LEGEND_ROW * (int)(chart->series_count + chart->level_count);
    fit_axes(&plot, chart);
    svg_begin(out, legend_end > HEIGHT ? legend_end : HEIGHT, chart->title);
    draw_axes(&plot);
    for (size_t i = 0; i < chart->series_count; i++) {
        draw_series(&plot, &chart->series[i], i);
    }
    for (size_t i = 0; i < chart->level_count; i++) {
        draw_level(&plot, &chart->levels[i], i);
    }
    for (size_t i = 0; i < chart->mark_count; i++) {
        draw_mark(&plot, &chart->marks[i], i);
    }
    svg_end(out);
}
