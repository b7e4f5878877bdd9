/*
 * Scenarios for the crypt group. Built with -DPLUGIN, it is a library that a host loads privately.
 */
#include "functions/scenario.h"

#include <crypt.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const phrases[] = {"right horse", "wrong horse", ""};
static const char *const settings[] = {"$1$salt$", "$2b$04$abcdefghijklmnopqrstuu", "$unknown$"};

#define EACH_PAIR THRICE for (int pair = 0; pair < 9; pair++)
#define PAIR phrases[pair % 3], settings[pair / 3]

#ifdef PLUGIN

int ask(void)
{
    return puts(crypt(phrases[0], settings[0]));
}

#else

static void show(const char *hash, const void *area)
{
    int error = errno;
    printf("%s %d %d\n", hash ? hash : "null", hash == area, error);
    errno = 0;
}

SCENARIO(spellings)
{
    static struct crypt_data areas[2];
    const char *first = crypt(phrases[0], settings[0]);
    void *kept = NULL;
    int kept_size = 0;
    errno = 0;
    EACH_PAIR
    {
        struct crypt_data *area = &areas[round % 2];
        show(crypt(PAIR), first);
        show(crypt_r(PAIR, area), area->output);
        show(crypt_rn(PAIR, area, sizeof *area), area->output);
        show(crypt_rn(PAIR, area, 100), area->output);
        void *fresh = NULL;
        int size = 0;
        const char *hash = crypt_ra(PAIR, &fresh, &size);
        show(hash, fresh);
        printf("%d\n", size);
        free(fresh);
        hash = crypt_ra(PAIR, &kept, &kept_size);
        show(hash, kept);
    }
    free(kept);
}

SCENARIO(odd_arguments)
{
    static struct crypt_data area;
    THRICE
    {
        char hash[CRYPT_OUTPUT_SIZE];
        snprintf(hash, sizeof hash, "%s", crypt_r(phrases[0], settings[0], &area));
        show(crypt_r(phrases[0], hash, &area), area.output);
        show(crypt_r(phrases[0], area.output, &area), area.output);
        show(crypt_r(NULL, hash, &area), area.output);
        show(crypt_r(phrases[0], NULL, &area), area.output);
        int size = 10;
        void *small = malloc((size_t)size);
        show(crypt_ra(phrases[0], hash, &small, &size), NULL);
        printf("%d\n", size);
        free(small);
    }
}

/* Counts the copies of a password in all writable memory, once the caller has erased its own. */
SCENARIO(traces)
{
    static const char backwards[] = "drowssap gnol dna lausunu na si siht";
    char phrase[sizeof backwards] = "";
    size_t length = sizeof backwards - 1;
    for (size_t i = 0; i < length; i++) {
        phrase[i] = backwards[length - 1 - i];
    }
    THRICE
    {
        puts(crypt(phrase, settings[1]));
    }
    explicit_bzero(phrase, sizeof phrase);
    FILE *maps = fopen("/proc/self/maps", "r");
    char line[1024];
    int copies = 0;
    while (fgets(line, sizeof line, maps)) {
        char *rest = NULL;
        const char *at = (const char *)strtoul(line, &rest, 16);
        const char *end = (const char *)strtoul(rest + 1, &rest, 16);
        for (; strncmp(rest, " rw", 3) == 0 && at + length <= end; at++) {
            size_t same = 0;
            while (same < length && at[same] == backwards[length - 1 - same]) {
                same++;
            }
            copies += same == length;
        }
    }
    fclose(maps);
    printf("%d copies\n", copies);
}

#endif
