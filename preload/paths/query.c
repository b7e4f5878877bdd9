/* A question about a path: its key, and how its answer is stored, replayed and verified. */
#include "paths/query.h"

#include "paths/route.h"
#include "runtime/bytes.h"
#include "runtime/digest.h"
#include "runtime/forks.h"
#include "runtime/guard.h"
#include "runtime/lazy.h"
#include "runtime/module.h"
#include "runtime/profiling.h"
#include "watch/descriptors.h"
#include "watch/stdio_hooks.h"

#include <fcntl.h>
#include <sys/single_threaded.h>

#define NO_SLOT UINT32_MAX
#define NAPS_MAX 500

/* To store an answer takes a check, to learn where the path leads. */
struct admission path_account = ADMISSION(1000, 100, 150, 100, 600);

/* What a path's meaning depends on, as it stood before the real call. Each of these only grows. */
struct viewpoint {
    uint64_t period;
    uint64_t names;
    uint64_t folder_state;
};

struct key {
    uint32_t space;
    int32_t flags;
    uint64_t detail;
    /*
     * Which file a path names is not known beforehand. So this is 0 at first; and if the answer
     * found so describes a file that we have since written, it becomes the time of that write.
     */
    uint64_t last_write;
    struct origin {
        uint64_t age;   /* the sum of the viewpoint, which stands for it */
        int32_t folder; /* -1 for an absolute path, whose age leaves a folder's state out */
        uint32_t thread;
    } origin;
    char path[];
};

struct value {
    uint64_t writes; /* before the real call */
    uint32_t slot;   /* of the file described */
    int32_t error;
    int64_t result;
    char bytes[];
};

struct request {
    struct query *query;
    struct key *key;
    size_t key_size;
    struct value *value;
    size_t value_size;
    struct viewpoint viewpoint;
};

/* What the real call said. */
struct reply {
    long result;
    int error;
    const void *bytes;
    size_t size;
};

/* A link may lead into a stable folder, where what any member changes must be seen at once. */
static uint64_t names_generation(void)
{
    return generations.names + (stable_is_on() && !profiling_is_on() ? trust.counters->clock : 0);
}

static enum outcome take_folder(struct viewpoint *viewpoint, int folder)
{
    if (folder == AT_FDCWD) {
        bool walking = generations.cwd_walks;
        viewpoint->folder_state = generations.cwd;
        return walking ? BYPASS_BUSY : OUTCOME_MISS;
    }
    struct descriptor *descriptor = descriptor_at(folder);
    if (!descriptor) {
        return BYPASS_ARGUMENTS;
    }
    viewpoint->folder_state = descriptor_state(descriptor);
    return viewpoint->folder_state & STATE_CLOSING ? BYPASS_BUSY : OUTCOME_MISS;
}

static enum outcome make_key(struct request *request, size_t length)
{
    const struct query *query = request->query;
    struct viewpoint *viewpoint = &request->viewpoint;
    struct key *key = request->key;
    viewpoint->period = generations_period();
    viewpoint->names = names_generation();
    if (!viewpoint->period) {
        return BYPASS_TTL_ZERO;
    }
    if (generations.watches) {
        return BYPASS_WATCHING;
    }
    if (forks_memory_is_borrowed()) {
        return BYPASS_BUSY;
    }
    bytes_copy(key->path, query->path, length + 1);
    bool is_relative = key->path[0] != '/';
    enum outcome outcome = is_relative ? take_folder(viewpoint, query->folder) : OUTCOME_MISS;
    *key = (struct key){
        .space = (uint32_t)(query->function - memo_builtins),
        .flags = query->flags,
        .detail = query->detail,
        .origin = {viewpoint->period + viewpoint->names + viewpoint->folder_state,
                   is_relative ? query->folder : -1, generations.threads_differ ? lock_self() : 0},
    };
    return outcome;
}

ALWAYS_INLINE bool fetch(struct request *request)
{
    struct excerpt whole = {request->value, 0,
                            sizeof(struct value) + request->query->kind->size_max};
    return memo_get(request->query->function, request->key, request->key_size, &whole,
                    &request->value_size);
}

/* When we last wrote the file described, or 0 if the value is newer than that. */
static uint64_t outdated_by(const struct value *value)
{
    uint64_t last_write = value->slot == NO_SLOT ? 0 : generations_last_write[value->slot];
    return last_write > value->writes ? last_write : 0;
}

static bool recall(struct request *request)
{
    if (!fetch(request)) {
        return false;
    }
    request->key->last_write = outdated_by(request->value);
    return !request->key->last_write || (fetch(request) && !outdated_by(request->value));
}

static struct reply ask(struct query *query)
{
    int before = errno_effect_begin();
    struct reply reply = {.result = query->real(query)};
    reply.error = errno_effect_end(before);
    if (query->kind->bytes) {
        reply.bytes = query->kind->bytes(query, reply.result, reply.error, &reply.size);
    }
    reply.size = reply.bytes ? reply.size : 0;
    return reply;
}

/* EINVAL is readlink's word for "not a link", and EROFS is an answer of access. */
static bool is_lasting(const struct reply *reply)
{
    return reply->result >= 0 || route_error_lasts(reply->error) || reply->error == EINVAL ||
           reply->error == EROFS;
}

static enum outcome inspect(const struct answer_kind *kind, const struct reply *reply,
                            uint64_t *identity)
{
    if (!is_lasting(reply)) {
        return BYPASS_FAILED;
    }
    if (reply->size > kind->size_max) {
        return BYPASS_TOO_LARGE;
    }
    enum outcome outcome =
        reply->bytes && kind->inspect ? kind->inspect(reply->bytes, identity) : OUTCOME_MISS;
    if (*identity && (file_writes_are_unseen(*identity) || !stdio_is_hooked)) {
        return BYPASS_MAPPED;
    }
    return outcome;
}

static enum outcome judge_path(const struct request *request)
{
    const struct key *key = request->key;
    struct route_request walk = {request->query->folder,
                                 key->path,
                                 request->query->follows,
                                 request->viewpoint.period,
                                 digest(&key->origin, sizeof key->origin, 0),
                                 0};
    struct stopwatch stopwatch = admission_start(&path_account, COST_CHECK);
    enum outcome outcome = route_judge(&walk);
    if (walk.system_calls == 1) {
        admission_stop(&path_account, COST_CHECK, stopwatch);
    }
    admission_note_checks(&path_account, walk.system_calls);
    return outcome;
}

static bool admits(const struct request *request)
{
    return admission_admits_checked(&path_account, digest(request->key, request->key_size, 0));
}

static long ask_and_store(struct request *request, bool admitted)
{
    struct query *query = request->query;
    uint64_t writes = generations.writes;
    uint64_t identity = 0;
    struct stopwatch stopwatch =
        admitted ? admission_start(&path_account, COST_REAL) : (struct stopwatch){0};
    struct reply reply = ask(query);
    admission_stop(&path_account, COST_REAL, stopwatch);
    enum outcome outcome = inspect(query->kind, &reply, &identity);
    if (outcome == OUTCOME_MISS) {
        outcome = admitted ? judge_path(request) : BYPASS_ONE_PASS;
    }
    if (outcome == OUTCOME_MISS) {
        *request->value =
            (struct value){writes, identity ? generations_write_slot(identity) : NO_SLOT,
                           reply.error, reply.result};
        if (reply.bytes) {
            memcpy(request->value->bytes, reply.bytes, reply.size);
        }
    }
    memo_remember(query->function, outcome, request->key, request->key_size, request->value,
                  sizeof(struct value) + reply.size);
    return reply.result;
}

static bool agrees(const struct request *request, const struct reply *reply)
{
    struct value *value = request->value;
    if (reply->result != value->result || (reply->result < 0 && reply->error != value->error) ||
        sizeof *value + reply->size != request->value_size) {
        return false;
    }
    size_t time = request->query->kind->access_time;
    if (reply->size && time) {
        memcpy(value->bytes + time, (const char *)reply->bytes + time, sizeof(struct timespec));
    }
    return !reply->size || memcmp(reply->bytes, value->bytes, reply->size) == 0;
}

/* Another thread may have changed things since the lookup, and then both answers are right. */
static bool is_overtaken(const struct request *request)
{
    const struct viewpoint *then = &request->viewpoint;
    struct viewpoint now = *then;
    return names_generation() != then->names || outdated_by(request->value) ||
           (request->key->path[0] != '/' &&
            (take_folder(&now, request->query->folder) != OUTCOME_MISS ||
             now.folder_state != then->folder_state));
}

/* The kernel may show another thread's change before that thread has come back to tell us. */
static bool is_soon_overtaken(const struct request *request)
{
    for (int naps = __libc_single_threaded ? 0 : NAPS_MAX; !is_overtaken(request); naps--) {
        if (naps == 0) {
            return false;
        }
        clock_nap(MILLISECOND);
    }
    return true;
}

static long verify(const struct request *request)
{
    if (profiling_is_on()) {
        profiling_note_group_hit(GROUP_STAT, admission_expected(&path_account, COST_HIT));
        return 0;
    }
    struct reply reply = ask(request->query);
    if (is_lasting(&reply) && !agrees(request, &reply) && !is_soon_overtaken(request)) {
        memo_mismatch(request->query->function);
    }
    return reply.result;
}

long query_replay(struct query *query, long result, int error, const void *bytes, size_t size)
{
    if (size && !query->kind->replay) {
        memcpy(query->out, bytes, size);
    } else if (size && !query->kind->replay(query, bytes, size)) {
        return query->real(query);
    }
    errno_replay(error);
    return result;
}

/* realpath with no buffer would allocate one. */
void query_probe(struct admission *account, struct query *query)
{
    ADMISSION_PROBE(account)
    {
        if (query->out || !query->kind->replay) {
            query->real(query);
        }
    }
}

static long bypass(struct query *query, enum outcome reason)
{
    memo_count(query->function, reason);
    return query->real(query);
}

static bool is_usual(const struct query *query)
{
    bool lacks_buffer = !query->out && query->kind->bytes && !query->kind->replay;
    return query->path && !query->unusual && !lacks_buffer;
}

long query_answer_by_group(struct query *query)
{
    /* mimalloc asks about /sys on our behalf, and that is no call of the program's. */
    if (guard_held) {
        return query->real(query);
    }
    /* An empty path stands for the descriptor itself, as in fstat. */
    size_t length = is_usual(query) ? strnlen(query->path, QUERY_TEXT_MAX) : 0;
    if (length == 0 || length == QUERY_TEXT_MAX) {
        return bypass(query, BYPASS_ARGUMENTS);
    }
    bool routine = admission_is_routine(&path_account);
    struct stopwatch stopwatch =
        routine ? (struct stopwatch){0} : admission_start(&path_account, COST_HIT);
    struct key *key = __builtin_alloca(sizeof *key + length + 1);
    struct value *value = __builtin_alloca(sizeof *value + query->kind->size_max);
    struct request request = {query, key, sizeof *key + length, value, 0, {0}};
    enum outcome outcome = make_key(&request, length);
    if (outcome != OUTCOME_MISS) {
        return bypass(query, outcome);
    }
    bool asked = admission_expects_misses(&path_account);
    bool admitted = asked && admits(&request);
    if ((asked && !admitted) || !admission_may_hit(&path_account) || !recall(&request)) {
        admission_note_miss(&path_account, stopwatch);
        return ask_and_store(&request, asked && !key->last_write ? admitted : admits(&request));
    }
    if (routine && !memo_run) {
        admission_note_routine_hit(&path_account);
    } else {
        admission_note_hits(&path_account, 1, stopwatch);
        query_probe(&path_account, query);
    }
    memo_count(query->function, OUTCOME_HIT);
    return settings.verify && memo_should_verify()
               ? verify(&request)
               : query_replay(query, value->result, value->error, value->bytes,
                              request.value_size - sizeof *value);
}

static long answer_with_folders(struct query *query)
{
    long result = 0;
    if (query_answer_stable(query, &result)) {
        return WITH_BARRIER(result);
    }
    return query_is_wanted(query->function, query->path) ? query_answer_by_group(query)
                                                         : query->real(query);
}

HOT long (*query_answer)(struct query *query) = answer_with_folders;

AT_START static void start(void)
{
    if (profiling_is_on()) {
        query_answer = query_profile;
    } else if (!stable_is_on()) {
        query_answer = query_answer_by_group;
    }
}

MODULE(queries) = {.start = start};
