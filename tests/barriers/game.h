/* Several processes hand a turn round, and its holder reads and writes the files of a folder. */
#ifndef SACACHE_TESTS_GAME_H
#define SACACHE_TESTS_GAME_H

#include "barriers/channel.h"

#include <stdint.h>

enum {
    EXIT_STALE = 3, /* a read gave other bytes than were last written */
};

/* Makes the files, which must then grow old enough to be cached. */
void game_prepare(void);

/* Returns an exit status. */
int game_play(const struct channel *channel, uint64_t seed);

#endif
