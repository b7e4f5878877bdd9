/*
 * member FIRST COUNT: joins the table that the settings name as the preload library would, requests
 * those entries, and prints the hits, or "private".
 */
#include "record/sharing.h"
#include "sharing/fixture.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    char bytes[700];
    struct text note = TEXT_OVER(bytes);
    struct options options;
    if (argc != 3 || !options_read(&options, environ, &note)) {
        return 2;
    }
    struct sacache *table = sharing_join(&options, &note);
    if (note.length) {
        fprintf(stderr, "%s\n", bytes);
    }
    if (!table) {
        return puts("private") < 0;
    }
    uint64_t hits = fixture_request(table, strtoull(argv[1], NULL, 0), strtoull(argv[2], NULL, 0));
    return printf("%lu\n", hits) < 0;
}
