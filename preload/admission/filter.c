/* Which results are stored: those whose key has come before, and a few at first sight. */
#include "admission/account.h"
#include "admission/doorkeeper.h"

enum {
    OPENING_SPECULATION = 32000, /* nanoseconds of storing */
    SPECULATION_PER_REPEAT = 64,
    SPECULATION_EARNED_MAX = 1024,
    UNUSED_STORES_MAX = 8,
};

bool admission_table_has_room(const struct admission *account)
{
    return table_halves_filled(account) == 0;
}

/* Filling the table is paid for once, so only a store that displaces another is charged. */
static bool admit(struct admission *account, unsigned results)
{
    if (settings.adapt && table_is_full(account)) {
        ledger_add(account, -admission_price(account, COST_STORE) * results);
    }
    return true;
}

static void note_unused(struct admission *account, unsigned results)
{
    RACY_ADD(account->filter.unused_stores, results);
    RACY_STORE(account->is_steady, false);
}

bool admission_speculates(struct admission *account, unsigned results)
{
    if (!settings.adapt || admission_mode(account) == ADMISSION_TRIAL) {
        return !settings.adapt;
    }
    int64_t cost =
        admission_price(account, COST_LOOKUP) + admission_price(account, COST_STORE) * results;
    /* However cheap its misses are beside the real call, a scan gets only half of the table. */
    if (cost <= admission_price(account, COST_REAL) / LOSS_SHARE) {
        if (RACY_LOAD(account->filter.unused_stores) >= settings.table.entries / 2) {
            return false;
        }
        note_unused(account, results);
        return admit(account, results);
    }
    int64_t speculation = (int64_t)RACY_LOAD(account->filter.speculation) + results;
    if (speculation * admission_expected(account, COST_STORE) > OPENING_SPECULATION ||
        !admission_table_has_room(account)) {
        return false;
    }
    RACY_STORE(account->filter.speculation, (int32_t)speculation);
    return admit(account, results);
}

bool admission_admits(struct admission *account, unsigned results, bool seen_before)
{
    if (seen_before && RACY_LOAD(account->filter.speculation) > -SPECULATION_EARNED_MAX) {
        RACY_ADD(account->filter.speculation, -SPECULATION_PER_REPEAT);
    }
    return (seen_before || !settings.adapt || admission_mode(account) == ADMISSION_TRIAL) &&
           admit(account, results);
}

/*
 * On a local disk a store that takes a check costs what a hit saves. So while stores go unused, as
 * in a program that asks everything twice, a key must come a third time.
 */
static bool needs_third_request(const struct admission *account)
{
    return RACY_LOAD(account->filter.unused_stores) >= UNUSED_STORES_MAX &&
           admission_price(account, COST_REAL) / FAR_ABOVE < admission_expected(account, COST_REAL);
}

bool admission_expects_misses(const struct admission *account)
{
    return settings.adapt && (!RACY_LOAD(account->filter.has_hit) || needs_third_request(account));
}

bool admission_admits_checked(struct admission *account, uint64_t hash)
{
    bool strict = needs_third_request(account);
    bool recurs = settings.adapt && doorkeeper_note(hash) && (doorkeeper_note(~hash) || !strict);
    if (recurs && !strict) {
        note_unused(account, 1);
    }
    return admission_admits(account, 1, recurs);
}
