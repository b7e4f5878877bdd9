/*
 * path_operations SEED COUNT: makes random changes and asks random questions in a small tree below
 * the working folder, and prints every result. Two runs with one seed must print the same.
 * Inode numbers and times differ from run to run, so those are checked against the kernel here.
 */
#include "support/random.h"

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    HANDLES = 3,
    QUESTIONS = 12,
    NOBODY = 65534,
};

typedef char path_text[PATH_MAX + 16];

static struct random chance;
static char root[PATH_MAX];
static int folders[HANDLES];
static int files[HANDLES];

/* A few questions are asked over and over, with changes in between. */
static struct question {
    unsigned kind;
    unsigned handle;
    path_text path;
} questions[QUESTIONS];

static unsigned below(unsigned limit)
{
    return (unsigned)random_below(&chance, limit);
}

/* Only a question may have ".." in it, so that no change can reach out of the tree. */
static char *random_path(path_text path, bool to_ask)
{
    static const char *const names[] = {"a", "b", "c", "a", "b", "c", ".", ".."};
    char *end = below(4) ? path : stpcpy(stpcpy(path, root), "/");
    for (unsigned depth = below(3) ? below(2) : 2; depth; depth--) {
        end = stpcpy(stpcpy(end, names[below(to_ask ? 8 : 3)]), "/");
    }
    stpcpy(stpcpy(end, names[below(to_ask ? 8 : 3)]), to_ask && !below(8) ? "/" : "");
    return path;
}

static long keep(int *handle, int fd)
{
    if (fd >= 0) {
        dup2(fd, *handle);
        close(fd);
    }
    return fd < 0 ? -1 : 0;
}

static long append_by_stream(const char *path)
{
    FILE *stream = fopen(path, "a");
    return stream ? fputs("line\n", stream) + fclose(stream) : -1;
}

static long remove_in_child(const char *path)
{
    int status = 0;
    pid_t child = fork();
    if (child == 0) {
        _exit(remove(path) == 0 ? 0 : errno);
    }
    waitpid(child, &status, 0);
    return status;
}

/* The raw call stands for another process. */
static long make_outside_and_lock(const char *path)
{
    long result = syscall(SYS_mkdirat, AT_FDCWD, path, 0777);
    flock(STDOUT_FILENO, LOCK_SH);
    return result;
}

static long change_names(unsigned kind, const char *path, const char *other, int folder)
{
    switch (kind) {
    case 0:
        return mkdir(path, 0777);
    case 1:
        return mkdirat(folder, path, 0777);
    case 2:
        return remove(path);
    case 3:
        return unlinkat(folder, path, 0);
    case 4:
        return rename(path, other);
    case 5:
        return renameat2(folder, path, AT_FDCWD, other, RENAME_EXCHANGE);
    case 6:
        return symlink(other, path);
    case 7:
        return link(path, other);
    case 8:
        return below(8) ? unlink(path) : remove_in_child(path);
    default:
        return make_outside_and_lock(path);
    }
}

static long change(unsigned kind, const char *path, const char *other, unsigned handle)
{
    static const mode_t modes[] = {0777, 0777, 0755, 0700, 0766};
    switch (kind) {
    case 0:
        return keep(&files[handle], open(path, O_WRONLY | O_CREAT | O_APPEND, 0666));
    case 1:
        return keep(&folders[handle], open(below(2) ? path : root, O_RDONLY | O_DIRECTORY));
    case 2:
    case 3:
    case 4:
        return write(files[handle], "x", 1);
    case 5:
        return ftruncate(files[handle], below(9));
    case 6:
        return truncate(path, below(9));
    case 7:
        return append_by_stream(path);
    case 8:
        return chmod(path, modes[below(5)]);
    case 9:
        return utimensat(folders[handle], path, NULL, AT_SYMLINK_NOFOLLOW);
    case 10:
        return chdir(below(2) ? path : root);
    case 11:
        return fchdir(folders[handle]);
    case 12:
        return seteuid(below(4) ? getuid() : NOBODY);
    default:
        return change_names(kind - 13, path, other, folders[handle]);
    }
}

static long describe(long result, struct stat *status, int folder, const char *path, int flags)
{
    struct stat kernels = {0};
    if (result != 0) {
        return result;
    }
    int error = errno;
    syscall(SYS_newfstatat, folder, path, &kernels, flags);
    kernels.st_atim = status->st_atim;
    if (memcmp((char *)status, (char *)&kernels, sizeof kernels) != 0) {
        errx(1, "the kernel says otherwise of %s", path);
    }
    printf("%o %u %ld ", status->st_mode, (unsigned)status->st_nlink,
           S_ISDIR(status->st_mode) ? 0 : status->st_size);
    errno = error;
    return result;
}

static long ask_for_text(unsigned kind, const char *path, int folder)
{
    char text[PATH_MAX] = "";
    char *allocated = kind == 0 ? realpath(path, NULL) : NULL;
    long result = kind == 0   ? allocated != NULL
                  : kind == 1 ? realpath(path, text) != NULL
                  : kind == 2 ? readlink(path, text, sizeof text - 1)
                              : readlinkat(folder, path, text, 4);
    int error = errno;
    printf("%s ", allocated ? allocated : text);
    free(allocated);
    errno = error;
    return result;
}

static long ask(const struct question *question)
{
    const char *path = question->path;
    int folder = folders[question->handle];
    struct stat status;
    struct statx extended;
    switch (question->kind) {
    case 0:
        return describe(stat(path, &status), &status, AT_FDCWD, path, 0);
    case 1:
        return describe(lstat(path, &status), &status, AT_FDCWD, path, AT_SYMLINK_NOFOLLOW);
    case 2:
        return describe(fstatat(folder, path, &status, 0), &status, folder, path, 0);
    case 3:
        return statx(folder, path, 0, STATX_BASIC_STATS, &extended) != 0 ? -1
               : S_ISDIR(extended.stx_mode)                              ? extended.stx_nlink
                                                                         : (long)extended.stx_size;
    case 4:
        return access(path, X_OK);
    case 5:
        return faccessat(folder, path, W_OK, AT_EACCESS);
    default:
        return ask_for_text(question->kind - 6, path, folder);
    }
}

static void renew(struct question *question)
{
    question->kind = below(10);
    question->handle = below(HANDLES);
    random_path(question->path, true);
}

static void step(void)
{
    static path_text path;
    static path_text other;
    struct question *question = &questions[below(QUESTIONS)];
    bool changes = below(16) == 0;
    unsigned kind = changes ? below(23) : question->kind;
    unsigned handle = below(HANDLES);
    if (changes) {
        random_path(path, false);
        random_path(other, false);
        renew(below(4) ? &(struct question){0} : question);
    }
    printf("%s %u %s: ", changes ? "change" : "ask", kind, changes ? path : question->path);
    errno = EDOM;
    long result = changes ? change(kind, path, other, handle) : ask(question);
    printf("%ld %d\n", result, errno);
}

int main(int count, char **arguments)
{
    if (count != 3) {
        errx(2, "usage: path_operations SEED COUNT");
    }
    chance.state = strtoull(arguments[1], NULL, 10);
    umask(0);
    /* The folders above the tree are ours too, since questions reach them and nobody may stir. */
    for (int depth = 0; depth < 4; depth++) {
        if (mkdir("tree", 0777) != 0 || chdir("tree") != 0 || !getcwd(root, sizeof root)) {
            err(1, "tree");
        }
    }
    for (int i = 0; i < HANDLES; i++) {
        folders[i] = open(".", O_RDONLY);
        files[i] = open("/dev/null", O_WRONLY);
    }
    for (int i = 0; i < QUESTIONS; i++) {
        renew(&questions[i]);
    }
    for (long left = atol(arguments[2]); left > 0; left--) {
        step();
    }
    return seteuid(getuid()) != 0;
}
