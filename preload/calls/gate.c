/* What a function's calls are expected to cost, and the way of those that are bypassed. */
#include "calls/gate.h"

#include "calls/call.h"
#include "calls/fast_path.h"
#include "calls/register_path.h"
#include "calls/shared_results.h"
#include "calls/unbinding.h"
#include "runtime/activity.h"
#include "runtime/lazy.h"
#include "runtime/module.h"

LARGE _Alignas(64) struct countdown gate_countdowns[COUNTDOWN_THREADS][BINDING_COUNTDOWNS];
THREAD_LOCAL struct countdown *binding_countdowns = gate_countdowns[0];

struct countdown *gate_own_countdown(const struct binding *binding)
{
    binding_countdowns = gate_countdowns[countdown_thread()];
    return gate_countdown(binding);
}

static void take_sample(struct binding *binding, struct frame *frame)
{
    struct stopwatch stopwatch = {clock_read(CLOCK_MONOTONIC)};
    activity_note();
    if (memo_run && !countdown_counts_each_pass()) {
        run_counters_add(&memo_run_record(binding->plan->function)
                              ->lanes[memo_lane()]
                              .outcomes[BYPASS_UNPROFITABLE],
                         gate_countdown(binding)->period);
    }
    bool seen_before = call_sample(binding, frame);
    if (countdown_note_sample(binding->account, gate_countdown(binding), stopwatch, seen_before) &&
        !memo_counting) {
        unbinding_unbind(binding);
    }
    gate_follow(binding);
}

static bool serve_unless_bypassed(struct binding *binding, struct frame *frame)
{
    struct countdown *countdown = gate_own_countdown(binding);
    struct memo_function *function = binding->plan->function;
    enum admission_mode mode = admission_mode(&binding->account->base);
    if (mode == ADMISSION_TRIAL) {
        return call_serve(binding, frame);
    }
    if (mode == ADMISSION_CACHING && countdown->passes >= 0) {
        gate_follow(binding);
        return binding->usual_server(binding, frame);
    }
    if (!memo_active(function)) {
        return false;
    }
    if (countdown->passes < 0) {
        countdown->passes++;
    } else {
        take_sample(binding, frame);
    }
    memo_count(function, BYPASS_UNPROFITABLE);
    return false;
}

void gate_follow(struct binding *binding)
{
    enum admission_mode mode = admission_mode(&binding->account->base);
    bool running = countdown_is_running(binding->account);
    uint32_t gate = running ? binding->countdown_index * (uint32_t)sizeof(struct countdown) : 0;
    call_server *server =
        running || mode == ADMISSION_TRIAL ? serve_unless_bypassed : binding->usual_server;
    void *register_server = mode == ADMISSION_CACHING ? binding->usual_register_server : NULL;
    if (RACY_LOAD(binding->gate) != gate || RACY_LOAD(binding->server) != server ||
        RACY_LOAD(binding->register_server) != register_server) {
        RACY_STORE(binding->register_server, register_server);
        RACY_STORE(binding->gate, gate);
        __atomic_store_n(&binding->server, server, __ATOMIC_RELEASE);
    }
}

bool gate_serve_first(struct binding *binding, struct frame *frame)
{
    static const struct admission of_scalars = ADMISSION(100, 40, 60, 30, 0);
    static const struct admission of_pointers = ADMISSION(200, 80, 120, 30, 0);
    static _Atomic uint32_t countdowns_given;
    if (!memo_active(binding->plan->function)) {
        return false;
    }
    /* Threads that come at once all write the same, but for the countdown, and any will do. */
    struct paced_account *account = binding->account;
    *account = (struct paced_account){
        .base = binding->plan->scalars_only ? of_scalars : of_pointers,
    };
    shared_results_check_revocation(binding);
    account->base.shareable = RACY_LOAD(binding->shared);
    account->base.meter.name = binding->plan->function->name;
    account->base.costs.is_observed = memo_observer || settings.verify;
    account->base.costs.has_fast_path = binding->plan->scalars_only;
    binding->countdown_index = (uint8_t)(1 + countdowns_given++ % (BINDING_COUNTDOWNS - 1));
    binding->usual_server = fast_path_server(binding->plan);
    binding->usual_register_server =
        binding->usual_server == call_serve ? NULL : register_path_server(binding->plan);
    gate_follow(binding);
    return binding->usual_server(binding, frame);
}
