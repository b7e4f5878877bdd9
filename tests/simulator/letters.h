/* Short traces written as letters, and a model to run them through. */
#ifndef SACACHE_TESTS_SIMULATOR_LETTERS_H
#define SACACHE_TESTS_SIMULATOR_LETTERS_H

#include "model/trial.h"

enum {
    LETTERS_MAX = 4000, /* in a trace */
    ALPHABET_MAX = 58   /* from 'A' to 'z' */
};

/* A set of letters. */
typedef uint64_t letter_set;

static inline letter_set letter_bit(int letter)
{
    return UINT64_C(1) << ((unsigned)(letter - 'A') % 64);
}

letter_set letter_set_of(const char *letters);

/* A letter is its own key, and its id counts from 'A'. The batch lasts until the next call. */
const struct batch *letters_batch(const char *letters);

struct model_config full_cache(const char *policy, uint64_t entries);

letter_set model_letters(const struct model *model);

/* The paper's A_k(σ) and C(A_k, σ). */
letter_set letters_cached(struct model_config config, const char *letters);
uint64_t letters_missed(struct model_config config, const char *letters);

/* Whether the model has the outcomes of the live table's oracle, request by request. */
bool agrees_with_plain_cache(const struct model_config *config, const struct batch *batch);

/* The generator is seeded, and the same on every run. */
uint32_t random_below(uint32_t limit);

/* Early letters are likelier, and all of them move on now and then. Lasts until the next call. */
const char *random_letters(size_t length, uint32_t alphabet);

#endif
