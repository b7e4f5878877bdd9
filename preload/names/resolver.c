/* Digests the thread's resolver settings, and follows h_errno. */
#include "names/resolver.h"

#include "cache/lock.h"
#include "runtime/digest.h"
#include "runtime/errno_effect.h"

#include <netdb.h>
#include <resolv.h>

/* The digest of what libc last made of resolv.conf. Its first lookup in a thread fills in _res. */
static THREAD_LOCAL uint64_t libcs_setup;

/* The fields between and after these two runs change from query to query. */
static uint64_t digest_of_setup(void)
{
    const struct __res_state *state = &_res;
    if (!(state->options & RES_INIT)) {
        return 0;
    }
    const char *domains = (const char *)state->dnsrch;
    return digest(domains, (size_t)((const char *)state->sort_list - domains),
                  digest(state, offsetof(struct __res_state, id), 0));
}

uint64_t resolver_setup(void)
{
    uint64_t setup = digest_of_setup();
    return setup == libcs_setup ? 0 : setup;
}

struct resolver_watch resolver_watch_begin(void)
{
    return (struct resolver_watch){resolver_setup() == 0, h_errno};
}

/* Unlike errno, h_errno cannot be marked beforehand: glibc's verdict on a failure depends on it. */
int resolver_watch_end(struct resolver_watch watch, int status)
{
    if (watch.was_libcs) {
        libcs_setup = digest_of_setup();
    }
    bool found_nothing = status == EAI_NONAME || status == EAI_NODATA;
    return found_nothing || h_errno != watch.host_error ? h_errno : ERRNO_UNTOUCHED;
}

void resolver_replay(int effect)
{
    if (effect != ERRNO_UNTOUCHED) {
        h_errno = effect;
    }
}
