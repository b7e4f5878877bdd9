/* Only while profiling: asks the kernel, then puts the question again with that answer at hand. */
#include "stable/rehearsal.h"
#include "paths/query.h"
#include "runtime/profiling.h"

#include "cache/bounds.h"

struct rehearsal {
    struct query query;
    long result;
    int error;
    _Alignas(struct statx) char out[QUERY_TEXT_MAX + 1];
};

static long repeat_answer(struct query *query)
{
    const struct rehearsal *rehearsal = (struct rehearsal *)query;
    errno = rehearsal->result < 0 ? rehearsal->error : errno;
    return rehearsal->result;
}

static void rehearse(const struct query *query, long result, int error)
{
    struct rehearsal rehearsal = {*query, result, error, ""};
    size_t size = 0;
    const void *bytes = query->kind->bytes ? query->kind->bytes(query, result, error, &size) : NULL;
    if (bytes) {
        memcpy(rehearsal.out, bytes, smaller(size, QUERY_TEXT_MAX));
    }
    rehearsal.query.out = rehearsal.out;
    rehearsal.query.real = repeat_answer;
    if (query_is_wanted(query->function, query->path)) {
        query_answer_by_group(&rehearsal.query);
    }
    query_answer_stable(&rehearsal.query, &result);
}

long query_profile(struct query *query)
{
    struct profiled_call call = profiling_begin();
    long result = query->real(query);
    if (profiling_stop(&call)) {
        if (result >= 0 || call.error != EFAULT) {
            rehearse(query, result, call.error);
        }
        profiling_end(&call, &profile->file_time);
    }
    return result;
}
