/* Compares bindings with what the kernel says in the course of a change. */
#include "stable/surprises.h"

#include "runtime/profiling.h"
#include "runtime/say.h"
#include "stable/contents.h"
#include "stable/lookup.h"

#include <fcntl.h>

static bool peek(struct lookup *lookup, int folder, const char *path, bool follows)
{
    return stable_is_on() && !profiling_is_on() &&
           lookup_in_mode(lookup, folder, path, follows, LOOKUP_PEEK) && lookup_is_good(lookup);
}

/* A doubt that came after the reading is no reason to keep quiet. */
static bool was_read(const struct binding *binding)
{
    return S_ISREG(binding->status.st_mode) &&
           binding_is_recent(binding, &trust, binding->checked_at) &&
           binding_is_untouched(binding, trust.counters, DEPENDS_ON_NAME) &&
           binding_is_untouched(binding, trust.counters, DEPENDS_ON_STATE) &&
           contents_were_opened(binding);
}

/* A new link or owner moves the ctime, but loses nobody's work. */
void surprises_before_overwrite(int folder, const char *path, bool follows)
{
    struct lookup lookup;
    struct binding read;
    struct full_status now;
    if (!peek(&lookup, folder, path, follows) || lookup.error ||
        !entry_get(entry_key_of_binding(&lookup.node), &read, sizeof read) || !was_read(&read) ||
        status_in_full(AT_FDCWD, lookup.reached, AT_STATX_FORCE_SYNC, &now) != 0) {
        return;
    }
    now.raw.st_ctim = read.status.st_ctim;
    now.raw.st_mode = read.status.st_mode;
    if (!binding_has_stamps(&read, &now.raw) && was_read(&read)) {
        say("%s is being overwritten, but was changed from outside the run after it was read",
            lookup.reached);
    }
}

void surprises_after_refusal(int folder, const char *path, bool exists)
{
    struct lookup lookup;
    if (peek(&lookup, folder, path, false) && !lookup.is_deferred && exists != !lookup.error) {
        lookup_again(&lookup, LOOKUP_DISTRUST);
    }
}
