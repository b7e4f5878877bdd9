/* Each channel is a scenario, which plays a game over it. */
#include "barriers/channel.h"

#include "barriers/game.h"

#include <dlfcn.h>
#include <stdlib.h>

void *channel_function(const char *name)
{
    void *function = dlsym(RTLD_DEFAULT, name);
    if (!function) {
        channel_skip(name);
    }
    return function;
}

void channel_skip(const char *missing)
{
    char reason[100];
    snprintf(reason, sizeof reason, "no %s here", missing);
    skip(reason);
}

void scenario_prepare(void)
{
    game_prepare();
}

void channel_play(const struct channel *channel)
{
    const char *seed = getenv("TEST_SEED");
    exit(game_play(channel, seed ? strtoul(seed, NULL, 10) : 1));
}
