/*
 * lookups CALL ARGUMENT MILLISECONDS: repeats one lookup for about that long, and prints the
 * nanoseconds that each took. As long a spell before that is left out: it loads the name service
 * and takes the first page faults, whose cost shows in the rows of whole programs.
 */
#include "support/row.h"

#include <err.h>
#include <errno.h>
#include <netdb.h>
#include <pwd.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    BATCH = 128 /* calls between two looks at the clock */
};

static const char *argument;

static bool find_root(void)
{
    return getpwuid(0) != NULL;
}

static bool find_host(void)
{
    struct addrinfo *list = NULL;
    int status = getaddrinfo(argument, "80", &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &list);
    freeaddrinfo(list);
    return status == 0;
}

static bool miss_path(void)
{
    struct stat status;
    return stat(argument, &status) != 0 && errno == ENOENT;
}

/* With no printf, whose own cost would hide ours. */
static bool miss_new_paths(int times)
{
    static char path[] = "missing-aaaaaaaa";
    for (char *letter = strchr(path, '-') + 1; ++*letter > 'z'; letter++) {
        *letter = 'a';
    }
    argument = path;
    bool missed = true;
    while (times--) {
        missed &= miss_path();
    }
    return missed;
}

static bool miss_each_once(void)
{
    return miss_new_paths(1);
}

static bool miss_each_twice(void)
{
    return miss_new_paths(2);
}

static bool miss_new_user(void)
{
    static uid_t id = 1 << 20;
    return getpwuid(id++) == NULL;
}

static const struct call {
    const char *name;
    bool (*make)(void);
} calls[] = {
    {"getpwuid", find_root},
    {"getaddrinfo", find_host},
    {"stat", miss_path},
    {"stat-once", miss_each_once},
    {"stat-twice", miss_each_twice},
    {"getpwuid-once", miss_new_user},
};

static double time_each(const struct call *call, double nanoseconds)
{
    bool right = true;
    double began = row_clock();
    double took = 0;
    long made = 0;
    for (; right && took < nanoseconds; made += BATCH) {
        for (int i = 0; i < BATCH; i++) {
            right &= call->make();
        }
        took = row_clock() - began;
    }
    if (!right) {
        errx(1, "%s of %s gave an unexpected answer", call->name, argument);
    }
    return took / (double)made;
}

int main(int count, char **words)
{
    for (size_t i = 0; count == 4 && i < sizeof calls / sizeof *calls; i++) {
        if (strcmp(words[1], calls[i].name) == 0) {
            argument = words[2];
            double nanoseconds = strtod(words[3], NULL) * 1e6;
            time_each(&calls[i], nanoseconds);
            printf("%f\n", time_each(&calls[i], nanoseconds));
            return EXIT_SUCCESS;
        }
    }
    errx(2, "usage: lookups CALL ARGUMENT MILLISECONDS");
}
