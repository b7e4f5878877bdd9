/* Corrects a long list of addresses, in which the same slips keep coming back. */
#include "spelling.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    ADDRESSES = 300000
};

int main(void)
{
    const struct atlas *atlas = spelling_atlas();
    long edits = 0;
    long to_amsterdam = 0;
    for (int i = 0; i < ADDRESSES; i++) {
        char word[32];
        snprintf(word, sizeof word, "%s", spelling_city(atlas, rand()));
        size_t slip = (size_t)rand() % strlen(word);
        word[slip] = (char)('a' + rand() % 26);

        struct suggestion best;
        spelling_suggest(atlas, word, &best);
        edits += best.distance;
        to_amsterdam += best.city == 0;
    }
    printf("%ld letters corrected, %ld addresses in %s\n", edits, to_amsterdam,
           spelling_city(atlas, 0));
    return 0;
}
