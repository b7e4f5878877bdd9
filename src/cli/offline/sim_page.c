/* Draws the charts and the heat maps of a simulation. */

#include "cli/html/chart.h"
#include "cli/html/heat_map.h"
#include "cli/html/page.h"
#include "cli/offline/sim.h"

#include <math.h>
#include <stdlib.h>

enum {
    CURVE_STEPS = 32, /* points to each doubling of the entries */
    CURVE_POINTS_MAX = 32 * CURVE_STEPS,
    CURVE_MARKS_MAX = 8,
    LINEAR_RANGE_MAX = 20 /* beyond this ratio, the smaller counts need a logarithmic axis */
};

/* The chart of one size. Each array has room for every variant, and for full LRU. */
struct ways_chart {
    struct chart_series *series;
    struct chart_point *points;
    struct chart_rule *levels;
    size_t series_count, point_count, level_count;
    double least, most;
};

static bool is_first_of_size(const struct plan *plan, size_t index)
{
    size_t first = 0;
    while (plan->variants[first].size != plan->variants[index].size) {
        first++;
    }
    return first == index;
}

static bool is_first_of_kin(const struct plan *plan, size_t index)
{
    size_t first = 0;
    while (!variants_differ_only_in_ways(&plan->variants[first], &plan->variants[index])) {
        first++;
    }
    return first == index;
}

static double include(struct ways_chart *chart, double misses)
{
    chart->least = fmin(chart->least, misses);
    chart->most = fmax(chart->most, misses);
    return misses;
}

static int compare_points(const void *one, const void *other)
{
    double difference =
        ((const struct chart_point *)one)->x - ((const struct chart_point *)other)->x;
    return (difference > 0) - (difference < 0);
}

static void add_series(struct ways_chart *chart, const struct plan *plan,
                       const struct variant *first)
{
    struct chart_point *points = chart->points + chart->point_count;
    size_t count = 0;
    for (const struct variant *each = first; each < plan->variants + plan->variant_count; each++) {
        if (variants_differ_only_in_ways(first, each)) {
            points[count++] =
                (struct chart_point){each->config.ways, include(chart, variant_spread(each).mean)};
        }
    }
    qsort(points, count, sizeof *points, compare_points);
    chart->point_count += count;
    bool rehashes = first->config.rehash != SACACHE_REHASH_OFF;
    chart->series[chart->series_count++] = (struct chart_series){
        .label = must_format("%s, %s", policy_name(first->config.policy).text,
                             rehashes ? variant_rehash(first) : "no rehash"),
        .points = points,
        .point_count = count,
    };
}

static void add_level(struct ways_chart *chart, struct policy policy, uint64_t misses)
{
    chart->levels[chart->level_count++] = (struct chart_rule){
        policy.kind == POLICY_OPT
            ? "OPT"
            : must_format("full %s", policy.kind == POLICY_LRU ? "LRU" : policy_name(policy).text),
        include(chart, (double)misses),
    };
}

static struct ways_chart gather(const struct plan *plan, const struct curve *curve, uint64_t size)
{
    struct ways_chart chart = {
        .series = must_allocate(plan->variant_count, sizeof *chart.series),
        .points = must_allocate(plan->variant_count, sizeof *chart.points),
        .levels = must_allocate(plan->variant_count + 1, sizeof *chart.levels),
        .least = INFINITY,
    };
    add_level(&chart, (struct policy){.kind = POLICY_LRU}, curve_misses(curve, size));
    for (size_t i = 0; i < plan->variant_count; i++) {
        const struct variant *variant = &plan->variants[i];
        if (variant->size != size || !is_first_of_kin(plan, i)) {
            continue;
        }
        if (!variant->full) {
            add_series(&chart, plan, variant);
        } else if (variant->config.policy.kind != POLICY_LRU) {
            add_level(&chart, variant->config.policy, variant->trials[0].total.misses);
        }
    }
    return chart;
}

static void draw_ways(FILE *out, const struct plan *plan, const struct curve *curve, uint64_t size)
{
    struct ways_chart chart = gather(plan, curve, size);
    double log_size = log2((double)size);

    chart_write(
        out,
        &(struct chart){
            .title = must_format("%s entries", display_count(size).text),
            .x = {"ways", AXIS_LOG2, false},
            .y = {plan->seed_count > 1 ? "misses, mean of the seeds" : "misses",
                  chart.most > LINEAR_RANGE_MAX * chart.least ? AXIS_LOG10 : AXIS_LINEAR, false},
            .series = chart.series,
            .series_count = chart.series_count,
            .levels = chart.levels,
            .level_count = chart.level_count,
            .marks = &(struct chart_rule){must_format("log₂ k = %.3g", log_size), log_size},
            .mark_count = 1,
        });
}

static void draw_curve(FILE *out, const struct plan *plan, const struct curve *curve)
{
    struct chart_rule marks[CURVE_MARKS_MAX];
    struct figure labels[CURVE_MARKS_MAX];
    size_t mark_count = 0;
    double last = curve->distinct;
    for (size_t i = 0; i < plan->listed_count && mark_count < CURVE_MARKS_MAX; i++) {
        if (is_first_of_size(plan, i)) {
            labels[mark_count] = display_count(plan->variants[i].size);
            marks[mark_count] =
                (struct chart_rule){labels[mark_count].text, (double)plan->variants[i].size};
            last = fmax(last, marks[mark_count++].value);
        }
    }
    struct chart_point points[CURVE_POINTS_MAX];
    size_t count = 0;
    for (; count <= (size_t)ceil(log2(last)) * CURVE_STEPS; count++) {
        double entries = floor(exp2((double)count / CURVE_STEPS));
        double misses = (double)curve_misses(curve, (uint64_t)entries);
        points[count] = (struct chart_point){entries, misses / (double)curve->requests};
    }
    struct chart_series series = {.label = "full LRU", .points = points, .point_count = count};
    struct chart_rule floor = {"cold misses", curve->distinct / (double)curve->requests};
    chart_write(out, &(struct chart){
                         .title = "Full LRU at every size",
                         .x = {"entries", AXIS_LOG2, false},
                         .y = {"miss ratio", AXIS_LINEAR, true},
                         .series = &series,
                         .series_count = 1,
                         .levels = &floor,
                         .level_count = 1,
                         .marks = marks,
                         .mark_count = mark_count,
                     });
}

static void draw_map(FILE *out, const struct variant *variant)
{
    size_t count = trial_set_count(&variant->trials[0]);
    uint64_t *conflicts = must_allocate(count, sizeof *conflicts);
    for (size_t set = 0; set < count; set++) {
        conflicts[set] = trial_set(&variant->trials[0], set).conflict;
    }
    char *title = variant_describe(variant);
    heat_map_write(out, &(struct heat_map){title, "set", "conflict misses", conflicts, count});
    free(title);
    free(conflicts);
}

static void draw_maps(const struct document *page, const struct plan *plan)
{
    size_t left_out = 0;
    document_heading(page, "Conflict misses by set");
    document_paragraph(page,
                       "A conflict miss is one that a fully associative LRU with as many entries "
                       "would have hit. It is charged to the set that the key hashed to.");
    for (size_t i = 0; i < plan->variant_count; i++) {
        if (plan->variants[i].mapped) {
            draw_map(page->out, &plan->variants[i]);
        } else {
            left_out += i < plan->listed_count && !plan->variants[i].full;
        }
    }
    if (left_out) {
        document_paragraph(page,
                           "Only the first %d caches have a map. --by-set --csv gives them all.",
                           PLAN_MAPS_MAX);
    }
}

static void introduce(const struct document *page, const struct replay *replay)
{
    const struct curve *curve = &replay->curve;

    page_begin(page->out, "sacache sim");
    document_paragraph(page, "A replay of %s.", replay->input.description);
    page_figure(page->out, display_count(curve->requests).text, "requests");
    page_figure(page->out, display_count(curve->distinct).text, "distinct keys");
    page_figure(page->out, display_percent(curve->requests - curve->distinct, curve->requests).text,
                "hits in a cache without bound");
}

void sim_page_write_charts(const struct document *page, const struct plan *plan,
                           const struct replay *replay)
{
    document_heading(page, "Misses against ways");
    document_paragraph(page,
                       "With ways well above log₂ k, a cache of k entries misses about as often as "
                       "a fully associative one. No cache of that size misses less than OPT.");
    for (size_t i = 0; i < plan->listed_count; i++) {
        if (is_first_of_size(plan, i)) {
            draw_ways(page->out, plan, &replay->curve, plan->variants[i].size);
        }
    }
    document_heading(page, "Miss-ratio curve");
    draw_curve(page->out, plan, &replay->curve);
}

void sim_page_write(FILE *out, const struct plan *plan, const struct replay *replay)
{
    struct document page = {out, true};
    introduce(&page, replay);
    sim_page_write_charts(&page, plan, replay);
    sim_tables_results(&page, plan);
    draw_maps(&page, plan);
    if (input_is_recording(&replay->input)) {
        sim_tables_functions(&page, plan, &replay->input.reader.recording);
    }
    page_end(out);
}
