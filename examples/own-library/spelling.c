/* Suggests the city whose name is nearest to a misspelled word. */
#include "spelling.h"

#include <limits.h>
#include <string.h>

enum {
    CITIES = 16,
    NAME_SIZE = 16,
};

struct atlas {
    char cities[CITIES][NAME_SIZE];
};

const struct atlas *spelling_atlas(void)
{
    static const struct atlas atlas = {{"amsterdam", "barcelona", "bratislava", "bucharest",
                                        "budapest", "copenhagen", "edinburgh", "gothenburg",
                                        "helsinki", "ljubljana", "luxembourg", "marseille",
                                        "reykjavik", "rotterdam", "stockholm", "thessaloniki"}};
    return &atlas;
}

const char *spelling_city(const struct atlas *atlas, int city)
{
    return atlas->cities[city % CITIES];
}

static int least(int one, int other)
{
    return one < other ? one : other;
}

static int edit_distance(const char *word, const char *name)
{
    int row[NAME_SIZE];
    for (int i = 0; i < NAME_SIZE; i++) {
        row[i] = i;
    }
    for (; *word; word++) {
        int diagonal = row[0]++;
        for (int i = 0; name[i]; i++) {
            int above = row[i + 1];
            row[i + 1] = least(diagonal + (*word != name[i]), least(above, row[i]) + 1);
            diagonal = above;
        }
    }
    return row[strlen(name)];
}

void spelling_suggest(const struct atlas *atlas, const char *word, struct suggestion *best)
{
    *best = (struct suggestion){0, INT_MAX};
    for (int city = 0; city < CITIES; city++) {
        int distance = edit_distance(word, atlas->cities[city]);
        if (distance < best->distance) {
            *best = (struct suggestion){city, distance};
        }
    }
}
