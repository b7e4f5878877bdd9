/* What the tests of the admission policy have in common. */
#ifndef SACACHE_TESTS_READS_FAKE_CLOCK_H
#define SACACHE_TESTS_READS_FAKE_CLOCK_H

#include <stdint.h>

enum {
    ENTRIES = 65536,
    KEYS_MAX = 1 << 21,
};

extern int64_t fake_now; /* what every clock reads */

/* With the default settings, and an empty table. */
void begin_process(void);

#endif
