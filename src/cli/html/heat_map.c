/* Lays out, shades and labels a heat map. */
#include "cli/html/heat_map.h"

#include "cli/html/markup.h"
#include "util/display.h"
#include "util/fail.h"

#include <math.h>
#include <stdlib.h>

enum {
    SQUARES_MAX = 4096,
    LEFT = 76,
    GRID_WIDTH = 768,
    KEY_HEIGHT = 36,
    KEY_SQUARE = 16,
    LABEL_SPACING = 24,
};

/* The first is for zero alone, so that a single event shows. */
static const char *const shades[] = {"#eef1f4", "#ffe9a8", "#fed276", "#feb24c", "#fd8d3c",
                                     "#f4592b", "#d9261c", "#a80f22", "#6b0020"};
enum {
    SHADE_COUNT = sizeof shades / sizeof *shades
};

struct grid {
    size_t group; /* items to a square */
    size_t squares;
    size_t columns;
    size_t side;
    uint64_t peak;
};

static uint64_t largest(const struct heat_map *map, size_t first, size_t end)
{
    uint64_t value = 0;
    for (size_t i = first; i < end; i++) {
        value = map->values[i] > value ? map->values[i] : value;
    }
    return value;
}

static struct grid lay_out(const struct heat_map *map)
{
    struct grid grid = {.group = 1, .columns = 32, .peak = largest(map, 0, map->count)};
    while (grid.group * SQUARES_MAX < map->count) {
        grid.group *= 2;
    }
    grid.squares = (map->count + grid.group - 1) / grid.group;
    while (grid.columns * grid.columns / 4 < grid.squares) {
        grid.columns *= 2;
    }
    grid.side = GRID_WIDTH / grid.columns;
    return grid;
}

static const char *shade_of(uint64_t value, uint64_t peak)
{
    return shades[value ? (size_t)ceil((double)value / (double)peak * (SHADE_COUNT - 1)) : 0];
}

static void begin_square(FILE *out, size_t x, size_t y, size_t side, const char *shade)
{
    fprintf(out, "<rect x=\"%zu\" y=\"%zu\" width=\"%zu\" height=\"%zu\" fill=\"%s\">", x, y,
            side - 1, side - 1, shade);
}

static void write_square(FILE *out, const struct heat_map *map, const struct grid *grid, size_t at)
{
    size_t first = at * grid->group;
    size_t end = first + grid->group < map->count ? first + grid->group : map->count;
    uint64_t value = largest(map, first, end);
    size_t y = SVG_TITLE_HEIGHT + at / grid->columns * grid->side;
    if (at % grid->columns == 0 && (y - SVG_TITLE_HEIGHT) % LABEL_SPACING == 0) {
        svg_text(out, LEFT - 6, (double)y + (double)grid->side / 2 + 4, SVG_RIGHT,
                 display_count(first).text);
    }
    begin_square(out, LEFT + at % grid->columns * grid->side, y, grid->side,
                 shade_of(value, grid->peak));
    struct figure shown = display_count(value);
    char *hint = grid->group == 1 ? must_format("%s %zu: %s", map->item, first, shown.text)
                                  : must_format("%ss %zu to %zu: up to %s", map->item, first,
                                                end - 1, shown.text);
    html_element(out, "title", hint);
    free(hint);
    fputs("</rect>", out);
}

static void write_key(FILE *out, const struct heat_map *map, const struct grid *grid, size_t y)
{
    size_t shown = grid->peak ? SHADE_COUNT : 1;
    for (size_t i = 0; i < shown; i++) {
        begin_square(out, LEFT + i * KEY_SQUARE, y, KEY_SQUARE, shades[i]);
        fputs("</rect>\n", out);
    }
    char *square = grid->group == 1 ? must_format("one %s", map->item)
                                    : must_format("the worst of %zu %ss", grid->group, map->item);
    char *label =
        must_format("%s %s. A square is %s.", grid->peak ? display_count(grid->peak).text : "No",
                    map->unit, square);
    svg_text(out, LEFT - 6, (double)y + 12, SVG_RIGHT, "0");
    svg_text(out, (double)(LEFT + shown * KEY_SQUARE + 6), (double)y + 12, "", label);
    free(label);
    free(square);
}

void heat_map_write(FILE *out, const struct heat_map *map)
{
    struct grid grid = lay_out(map);
    size_t bottom = SVG_TITLE_HEIGHT + (grid.squares + grid.columns - 1) / grid.columns * grid.side;
    svg_begin(out, (int)bottom + KEY_HEIGHT, map->title);
    for (size_t i = 0; i < grid.squares; i++) {
        write_square(out, map, &grid, i);
    }
    write_key(out, map, &grid, bottom + 12);
    svg_end(out);
}
