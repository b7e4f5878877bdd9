/*
 * The doorkeeper remembers, roughly, the keys that were lately bypassed. Storing only what comes a
 * second time keeps a scan out of the table, and still notices when a program begins to repeat.
 */
#ifndef SACACHE_ADMISSION_DOORKEEPER_H
#define SACACHE_ADMISSION_DOORKEEPER_H

#include <stdbool.h>
#include <stdint.h>

/*
 * Whether this well-mixed hash was noted among about the last k, noting it if not. It errs towards
 * yes once in 5,000. Takes no lock.
 */
bool doorkeeper_note(uint64_t hash);

#endif
