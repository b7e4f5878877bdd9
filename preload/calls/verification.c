/* The schedule of automatic verification, and the end of caching when a guard fails. */
#include "calls/verification.h"

#include "runtime/say.h"

enum {
    ALWAYS_VERIFIED = 8,
    SAMPLE_SHARE = 2, /* after those, the nth hit is verified with a chance of this over n */
    HANDLE_SAMPLE_ODDS = 64,
};

/* From 0 to one less than `odds`. */
static uint32_t random_below(uint32_t odds)
{
    static THREAD_LOCAL uint64_t state;
    state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)(((state >> 32) * odds) >> 32);
}

/* It stops at a limit, so that threads do not go on fighting over the line. */
static uint32_t count_one(uint32_t *counter)
{
    uint32_t count = RACY_LOAD(*counter);
    if (count < VERIFICATION_EARLY_HITS) {
        RACY_STORE(*counter, count + 1);
    }
    return count;
}

bool verification_is_due(uint32_t *hits)
{
    uint32_t count = count_one(hits);
    return count < ALWAYS_VERIFIED || random_below(count) < SAMPLE_SHARE;
}

bool verification_watches_handles(const struct plan *plan)
{
    return count_one(&plan->verification->real_calls) < VERIFICATION_EARLY_HITS ||
           settings.verify || random_below(HANDLE_SAMPLE_ODDS) == 0;
}

void verification_restart(const struct plan *plan)
{
    RACY_STORE(plan->verification->hits, 0);
    RACY_STORE(plan->verification->hits_with_other_outputs, 0);
    RACY_STORE(plan->verification->hits_with_other_neighbours, 0);
}

void verification_stop(const struct plan *plan, const char *format, ...)
{
    if (atomic_exchange(&plan->function->state, MEMO_STOPPED) == MEMO_STOPPED) {
        return;
    }
    char bytes[200];
    struct text message = TEXT_OVER(bytes);
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&message, format, arguments);
    va_end(arguments);
    say("SACACHE_FUNCTIONS: %.400s %s; it is no longer cached", plan->function->name, bytes);
}
