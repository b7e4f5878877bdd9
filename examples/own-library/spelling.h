/* A small library that corrects the names of cities. */
#ifndef SPELLING_H
#define SPELLING_H

struct atlas;

struct suggestion {
    int city;
    int distance;
};

const struct atlas *spelling_atlas(void);
const char *spelling_city(const struct atlas *atlas, int city);

/* Finds the city that the fewest edits make of `word`. */
void spelling_suggest(const struct atlas *atlas, const char *word, struct suggestion *best);

#endif
