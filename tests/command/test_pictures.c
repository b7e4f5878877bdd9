#include "cli/html/chart.h"
#include "cli/html/heat_map.h"
#include "cli/html/markup.h"
#include "cli/html/page.h"
#include "support/unit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static char *written;
static size_t written_size;

static FILE *capture(void)
{
    free(written);
    return open_memstream(&written, &written_size);
}

static size_t occurrences(const char *needle)
{
    size_t count = 0;
    for (const char *at = strstr(written, needle); at; at = strstr(at + 1, needle)) {
        count++;
    }
    return count;
}

UNIT_TEST(figures_read_well)
{
    CU_ASSERT_STRING_EQUAL(display_count(999).text, "999");
    CU_ASSERT_STRING_EQUAL(display_count(UINT64_MAX).text, "18,446,744,073,709,551,615");
    CU_ASSERT_STRING_EQUAL(display_bytes(3 << 19).text, "1.5 MiB");
    CU_ASSERT_STRING_EQUAL(display_percent(1, 8).text, "12.5%");
    CU_ASSERT_STRING_EQUAL(display_percent(0, 0).text, "-");
}

UNIT_TEST(a_percentage_is_none_or_all_only_if_exact)
{
    CU_ASSERT_STRING_EQUAL(display_percent(0, 9).text, "0%");
    CU_ASSERT_STRING_EQUAL(display_percent(9, 9).text, "100%");
    CU_ASSERT_STRING_EQUAL(display_percent(1, 100000).text, "<0.1%");
    CU_ASSERT_STRING_EQUAL(display_percent(99999, 100000).text, ">99.9%");
}

UNIT_TEST(names_stay_text)
{
    FILE *out = capture();
    html_element(out, "pre", "<b a='\"'>&\033\xff\xc0\xaf\xc2\x9b\u00e9\xe2\x82");
    fclose(out);
    CU_ASSERT_STRING_EQUAL(written,
                           "<pre>&#60;b a=&#39;&#34;&#39;&#62;&#38;"
                           "\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\u00e9\uFFFD\uFFFD</pre>\n");
}

UNIT_TEST(columns_line_up)
{
    static const struct column columns[] = {{"name", false}, {"n", true}, {"note", false}, {0}};
    struct table table = table_create(columns);
    table_add(&table, "\u00e9");
    table_add_count(&table, 1000);
    table_add(&table, "%s", "");
    FILE *out = capture();
    table_print(&table, out, 1);
    fclose(out);
    table_release(&table);
    CU_ASSERT_STRING_EQUAL(written, " name      n  note\n \u00e9     1,000\n");
}

UNIT_TEST(every_range_gets_ticks_that_cover_it)
{
    static const double values[] = {1e-12, 0.003, 0.3, 1, 1.0001, 7, 1000, 65536, 1e18};
    const size_t count = sizeof values / sizeof *values;
    for (enum axis_scale scale = AXIS_LINEAR; scale <= AXIS_LOG10; scale++) {
        for (size_t i = 0; i < count * count; i++) {
            struct axis_range range = {.axis.scale = scale};
            axis_include(&range, values[i / count]);
            axis_include(&range, values[i % count]);
            axis_choose_ticks(&range);
            double position = axis_position(&range, values[i % count]);
            CU_ASSERT(position > -1e-6 && position < 1 + 1e-6);
            CU_ASSERT(range.tick_count >= 2 && range.tick_count <= 14);
        }
    }
}

UNIT_TEST(a_chart_leaves_out_what_it_cannot_show)
{
    const struct chart_point points[] = {{1, 10}, {2, 0}, {4, NAN}, {8, 100}};
    const struct chart_series series = {.label = "a<b", .points = points, .point_count = 4};
    const struct chart_rule rule = {"zero", 0};
    FILE *out = capture();
    chart_write(out, &(struct chart){"t",
                                     {"x", AXIS_LOG2, false},
                                     {"y", AXIS_LOG10, false},
                                     &series,
                                     1,
                                     &rule,
                                     1,
                                     &rule,
                                     1});
    fclose(out);
    CU_ASSERT_EQUAL(occurrences("points=\"68.0,340.0 640.0,40.0 \""), 1);
    CU_ASSERT_EQUAL(occurrences("nan") + occurrences("inf") + occurrences("a<b"), 0);
}

UNIT_TEST(a_large_heat_map_keeps_its_one_hot_set)
{
    static uint64_t values[100001];
    values[100000] = 7;
    FILE *out = capture();
    heat_map_write(out, &(struct heat_map){"t", "set", "misses", values, 100001});
    fclose(out);
    CU_ASSERT_EQUAL(occurrences("sets 100000 to 100000: up to 7"), 1);
    CU_ASSERT(occurrences("<title>") <= 4096);
}
