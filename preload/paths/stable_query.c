/* The `stat` group in a stable folder: answers from what a lookup has found. */
#include "paths/query.h"

#include "runtime/bytes.h"
#include "stable/rehearsal.h"

#include <fcntl.h>
#include <unistd.h>

#if defined(__x86_64__)
#define STAT_VERSION_MAX 1
#else
#define STAT_VERSION_MAX 0
#endif

/* By whether the path has led to a server. */
static struct admission accounts[2] = {ADMISSION_SHAREABLE(1000, 700, 700, 300, 600),
                                       ADMISSION_SHAREABLE(100000, 700, 700, 300, 600)};

struct answer {
    uint64_t scope; /* 0, or the binding_scope for which alone it holds */
    long result;
    int error; /* for errno, or 0 */
    uint32_t size;
    union {
        struct stat status;
        struct statx extended;
        char text[STABLE_PATH_MAX];
    } bytes;
};

#define ANSWER_SIZE(bytes_size) (offsetof(struct answer, bytes) + (bytes_size))

/* Whatever the kernel might refuse before it looks at the path. */
static bool is_usual(const struct query *query)
{
    const int stat_flags = AT_SYMLINK_NOFOLLOW | AT_NO_AUTOMOUNT | AT_EMPTY_PATH;
    switch (query->kind->question) {
    case ASK_ACCESS:
        return !(query->flags & ~(AT_EACCESS | AT_SYMLINK_NOFOLLOW)) &&
               query->detail <= (R_OK | W_OK | X_OK) && !viewpoint_access_differs();
    case ASK_STAT:
        return query->out && !(query->flags & ~stat_flags) && query->detail <= STAT_VERSION_MAX;
    case ASK_STATX:
        return query->out && !(query->flags & ~(stat_flags | AT_STATX_DONT_SYNC)) &&
               query->detail <= INT32_MAX;
    case ASK_TARGET:
        return query->out && query->detail && !query->unusual;
    default:
        return true;
    }
}

static void set_bytes(struct answer *answer, const void *bytes, size_t size)
{
    answer->size = (uint32_t)size;
    bytes_copy(&answer->bytes, bytes, size);
}

static void ask(struct query *query, struct answer *answer)
{
    int saved_errno = errno;
    answer->result = query->real(query);
    answer->error = answer->result < 0 ? errno : 0;
    size_t size = 0;
    const void *bytes =
        query->kind->bytes ? query->kind->bytes(query, answer->result, answer->error, &size) : NULL;
    set_bytes(answer, bytes ? bytes : "", bytes && size <= sizeof answer->bytes ? size : 0);
    errno = saved_errno;
}

static struct entry_key answer_key(const struct query *query, const struct node *node)
{
    const struct binding *binding = &node->binding;
    uint64_t question = (uint64_t)query->detail << 32 |
                        (unsigned)(query->flags & ~AT_EMPTY_PATH) << 4 |
                        (unsigned)(query->function - MEMO_BUILTIN(stat));
    uint64_t file =
        binding_identity(binding) + hash_mix(binding->mount.id + binding->status.st_nlink);
    return entry_key(ENTRY_ANSWER, binding->version, hash_mix(node->viewpoint + file) + question);
}

/*
 * Only the kernel knows who may do what, and which fields statx fills in. A refusal may pass, and a
 * mount may become read-only, with no change of version.
 */
static void recall_or_ask(struct query *query, struct lookup *lookup, struct answer *answer)
{
    struct entry_key key = answer_key(query, &lookup->node);
    uint64_t scope = binding_scope(&lookup->node.binding, trust.counters);
    size_t size = 0;
    if (entry_get_part(key, &(struct excerpt){answer, 0, sizeof *answer}, &size) &&
        answer->size <= query->kind->size_max && size == ANSWER_SIZE(answer->size) &&
        (!answer->scope || answer->scope == scope)) {
        return;
    }
    ask(query, answer);
    lookup_note(lookup, OUTCOME_MISS);
    if (answer->size && query->kind->question == ASK_STATX && node_is_foreign(&lookup->node)) {
        answer->bytes.extended.stx_ino = lookup->node.binding.status.st_ino; /* as stat says */
    }
    bool asks_to_write = query->kind->question == ASK_ACCESS && query->detail & W_OK;
    answer->scope = answer->error || asks_to_write ? scope : 0;
    if (!answer->error || answer->error == EACCES || answer->error == EROFS) {
        entry_put(key, answer, ANSWER_SIZE(answer->size));
    } else if (answer->error == ENOENT || answer->error == ESTALE) {
        lookup_again(lookup, LOOKUP_DISTRUST);
        lookup_note(lookup, BYPASS_FAILED);
    }
}

static void find_target(const struct query *query, struct lookup *lookup, struct answer *answer)
{
    if (!S_ISLNK(lookup->node.binding.status.st_mode)) {
        answer->result = -1;
        answer->error = EINVAL;
        return;
    }
    size_t length = lookup_target(lookup, answer->bytes.text, sizeof answer->bytes.text);
    answer->size = (uint32_t)(length < query->detail ? length : query->detail);
    answer->result = answer->size;
}

/* After ENOENT glibc leaves in the caller's buffer the part that it could resolve. */
static void find_real_path(const struct query *query, struct lookup *lookup, struct answer *answer)
{
    if (lookup->error == ENOTDIR) {
        lookup_note(lookup, BYPASS_FAILED);
    } else if (query->out || !lookup->error) {
        set_bytes(answer, lookup->reached, lookup->length + 1);
    }
#if __GLIBC_PREREQ(2, 33)
    /* It has asked readlink about a name that is no link. */
    answer->error = lookup->error ? lookup->error : EINVAL;
#endif
}

/* The answer counts only if the lookup is still good afterwards. */
static void find_answer(struct query *query, struct lookup *lookup, struct answer *answer)
{
    enum question question = query->kind->question;
    answer->result = lookup->error ? -1 : 0;
    answer->error = lookup->error;
    answer->size = 0;
    if (question == ASK_REAL_PATH) {
        find_real_path(query, lookup, answer);
    } else if (lookup->error || (question == ASK_ACCESS && query->detail == F_OK)) {
        return;
    } else if (question == ASK_TARGET) {
        find_target(query, lookup, answer);
    } else if (lookup_status(lookup) && question == ASK_STAT) {
        set_bytes(answer, &lookup->node.binding.status, sizeof(struct stat));
    } else if (lookup_is_good(lookup)) {
        recall_or_ask(query, lookup, answer);
    }
}

static bool answers_agree(enum question question, struct answer *one, const struct answer *other)
{
    if (one->result != other->result || one->size != other->size ||
        (one->result < 0 && one->error != other->error)) {
        return false;
    }
    if (one->size && question == ASK_STAT) {
        return statuses_agree(&one->bytes.status, &other->bytes.status);
    }
    if (one->size && question == ASK_STATX) {
        one->bytes.extended.stx_atime = other->bytes.extended.stx_atime;
        one->bytes.extended.stx_blocks = other->bytes.extended.stx_blocks;
    }
    return memcmp(one->bytes.text, other->bytes.text, one->size) == 0;
}

__attribute__((noinline)) static long verify(struct query *query, const struct lookup *lookup,
                                             struct answer *remembered)
{
    struct answer real;
    if (profiling_is_on()) {
        rehearsal_note_hit(lookup, FILE_LOOKUP, admission_expected(&accounts[true], COST_HIT));
        return 0;
    }
    ask(query, &real);
    if (!answers_agree(query->kind->question, remembered, &real)) {
        lookup_mismatch(lookup, stable_function(query->function));
    }
    errno = real.error ? real.error : errno;
    return real.result;
}

static long ask_for_trial(struct query *query, struct admission *account)
{
    struct stopwatch stopwatch = admission_start(account, COST_REAL);
    long result = query->real(query);
    admission_stop(account, COST_REAL, stopwatch);
    admission_note_miss(account, (struct stopwatch){0});
    return result;
}

/* On a server a hit always pays, so there it is never timed, and no trial comes of it. */
static long answer_inside(struct query *query, struct lookup *lookup, struct stopwatch hit,
                          struct stopwatch miss)
{
    struct memo_function *function = stable_function(query->function);
    bool remote = node_is_remote(&lookup->node);
    struct admission *account = &accounts[remote];
    struct answer answer;
    if (!is_usual(query)) {
        lookup_note(lookup, BYPASS_ARGUMENTS);
    } else if (lookup_is_good(lookup)) {
        find_answer(query, lookup, &answer);
    }
    if (lookup->outcome == OUTCOME_HIT && admission_mode(account) == ADMISSION_TRIAL) {
        memo_count(function, OUTCOME_MISS);
        return ask_for_trial(query, account);
    }
    if (lookup->outcome == OUTCOME_MISS) {
        admission_stop(account, COST_REAL, miss);
        admission_note_miss(account, (struct stopwatch){0});
    } else if (lookup->outcome == OUTCOME_HIT) {
        admission_note_hits(account, 1, remote ? (struct stopwatch){0} : hit);
        query_probe(account, query);
    }
    memo_count(function, lookup->outcome);
    if (!lookup_is_good(lookup)) {
        return query->real(query);
    }
    return lookup->outcome == OUTCOME_HIT && memo_should_verify()
               ? verify(query, lookup, &answer)
               : query_replay(query, answer.result, answer.error ? answer.error : ERRNO_UNTOUCHED,
                              &answer.bytes, answer.size);
}

/* An empty path stands for the descriptor, of which a copy knows the path. */
static bool answer_for_descriptor(struct query *query, struct lookup *lookup, long *result)
{
    int fd = query->folder;
    bool asks_status = query->path && query->flags & AT_EMPTY_PATH && is_usual(query);
    if (asks_status && query->kind->question == ASK_STAT && open_file_status(fd, query->out)) {
        *result = 0;
        return true;
    }
    const struct open_file *file =
        asks_status && query->kind->question == ASK_STATX ? open_file_current(fd) : NULL;
    if (file && lookup_path(lookup, AT_FDCWD, file->path, false) && lookup_is_good(lookup) &&
        versions_equal(lookup->node.binding.version, file->node.binding.version)) {
        struct query by_path = *query;
        by_path.folder = AT_FDCWD;
        by_path.path = file->path;
        *result = answer_inside(&by_path, lookup, (struct stopwatch){0}, (struct stopwatch){0});
        return true;
    }
    event_descriptor_needed(fd);
    return false;
}

static bool answer_renumbered(struct query *query, long *result)
{
    enum question question = query->kind->question;
    if (!lookup_met_foreign || (question != ASK_STAT && question != ASK_STATX)) {
        return false;
    }
    *result = query->real(query);
    if (*result == 0 && question == ASK_STAT) {
        lookup_renumber(query->folder, query->out);
    } else if (*result == 0) {
        struct statx *status = query->out;
        status->stx_ino = lookup_known_number(query->folder,
                                              makedev(status->stx_dev_major, status->stx_dev_minor),
                                              status->stx_mode, status->stx_ino);
    }
    return true;
}

bool query_answer_stable(struct query *query, long *result)
{
    struct lookup lookup;
    if (!query->path || !*query->path) {
        return (open_file_kind(query->folder) && answer_for_descriptor(query, &lookup, result)) ||
               answer_renumbered(query, result);
    }
    struct admission *account = &accounts[lookup_has_met_server()];
    if (admission_mode(account) == ADMISSION_BYPASSING &&
        !admission_samples(query_cheap_hash(query->path))) {
        open_files_restore_named(query->path);
        return false;
    }
    struct stopwatch hit = admission_start(account, COST_HIT);
    struct stopwatch miss = admission_start(account, COST_REAL);
    if (!lookup_path(&lookup, query->folder, query->path, query->follows)) {
        return false;
    }
    *result = answer_inside(query, &lookup, hit, miss);
    return true;
}
