/* Makes a key that means the same in every member, and a value that holds nothing of this one. */
#include "calls/shared_results.h"

#include "calls/identity.h"
#include "calls/verification.h"
#include "runtime/random.h"

/* Far beyond those that memo_new_space gives. */
#define SPACE_OF_RESULTS UINT32_MAX
#define SPACE_OF_REVOCATIONS (UINT32_MAX - 1)

static uint64_t private_salt;

void shared_results_start(void)
{
    private_salt = memo_is_sharing() ? random_word() : 0;
}

bool shared_results_allowed(const struct plan *plan)
{
    return memo_is_sharing() && settings.share_given && !plan->function->unshared;
}

/* The function itself stays private: another definition of its name may have no build id. */
static struct memo_function view_of(const struct binding *binding)
{
    return (struct memo_function){.number = binding->plan->function->number,
                                  .table = memo_main_table};
}

static void set_space(uint64_t *key, uint32_t space)
{
    key[0] = key[0] >> 32 << 32 | space;
}

static size_t widen(const struct binding *binding, uint64_t *key, size_t key_size)
{
    struct wide_digest identity = binding->identity;
    identity.low ^= binding->plan->libm_only ? 0 : identity_of_locale();
    memcpy((char *)key + key_size, &identity, sizeof identity);
    set_space(key, SPACE_OF_RESULTS);
    return key_size + sizeof identity;
}

bool shared_results_get(const struct binding *binding, uint64_t *key, size_t key_size,
                        const struct excerpt *excerpt, size_t *size)
{
    struct memo_function view = view_of(binding);
    bool found = memo_get(&view, key, widen(binding, key, key_size), excerpt, size);
    set_space(key, binding->space);
    return found;
}

bool shared_results_put(const struct binding *binding, uint64_t *key, size_t key_size,
                        uint64_t *value, size_t size)
{
    /* Beside a narrow result, a register may hold part of an address. */
    for (size_t i = 1; i < binding->plan->answer_size / sizeof *value; i++) {
        value[i] &= binding->plan->result_masks[i - 1];
    }
    struct memo_function view = view_of(binding);
    enum outcome outcome = memo_put(&view, key, widen(binding, key, key_size), value, size);
    set_space(key, binding->space);
    return outcome == OUTCOME_MISS;
}

uint64_t shared_results_hash(const struct binding *binding, const uint64_t *key, size_t key_size,
                             bool shared)
{
    return shared ? digest(key + 1, key_size - sizeof *key, binding->identity.low + (key[0] >> 32))
                  : digest(key, key_size, private_salt);
}

struct revocation {
    uint64_t space;
    struct wide_digest identity;
};

void shared_results_revoke_if_wrong(struct binding *binding)
{
    const struct plan *plan = binding->plan;
    if (plan->function->state == MEMO_STOPPED || RACY_LOAD(plan->verification->outputs_are_read)) {
        struct memo_function view = view_of(binding);
        struct revocation key = {SPACE_OF_REVOCATIONS, binding->identity};
        RACY_STORE(binding->shared, false);
        memo_put(&view, &key, sizeof key, "", 0);
    }
}

void shared_results_check_revocation(struct binding *binding)
{
    struct memo_function view = view_of(binding);
    struct revocation key = {SPACE_OF_REVOCATIONS, binding->identity};
    size_t size = 0;
    if (RACY_LOAD(binding->shared) &&
        memo_get(&view, &key, sizeof key, &(struct excerpt){&size, 0, 0}, &size)) {
        RACY_STORE(binding->shared, false);
    }
}
