/*
 * turns --list | --prepare | CHANNEL SEED
 *
 * The list of channels, and the command that plays a game over one of them.
 */
#include "barriers/channel.h"

#include "barriers/game.h"

#include <dlfcn.h>
#include <errno.h>
#include <gnu/lib-names.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    CHANNELS_MAX = 256
};

static const struct channel *channels[CHANNELS_MAX];
static size_t channel_count;

long (*unseen)(long number, ...);

void channel_register(const struct channel *channel)
{
    CHECK(channel_count < CHANNELS_MAX);
    channels[channel_count++] = channel;
}

void channel_fail(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: turn %d: not true: %s (errno %d)\n", file, line, turn, condition,
            errno);
    _exit(EXIT_FAILURE);
}

void channel_skip(const char *reason)
{
    fprintf(stderr, "no %s here\n", reason);
    _exit(EXIT_SKIPPED);
}

void *channel_function(const char *name)
{
    void *function = dlsym(RTLD_DEFAULT, name);
    if (!function) {
        channel_skip(name);
    }
    return function;
}

int main(int count, char **arguments)
{
    unseen = dlsym(dlopen(LIBC_SO, RTLD_LAZY), "syscall");
    CHECK(unseen && count >= 2);
    for (size_t i = 0; i < channel_count; i++) {
        const char *name = channels[i]->name;
        if (strcmp(arguments[1], "--list") == 0) {
            puts(name);
        } else if (strcmp(arguments[1], "--prepare") == 0) {
            CHECK(mkdir(name, 0700) == 0 && chdir(name) == 0);
            game_prepare();
            CHECK(chdir("..") == 0);
        } else if (strcmp(arguments[1], name) == 0) {
            CHECK(count == 3 && chdir(name) == 0);
            return game_play(channels[i], strtoul(arguments[2], NULL, 10));
        }
    }
    CHECK(arguments[1][0] == '-');
    return EXIT_SUCCESS;
}
