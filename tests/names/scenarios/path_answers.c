/* Every spelling hits, and a hit leaves the same result, errno and bytes as the real call. */
#include "names/scenarios/paths.h"

#include <limits.h>
#include <signal.h>
#include <sys/resource.h>

/* The older spellings, which the linker no longer offers by name alone, come from the spy. */
enum {
#ifdef __x86_64__
    STAT_VERSION = 1
#else
    STAT_VERSION = 0
#endif
};

static union output {
    struct stat status;
    struct stat64 status64;
    struct statx extended;
    char text[PATH_MAX];
} out;

static long take_text(char *text)
{
    if (text && text != out.text) {
        snprintf(out.text, sizeof out.text, "%s", text);
        free(text);
    }
    return text != NULL;
}

/* The first call is a miss, so it shows what the real one does. */
static void expect_same_again(long (*ask)(const char *path), const char *path)
{
    static union output first;
    long result;
    picture_from_libc(AT_FDCWD, "b"); /* mimalloc's first allocation makes calls of its own */
    memset(&out, 0x5a, sizeof out);
    errno = EDOM;
    CHECK_REAL_CALLS(result = ask(path), 1);
    int error = errno;
    first = out;

    memset(&out, 0x5a, sizeof out);
    errno = EDOM;
    CHECK_REAL_CALLS(CHECK(ask(path) == result && errno == error), 0);
#if !__GLIBC_PREREQ(2, 33) /* its realpath works in the buffer, and leaves rubbish past the end */
    if (first.text[0] == '/' &&
        (error == ELOOP || error == ENOTDIR || strcmp(first.text, out.text) == 0)) {
        return;
    }
#endif
    CHECK(memcmp(first.text, out.text, sizeof out.text) == 0);
}

static void try_paths(long (*ask)(const char *path))
{
    static const char *const paths[] = {"a",    "to-a", "dangling", "loop",  "missing",
                                        "a/b",  "a/",   ".",        "in/..", "missing/deeper",
                                        "in//", "/"};
    CHECK(symlink("a", "to-a") == 0 && symlink("in/nothing", "dangling") == 0);
    CHECK(symlink("loop", "loop") == 0 && mkdir("in", 0700) == 0);
    /* The first use of a link moves its time of access, and may do so for a tick of the clock. */
    age_files();
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        picture_from_kernel(AT_FDCWD, paths[i]);
    }
    /* Other processes change the root, so without the library two looks at it could differ. */
    for (size_t i = 0; i < sizeof paths / sizeof *paths - !under_library(); i++) {
        expect_same_again(ask, paths[i]);
    }
}

#define SPELLING(name, call)                                                                       \
    static long ask_##name(const char *path)                                                       \
    {                                                                                              \
        return call;                                                                               \
    }                                                                                              \
    PATH_SCENARIO(hits_##name)                                                                     \
    {                                                                                              \
        try_paths(ask_##name);                                                                     \
    }

SPELLING(stat, stat(path, &out.status))
SPELLING(stat64, stat64(path, &out.status64))
SPELLING(lstat, lstat(path, &out.status))
SPELLING(lstat64, lstat64(path, &out.status64))
SPELLING(fstatat, fstatat(AT_FDCWD, path, &out.status, AT_SYMLINK_NOFOLLOW))
SPELLING(fstatat64, fstatat64(AT_FDCWD, path, &out.status64, 0))
SPELLING(xstat, __xstat(STAT_VERSION, path, &out.status))
SPELLING(xstat64, __xstat64(STAT_VERSION, path, &out.status64))
SPELLING(lxstat, __lxstat(STAT_VERSION, path, &out.status))
SPELLING(lxstat64, __lxstat64(STAT_VERSION, path, &out.status64))
SPELLING(fxstatat, __fxstatat(STAT_VERSION, AT_FDCWD, path, &out.status, 0))
SPELLING(fxstatat64, __fxstatat64(STAT_VERSION, AT_FDCWD, path, &out.status64, 0))
SPELLING(statx, statx(AT_FDCWD, path, 0, STATX_ALL, &out.extended))
SPELLING(access, access(path, X_OK))
SPELLING(eaccess, eaccess(path, R_OK))
SPELLING(euidaccess, euidaccess(path, R_OK))
SPELLING(faccessat, faccessat(AT_FDCWD, path, F_OK, AT_EACCESS))
SPELLING(readlink, readlink(path, out.text, sizeof out.text))
SPELLING(readlink_cut_short, readlink(path, out.text, 3))
SPELLING(readlinkat, readlinkat(AT_FDCWD, path, out.text, sizeof out.text))
SPELLING(readlink_chk, __readlink_chk(path, out.text, 50, 50))
SPELLING(readlinkat_chk, __readlinkat_chk(AT_FDCWD, path, out.text, 50, 50))
SPELLING(realpath, take_text(realpath(path, out.text)))
SPELLING(realpath_allocating, take_text(realpath(path, NULL)))
SPELLING(realpath_chk, take_text(__realpath_chk(path, out.text, PATH_MAX)))
SPELLING(canonicalize_file_name, take_text(canonicalize_file_name(path)))

PATH_SCENARIO(every_argument_is_in_the_key)
{
    CHECK(symlink("a-link", "to-a") == 0);
    for (int round = 0; round < 2; round++) {
        CHECK(access("a", R_OK) == 0 && access("a", X_OK) == -1);
        CHECK(fstatat(AT_FDCWD, "to-a", &out.status, 0) == 0 && S_ISREG(out.status.st_mode));
        CHECK(fstatat(AT_FDCWD, "to-a", &out.status, AT_SYMLINK_NOFOLLOW) == 0);
        CHECK(S_ISLNK(out.status.st_mode));
        CHECK(readlink("to-a", out.text, 2) == 2 && readlink("to-a", out.text, 20) == 6);
        CHECK(__xstat(STAT_VERSION, "a", &out.status) == 0 && __xstat(99, "a", &out.status) == -1);
        CHECK(!take_text(realpath("missing", NULL)));
        out.text[0] = '\0';
        CHECK(!realpath("missing", out.text) && strstr(out.text, "/missing"));
    }
}

/* NOLINTBEGIN(clang-analyzer-core.NonNullParamChecker): programs do pass these */
PATH_SCENARIO(null_and_empty_arguments_reach_libc)
{
    char *volatile null = NULL;
    int fd = open("a", O_RDONLY);
    for (int round = 0; round < 2; round++) {
        CHECK(stat("a", &out.status) == 0);
        CHECK(stat("a", (struct stat *)null) == -1 && errno == EFAULT);
        CHECK(stat(null, &out.status) == -1 && errno == EFAULT);
        CHECK(!realpath(null, out.text) && errno == EINVAL);
        CHECK(stat("", &out.status) == -1 && errno == ENOENT);
        CHECK(readlink("a", out.text, 0) == -1 && errno == EINVAL);
        CHECK(fstatat(-5, "a", &out.status, 0) == -1 && errno == EBADF);
        CHECK(fstatat(900, "a", &out.status, 0) == -1 && errno == EBADF);
        CHECK_REAL_CALLS(CHECK(fstatat(fd, "", &out.status, AT_EMPTY_PATH) == 0), 1);
        CHECK_REAL_CALLS(statx(AT_FDCWD, "a", AT_STATX_FORCE_SYNC, STATX_ALL, &out.extended), 1);
    }
}
/* NOLINTEND(clang-analyzer-core.NonNullParamChecker) */

PATH_SCENARIO(long_paths_and_long_answers_are_right)
{
    static char path[2 * PATH_MAX];
    for (size_t length = 1000; length < sizeof path; length += length < 1030 ? 1 : 1021) {
        memset(path, '/', length);
        path[0] = '.';
        stpcpy(path + length, "a");
        for (int round = 0; round < 2; round++) {
            CHECK(pictures_match(picture_from_libc(AT_FDCWD, path),
                                 picture_from_kernel(AT_FDCWD, path)));
        }
        unlink("long");
        bool made = symlink(path, "long") == 0;
        for (int round = 0; made && round < 2; round++) {
            CHECK(readlink("long", out.text, PATH_MAX) == (ssize_t)length + 1);
            CHECK(memcmp(out.text, path, length + 1) == 0 && access("long", R_OK) == 0);
        }
    }
}

static void expect_abort(int which)
{
    int status = 0;
    pid_t child = fork();
    if (child == 0) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0});
        close(STDERR_FILENO);
        _exit(which == 0   ? (int)__readlink_chk("to-a", out.text, 9, 8)
              : which == 1 ? (int)__readlinkat_chk(AT_FDCWD, "to-a", out.text, 9, 8)
                           : !__realpath_chk("to-a", out.text, PATH_MAX - 1));
    }
    CHECK(waitpid(child, &status, 0) == child && WTERMSIG(status) == SIGABRT);
}

PATH_SCENARIO(fortified_calls_still_check)
{
    CHECK(symlink("a", "to-a") == 0);
    for (int which = 0; which < 3; which++) {
        CHECK(readlink("to-a", out.text, 9) == 1 && readlinkat(AT_FDCWD, "to-a", out.text, 9) == 1);
        CHECK(realpath("to-a", out.text));
        expect_abort(which);
    }
}

PATH_SCENARIO(passing_failures_are_not_kept)
{
    static const int errors[] = {EIO, ESTALE, EINTR, ENOMEM, ENOTCONN, ETIMEDOUT};
    for (size_t i = 0; i < sizeof errors / sizeof *errors; i++) {
        spy_error = errors[i];
        CHECK(expect_cached_at(AT_FDCWD, "a", false).error == errors[i]);
    }
    spy_error = 0;
    CHECK(warm_path("a").error == 0);
}

SCENARIO_WITH(one_function_can_be_chosen, "SACACHE_FUNCTIONS=access")
{
    CHECK(access("b", F_OK) == 0);
    expect_cached_at(AT_FDCWD, "a", false);
    expect_same_again(ask_access, "a");
}
