/* Small findings under a well-mixed name, a word each. A newer note may push out an older one. */
#ifndef SACACHE_RUNTIME_NOTES_H
#define SACACHE_RUNTIME_NOTES_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#define NOTE_FINDING UINT64_C(0xff)
#define NOTE_FOR(notes, name) (&(notes)[(name) % (sizeof(notes) / sizeof *(notes))])

static inline bool note_find(_Atomic uint64_t *note, uint64_t name, unsigned *finding)
{
    uint64_t word = atomic_load_explicit(note, memory_order_relaxed);
    *finding = word & NOTE_FINDING;
    return (word | NOTE_FINDING) == (name | NOTE_FINDING);
}

static inline void note_keep(_Atomic uint64_t *note, uint64_t name, unsigned finding)
{
    atomic_store_explicit(note, (name & ~NOTE_FINDING) | finding, memory_order_relaxed);
}

#endif
