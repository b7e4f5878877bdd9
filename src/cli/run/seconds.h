/* A time as a person reads it, to the two figures that an estimate deserves. */
#ifndef SACACHE_CLI_RUN_SECONDS_H
#define SACACHE_CLI_RUN_SECONDS_H

#include "util/display.h"

struct figure display_seconds(double seconds); /* 0.31 ms, 45 ms, 1.2 s, 340 s */

#endif
