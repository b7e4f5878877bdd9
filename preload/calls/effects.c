/* Observes and replays errno, the floating-point flags and signgam. */
#include "calls/effects.h"

#include "calls/signgam.h"

#define FLAGS_OF(bits) ((bits) & ((1U << FLAG_BITS) - 1))

enum {
    ERROR_PROBE = EDOTDOT /* which nothing sets */
};

bool effects_are_known(union effects effects, const struct frame *frame)
{
    uint32_t unseen = effects.doubtful & ~frame->flags;
    return (!unseen || !(unseen & ~processor_other_flags())) &&
           (effects.error_rule != ERROR_KEPT_OR_SET || effects.error == errno);
}

void effects_replay(union effects effects, const struct binding *binding, const struct frame *frame)
{
    if (effects.flags & ~frame->flags) {
        processor_raise(effects.flags);
    }
    if (effects.sign) {
        *binding->signgam = effects.sign;
    }
    if (effects.error_rule == ERROR_SET) {
        errno = effects.error;
    }
}

/* These tell of the moment, not of the arguments. */
static bool is_transient(int error)
{
    return error == ENOMEM || error == EINTR || error == EAGAIN || error == EMFILE ||
           error == ENFILE || error == ENOBUFS || error == ETIMEDOUT;
}

/* A failure that repeats must not hide behind its own errno, or a retrying loop would not end. */
void effects_prepare(struct caller_state before)
{
    errno = is_transient(before.error) ? ERROR_PROBE : before.error;
}

static enum error_rule observe_error(struct caller_state before)
{
    if (!is_transient(before.error)) {
        return errno == before.error ? ERROR_KEPT_OR_SET : ERROR_SET;
    }
    if (errno != ERROR_PROBE) {
        return ERROR_SET;
    }
    errno = before.error;
    return ERROR_KEPT;
}

enum outcome effects_observe(union effects *effects, const struct binding *binding,
                             const struct frame *frame, struct caller_state before)
{
    int sign = binding->signgam ? signgam_after(binding, frame) : 0;
    uint32_t flags = frame->flags | processor_other_flags();
    *effects = (union effects){0};
    effects->error_rule = observe_error(before) & 3;
    effects->error = errno;
    effects->flags = FLAGS_OF(flags);
    effects->doubtful = FLAGS_OF(before.flags);
    effects->sign = sign < 0 ? -1 : sign > 0;
    if (frame->mode != before.mode || before.flags & ~flags || (binding->signgam && !sign)) {
        return BYPASS_SIDE_EFFECT;
    }
    return effects->error_rule == ERROR_SET && is_transient(errno) ? BYPASS_FAILED : OUTCOME_MISS;
}

union effects effects_combine(union effects older, union effects newer)
{
    union effects both = newer;
    both.flags = older.flags & newer.flags;
    both.doubtful = older.doubtful & newer.doubtful;
    if (newer.error_rule == ERROR_KEPT_OR_SET && older.error != newer.error) {
        both.error_rule = ERROR_KEPT;
    } else if (newer.error_rule == ERROR_KEPT_OR_SET) {
        both.error_rule = older.error_rule;
    }
    return both;
}

bool effects_agree(union effects stored, union effects observed, struct caller_state before)
{
    int error = stored.error_rule == ERROR_SET ? stored.error : before.error;
    return error == observed.error && (stored.flags | before.flags) == observed.flags &&
           stored.sign == observed.sign;
}
