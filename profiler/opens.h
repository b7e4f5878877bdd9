/* Opens, and the calls on a descriptor that move no data. */
#ifndef SACACHE_PROFILER_OPENS_H
#define SACACHE_PROFILER_OPENS_H

#include "measure.h"

/* For fstat and its like. */
void opens_note_question(const struct timing *timing, int fd);

#endif
