/* For test programs whose arguments are a script: pairs of a word and its operand. */
#ifndef SACACHE_TESTS_SUPPORT_STEPS_H
#define SACACHE_TESTS_SUPPORT_STEPS_H

#include <err.h>
#include <string.h>

struct step {
    const char *word;
    void (*take)(const char *operand);
};

static inline void take_steps(const struct step *steps, size_t known, int count, char **arguments)
{
    for (int at = 1; at + 1 < count; at += 2) {
        size_t i = 0;
        while (strcmp(steps[i].word, arguments[at]) != 0) {
            if (++i == known) {
                errx(2, "no step is called %s", arguments[at]);
            }
        }
        steps[i].take(arguments[at + 1]);
    }
}

#endif
