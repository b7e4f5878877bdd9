/* The fields of `sacache advise --json`. */
#include "cli/offline/advise.h"
#include "cli/offline/emitter.h"
#include "record/options.h"

static void guarantee_emit(struct emitter *emitter, const struct guarantee *guarantee)
{
    emit_begin(emitter, "guarantee");
    emit_real(emitter, "delta", guarantee->delta);
    emit_real(emitter, "least_delta", guarantee->least_delta);
    emit_flag(emitter, "vacuous", !guarantee->holds);
    emit_count(emitter, "least_ways", guarantee->least_ways);
    emit_count(emitter, "keys", guarantee->keys);
    emit_real(emitter, "bound", guarantee->bound);
    emit_real(emitter, "tail", guarantee->tail);
    emit_real(emitter, "tail_sum", guarantee->any_set);
    emit_count(emitter, "safe_keys", guarantee->safe_keys);
    emit_end(emitter);
}

static void policy_advice_emit(struct emitter *emitter, const struct policy_advice *advice)
{
    emit_text(emitter, "policy", options_policy_name(advice->sizes[0].best));
    emit_begin_list(emitter, "policies");
    for (size_t i = 0; i < advice->size_count; i++) {
        const struct comparison *size = &advice->sizes[i];
        emit_begin(emitter, NULL);
        emit_count(emitter, "entries", size->entries);
        emit_count(emitter, "ways", size->ways);
        emit_count(emitter, "lru_misses", size->misses[SACACHE_POLICY_LRU]);
        emit_count(emitter, "s3fifo_misses", size->misses[SACACHE_POLICY_S3FIFO]);
        emit_flag(emitter, "s3fifo_wins", size->wins[SACACHE_POLICY_S3FIFO]);
        emit_count(emitter, "keep_misses", size->misses[SACACHE_POLICY_KEEP]);
        emit_flag(emitter, "keep_wins", size->wins[SACACHE_POLICY_KEEP]);
        emit_end(emitter);
    }
    emit_end_list(emitter);
}

static void emit_step(struct emitter *emitter, const struct step *step)
{
    emit_count(emitter, "entries", step->entries);
    emit_count(emitter, "ways", step->ways);
    emit_count(emitter, "misses", step->misses);
    emit_count(emitter, "full_lru_misses", step->full_lru_misses);
}

static void emit_advice(struct emitter *emitter, const struct answer *answer)
{
    const struct size_advice *advice = &answer->advice;
    emit_count(emitter, "knee", advice->knee);
    emit_step(emitter, &advice->chosen);
    emit_real(emitter, "tolerance", answer->question->tolerance);
    emit_flag(emitter, "within_tolerance", advice->met);
    emit_text(emitter, "rehash", options_rehash_name(answer->question->settings.rehash));
    emit_begin_list(emitter, "measured");
    for (size_t i = 0; i < advice->sizing_count; i++) {
        for (size_t j = 0; j < advice->sizings[i].step_count; j++) {
            emit_begin(emitter, NULL);
            emit_step(emitter, &advice->sizings[i].steps[j]);
            emit_end(emitter);
        }
    }
    emit_end_list(emitter);
    guarantee_emit(emitter, &answer->guarantee);
    policy_advice_emit(emitter, &answer->policy);
}

void advise_print_json(const struct answer *answer)
{
    struct emitter emitter = {.style = EMIT_JSON};
    emit_begin(&emitter, NULL);
    emit_count(&emitter, "requests", answer->replay->curve.requests);
    emit_count(&emitter, "distinct", answer->replay->curve.distinct);
    emit_flag(&emitter, "reuse", answer->advice.knee > 0);
    if (answer->advice.knee > 0) {
        emit_advice(&emitter, answer);
    }
    emit_end(&emitter);
}
