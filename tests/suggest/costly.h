/* Functions that take about a tenth of a millisecond. */
#ifndef SACACHE_TESTS_SUGGEST_COSTLY_H
#define SACACHE_TESTS_SUGGEST_COSTLY_H

typedef unsigned long costly_word;

costly_word costly_pure(costly_word seed);
costly_word costly_outer(const char *name, double scale);
costly_word costly_jump(costly_word seed);
costly_word costly_in_libc(costly_word seed);
costly_word costly_counter(costly_word seed);
costly_word costly_by_pointer(const costly_word *seed);

#endif
