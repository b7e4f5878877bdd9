/* The former names of fast_path.h. */
#include "cache/fast_path.h"

#define glance fast_lookup
#define GLANCE_HIT FAST_HIT
#define GLANCE_MISS FAST_MISS
#define GLANCE_UNSURE FAST_UNSURE
