/* What can become of a call. The names are fields of the log, so they never change. */
#ifndef SACACHE_RECORD_COUNTERS_H
#define SACACHE_RECORD_COUNTERS_H

/* Every reason that a call bypasses the cache: constant, name in the log, explanation. */
#define BYPASS_REASONS(X)                                                                          \
    X(NOT_A_FILE, "not_regular_file", "not a regular file: a pipe, socket, terminal or device")    \
    X(VIRTUAL_FILE, "virtual_file", "in /proc, /sys or their like")                                \
    X(DIRECT_IO, "direct_io", "opened with O_DIRECT")                                              \
    X(MAPPED, "mapped_writable", "the process has the file mapped writable, or uses AIO on it")    \
    X(RECENTLY_CHANGED, "recently_changed", "the file changed within the last 1 to 2 seconds")     \
    X(END_OF_FILE, "end_of_file", "at or past the known end of the file")                          \
    X(EXCLUDED, "excluded", "left out by SACACHE_PATHS or SACACHE_EXCLUDE")                        \
    X(ARGUMENTS, "unusual_arguments", "arguments that only the real call can judge")               \
    X(FAILED, "failed", "the real call failed or fell short in a way that may not last")           \
    X(SIDE_EFFECT, "side_effect", "the call had an effect that cannot be replayed")                \
    X(TOO_LARGE, "too_large", "larger than SACACHE_BLOCK")                                         \
    X(TOO_DEEP, "too_deep", "so deep in a recursion that caching might overflow the stack")        \
    X(NO_MEMORY, "no_memory", "no memory could be had")                                            \
    X(BUSY, "busy", "made from a signal handler, or while another thread was in the way")          \
    X(MISMATCH, "verify_failed", "SACACHE_VERIFY found a difference, which ended its caching")     \
    X(ONE_PASS, "one_pass", "not seen before: only what comes again is stored")                    \
    X(WATCHING, "watching_files", "the process watches for changes with inotify or fanotify")      \
    X(TTL_ZERO, "ttl_zero", "SACACHE_TTL is 0, and nothing but the real call can check it")        \
    X(UNPROFITABLE, "unprofitable", "hits saved less than misses and checks cost")                 \
    X(SHARED_MEMORY, "shared_memory",                                                              \
      "the process uses shared memory or io_uring, so each hit would need a check")                \
    X(IN_MEMORY, "in_memory",                                                                      \
      "the file is in memory already, on tmpfs, where a change may leave no trace")                \
    X(SERVER_CLOCK, "server_clock",                                                                \
      "the server's clock may differ, so a file under a day old is first watched for up to 2 s")   \
    X(NETWORK_MOUNT, "network_mount",                                                              \
      "on a network or FUSE mount, and left to the kernel's own cache")

/* Each call has exactly one outcome. */
enum outcome {
    OUTCOME_HIT,
    OUTCOME_MISS,
#define X(constant, name, explanation) BYPASS_##constant,
    BYPASS_REASONS(X)
#undef X
    OUTCOME_COUNT,
    BYPASS_FIRST = OUTCOME_MISS + 1
};

/* For outcomes from BYPASS_FIRST on. */
const char *bypass_name(enum outcome reason);
const char *bypass_explanation(enum outcome reason);

/* A name that only a later version knows stands for itself. */
const char *bypass_explanation_of(const char *name);

/* For summaries: why a named function may show no calls. */
#define EXPLAIN_NEVER_FOUND "never found: no loaded library exports that name"
#define EXPLAIN_NEVER_CALLED                                                                       \
    "never called, or only inlined or from inside its own library, which is out of reach"

#endif
