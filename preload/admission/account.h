/* What the files of this folder share about an account. */
#ifndef SACACHE_ADMISSION_ACCOUNT_H
#define SACACHE_ADMISSION_ACCOUNT_H

#include "admission/admission.h"
#include "runtime/module.h"

enum {
    LOSS_SHARE = 32, /* to lose one part in this of the real calls' time is tolerated */
    FAR_ABOVE = 8,   /* times the expected cost: a server, a costly function or an interruption */
};

#define RACY_ADD(place, amount) RACY_STORE(place, RACY_LOAD(place) + (amount))

int64_t costs_measured(const struct admission *account, enum cost cost);
bool costs_call_is_costly(const struct admission *account); /* over many real calls */

/* After a hit that was timed, and after each call of a trial. */
void costs_consider_trial(struct admission *account);
void costs_continue_trial(struct admission *account);

static inline uint64_t table_halves_filled(const struct admission *account)
{
    struct sacache *table = account->shareable ? memo_main_table : memo_table;
    return 2 * table_misses(table) / table->config.entries;
}

static inline bool table_is_full(const struct admission *account)
{
    return table_halves_filled(account) >= 2;
}

static inline bool ledger_is_warming_up(const struct admission *account)
{
    return RACY_LOAD(account->ledger.warmup_misses) > 0 && !table_is_full(account);
}

void ledger_add(struct admission *account, int64_t gain);

/* Caching goes on, with a limited credit. */
void ledger_begin_probation(struct admission *account);

/* The real call has proved quicker than a hit, so what hits have earned was imaginary. */
void ledger_write_off(struct admission *account);

#endif
