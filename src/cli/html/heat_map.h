/* A count for each of many numbered things, as a grid of coloured squares in SVG. */
#ifndef SACACHE_CLI_HTML_HEAT_MAP_H
#define SACACHE_CLI_HTML_HEAT_MAP_H

#include <stdint.h>
#include <stdio.h>

struct heat_map {
    const char *title;
    const char *item; /* "set" */
    const char *unit; /* "conflict misses" */
    const uint64_t *values;
    size_t count; /* beyond 4,096, a square shows the largest of several neighbours */
};

void heat_map_write(FILE *out, const struct heat_map *map);

#endif
