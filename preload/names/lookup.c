/* The slow paths of a lookup: asking the name service, storing and verifying. */
#include "names/lookup.h"

#include "admission/doorkeeper.h"
#include "runtime/digest.h"
#include "runtime/forks.h"
#include "runtime/profiling.h"
#include "runtime/scratch.h"

struct admission lookup_account = ADMISSION(10000, 50, 100, 100, 0);

/*
 * Room for one value. Functions that hold one are kept out of line, so that it is not on the stack
 * beneath the real call's own large frames.
 */
struct value_buffer {
    struct packet value;
    struct scratch scratch;
    _Alignas(void *) char local[LOOKUP_VALUE_ON_STACK];
};

static struct packet *buffer_open(struct value_buffer *buffer)
{
    if (settings.table.entry_size > sizeof buffer->local && scratch_begin(&buffer->scratch)) {
        buffer->value = (struct packet){.bytes = buffer->scratch.bytes, .room = scratch_size()};
    } else {
        buffer->value = (struct packet){.bytes = buffer->local, .room = sizeof buffer->local};
    }
    return &buffer->value;
}

static void buffer_close(struct value_buffer *buffer)
{
    if (buffer->value.bytes != buffer->local) {
        scratch_end(&buffer->scratch);
    }
}

/* glibc reports "not found", or a short list of groups, when it cannot open its files. */
static bool is_shortage(int error)
{
    return error == EMFILE || error == ENFILE || error == ENOMEM || error == ENOBUFS;
}

__attribute__((noinline)) static void ask_profiled(const struct lookup *lookup, bool is_hit)
{
    struct profiled_call call = profiling_begin();
    profiling_thread.is_suspended |= call.began != 0;
    lookup->kind->ask(lookup->call);
    if (profiling_stop(&call)) {
        if (is_hit) {
            profiling_note_group_hit(
                catalog_group((enum builtin)(lookup->function - memo_builtins)),
                admission_expected(&lookup_account, COST_HIT));
        }
        profiling_end(&call, &profile->name_time);
    }
}

static int ask(const struct lookup *lookup, bool is_hit)
{
    int before = errno_effect_begin();
    profiling_is_on() ? ask_profiled(lookup, is_hit) : lookup->kind->ask(lookup->call);
    return errno_effect_end(before);
}

/* A value is the effect on errno, then the answer. */
static enum outcome pack(const struct lookup *lookup, int error, struct packet *value)
{
    PACKET_PUT(value, error);
    enum outcome outcome = lookup->kind->pack(lookup->call, error, value);
    if (outcome != OUTCOME_MISS) {
        return outcome;
    }
    if (is_shortage(error)) {
        return BYPASS_FAILED;
    }
    return packet_fits(value) ? OUTCOME_MISS : BYPASS_TOO_LARGE;
}

static uint64_t hash_of(const struct lookup *lookup)
{
    return digest(lookup->key.bytes, lookup->key.size, 0);
}

__attribute__((noinline)) static void store(const struct lookup *lookup, int error)
{
    struct value_buffer buffer;
    struct packet *value = buffer_open(&buffer);
    enum outcome outcome = pack(lookup, error, value);
    if (outcome == OUTCOME_MISS && !admission_speculates(&lookup_account, 1) &&
        !admission_admits(&lookup_account, 1, doorkeeper_note(hash_of(lookup)))) {
        outcome = BYPASS_ONE_PASS;
    }
    memo_remember(lookup->function, outcome, lookup->key.bytes, lookup->key.size, value->bytes,
                  value->size);
    buffer_close(&buffer);
}

/* errno is left out: a name service sets it in passing, as when it first loads a module. */
__attribute__((noinline)) static void compare(const struct lookup *lookup, int error,
                                              const struct packet *stored)
{
    struct value_buffer buffer;
    struct packet *value = buffer_open(&buffer);
    enum outcome outcome = pack(lookup, error, value);
    size_t start = sizeof error + lookup->kind->incidental;
    bool same = outcome == OUTCOME_MISS && value->size == stored->room &&
                memcmp(value->bytes + start, stored->bytes + start, value->size - start) == 0;
    /* A passing failure, or another thread's edit, says nothing about the stored answer. */
    if (!same && outcome != BYPASS_FAILED && outcome != BYPASS_BUSY &&
        generations.services == lookup->services) {
        memo_mismatch(lookup->function);
    }
    buffer_close(&buffer);
}

void lookup_ask_and_store(const struct lookup *lookup, struct stopwatch of_the_miss)
{
    admission_note_miss(&lookup_account, of_the_miss);
    /* The child of a vfork may have a user or a root of its own. */
    if (forks_memory_is_borrowed()) {
        lookup_bypass(lookup, BYPASS_BUSY);
        return;
    }
    struct stopwatch stopwatch = admission_start(&lookup_account, COST_REAL);
    int error = ask(lookup, false);
    admission_stop(&lookup_account, COST_REAL, stopwatch);
    store(lookup, error);
}

void lookup_ask_and_compare(const struct lookup *lookup, const struct packet *stored)
{
    compare(lookup, ask(lookup, true), stored);
}

void lookup_bypass(const struct lookup *lookup, enum outcome reason)
{
    struct packet nowhere = {.room = 0};
    pack(lookup, ask(lookup, false), &nowhere);
    memo_count(lookup->function, reason);
}

__attribute__((noinline)) static bool recall(const struct lookup *lookup)
{
    struct value_buffer buffer;
    struct packet *value = buffer_open(&buffer);
    bool hit = lookup_recall(lookup, lookup->kind, value->bytes, value->room);
    buffer_close(&buffer);
    return hit;
}

void lookup_answer_slowly(const struct lookup *lookup)
{
    /* Hosts are in the same account, and the time of a user's lookup says nothing of theirs. */
    if (lookup->kind->probe_size && MEMO_BUILTIN(getaddrinfo)->state == MEMO_OFF) {
        ADMISSION_PROBE(&lookup_account)
        {
            void *copy[lookup->kind->probe_size / sizeof(void *) + 1];
            lookup->kind->ask(memcpy(copy, lookup->call, lookup->kind->probe_size));
            lookup->kind->pack(copy, 0, &(struct packet){.room = 0});
        }
    }
    struct stopwatch stopwatch = admission_start(&lookup_account, COST_HIT);
    if (admission_mode(&lookup_account) == ADMISSION_BYPASSING &&
        !admission_samples((uint32_t)hash_of(lookup))) {
        lookup_bypass(lookup, BYPASS_UNPROFITABLE);
    } else if (admission_may_hit(&lookup_account) && recall(lookup)) {
        admission_note_hits(&lookup_account, 1, stopwatch);
    } else {
        lookup_ask_and_store(lookup, stopwatch);
    }
}
