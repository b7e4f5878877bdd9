/* Names, claims and publishes an output file. */
#include "recording/output.h"

#include "record/text.h"
#include "recording/writer_id.h"
#include "runtime/clock.h"
#include "runtime/real.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/utsname.h>

enum {
    HEAD_SIZE = 192, /* holds the writer's tag in both formats */
    ATTEMPTS_MAX = 1000,
    LOCK_ATTEMPTS_MAX = 200,
    EXISTING_FLAGS = O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC,
};

/* What stands under a name, locked so that two processes cannot both replace it. */
struct occupant {
    enum {
        ABSENT,
        REPLACEABLE, /* our own, or left over from an earlier run */
        TAKEN,
        CHANGED, /* while we looked */
        SPECIAL, /* a device or a folder, which a rename would destroy */
    } kind;
    int fd;
    struct writer writer;
};

void output_init(struct output *output, const char *pattern)
{
    struct text text = TEXT_OVER(output->pattern);
    /* The host may change its folder before we write. */
    if (pattern[0] != '/' && KERNEL(getcwd, output->name, sizeof output->name) > 0) {
        for (const char *letter = output->name; *letter; letter++) {
            text_add(&text, *letter == '%' ? "%%%c" : "%c", *letter);
        }
        text_add(&text, "/");
    }
    text_add(&text, "%s", pattern);
}

static bool fill_in_name(struct output *output)
{
    struct text name = TEXT_OVER(output->name);
    for (const char *at = output->pattern; *at; at++) {
        if (*at != '%' || !at[1] || *++at == '%') {
            text_add(&name, "%c", *at);
        } else if (*at == 'p') {
            text_add(&name, "%" PRIu32, writer_self.pid);
        } else {
            struct utsname system = {0};
            KERNEL(uname, &system);
            text_add(&name, "%s", system.nodename);
        }
    }
    return name.length < PATH_MAX - sizeof "/.sacache-4294967295-0123456789abcdef";
}

static void name_candidate(struct output *output, uint32_t pid, int index)
{
    struct text text = TEXT_OVER(output->candidate);
    text_add(&text, "%s", output->name);
    if (index > 0) {
        text_add(&text, ".%" PRIu32, pid);
    }
    if (index > 1) {
        text_add(&text, ".%d", index);
    }
}

static bool read_writer(int fd, struct writer *writer)
{
    char head[HEAD_SIZE];
    long size = KERNEL(pread64, fd, head, sizeof head, 0);
    return size > 0 && writer_parse(writer, head, (size_t)size);
}

static bool same_writer(const struct writer *one, const struct writer *other)
{
    return one->run == other->run && one->pid == other->pid && one->image == other->image;
}

static void lock_briefly(int fd)
{
    for (int i = 0; i < LOCK_ATTEMPTS_MAX && KERNEL(flock, fd, LOCK_EX | LOCK_NB) == -EWOULDBLOCK;
         i++) {
        clock_nap(MILLISECOND);
    }
}

static bool status_of(const char *path, int flags, struct stat *status)
{
    *status = (struct stat){0};
    return KERNEL(newfstatat, AT_FDCWD, path, status, flags) == 0;
}

/* A link is replaced, never followed; but not one that stands for a stream, like /dev/stdout. */
static bool is_special(const char *path, const struct stat *own)
{
    struct stat target;
    if (!S_ISLNK(own->st_mode)) {
        return !S_ISREG(own->st_mode);
    }
    return strncmp(path, "/dev/std", strlen("/dev/std")) == 0 ||
           (status_of(path, 0, &target) && !S_ISREG(target.st_mode));
}

/* An orphan cannot tell which run it is of, so a file written since our run began is kept too. */
static bool is_of_this_run(const struct writer *writer, const struct stat *status)
{
    int64_t written = status->st_mtim.tv_sec * SECOND + status->st_mtim.tv_nsec;
    return writer->run == writer_self.run || written > writer_run_started + CLOCK_TICK_MAX;
}

static struct occupant inspect(const char *path, const struct writer *claimant)
{
    struct occupant occupant = {.kind = REPLACEABLE, .fd = -1};
    struct stat named;
    struct stat opened = {0};
    if (!status_of(path, AT_SYMLINK_NOFOLLOW, &named)) {
        occupant.kind = ABSENT;
    } else if (is_special(path, &named)) {
        occupant.kind = SPECIAL;
    } else if ((occupant.fd = (int)KERNEL(openat, AT_FDCWD, path, O_RDONLY | EXISTING_FLAGS)) < 0) {
        occupant.kind = occupant.fd == -ENOENT ? CHANGED : REPLACEABLE;
    } else {
        lock_briefly(occupant.fd);
        KERNEL(fstat, occupant.fd, &opened);
        if (!status_of(path, AT_SYMLINK_NOFOLLOW, &named) || named.st_ino != opened.st_ino) {
            occupant.kind = CHANGED;
        } else if (read_writer(occupant.fd, &occupant.writer) &&
                   !same_writer(&occupant.writer, claimant) &&
                   is_of_this_run(&occupant.writer, &opened)) {
            occupant.kind = TAKEN;
        }
    }
    return occupant;
}

static void release(const struct occupant *occupant)
{
    if (occupant->fd >= 0) {
        KERNEL(flock, occupant->fd, LOCK_UN); /* another thread's fork may share the descriptor */
        KERNEL(close, occupant->fd);
    }
}

static int rename_if_absent(const char *from, const char *to)
{
    long result = KERNEL(renameat2, AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE);
    if (result != -EINVAL && result != -ENOSYS) {
        return (int)result;
    }
    /* NFS knows links but not that flag, and some file systems know neither. */
    result = KERNEL(linkat, AT_FDCWD, from, AT_FDCWD, to, 0);
    if (result == 0) {
        return (int)KERNEL(unlinkat, AT_FDCWD, from, 0);
    }
    return (int)(result == -EEXIST ? result : KERNEL(renameat, AT_FDCWD, from, AT_FDCWD, to));
}

/* -EEXIST means that the name is worth another look. */
static int take_name(const char *from, const char *to, const struct occupant *occupant)
{
    switch (occupant->kind) {
    case ABSENT:
        return rename_if_absent(from, to);
    case REPLACEABLE:
        return (int)KERNEL(renameat, AT_FDCWD, from, AT_FDCWD, to);
    case SPECIAL:
        return -EINVAL;
    default:
        return -EEXIST;
    }
}

static int publish_aside(struct output *output, const char *from, const struct writer *writer)
{
    int result = -EEXIST;
    for (int attempt = 0, index = 1; attempt < ATTEMPTS_MAX && result == -EEXIST; attempt++) {
        name_candidate(output, writer->pid, index);
        struct occupant occupant = inspect(output->candidate, writer);
        result = take_name(from, output->candidate, &occupant);
        index += occupant.kind == TAKEN;
        release(&occupant);
    }
    return result;
}

static int publish(struct output *output, enum claim claim)
{
    int result = -EEXIST;
    for (int attempt = 0; attempt < ATTEMPTS_MAX && result == -EEXIST; attempt++) {
        struct occupant occupant = inspect(output->name, &writer_self);
        if (occupant.kind != TAKEN) {
            result = take_name(output->draft, output->name, &occupant);
        } else if (claim == CLAIM_IF_NONE) {
            result = (int)KERNEL(unlinkat, AT_FDCWD, output->draft, 0);
        } else if (claim == CLAIM_ANY || occupant.writer.run != writer_self.run ||
                   publish_aside(output, output->name, &occupant.writer) < 0) {
            result = publish_aside(output, output->draft, &writer_self);
        }
        release(&occupant);
    }
    return result;
}

int output_begin(struct output *output)
{
    if (!fill_in_name(output)) {
        return -ENAMETOOLONG;
    }
    const char *slash = strrchr(output->name, '/');
    struct text draft = TEXT_OVER(output->draft);
    text_add(&draft, "%.*s.sacache-%" PRIu32 "-%016" PRIx64,
             slash ? (int)(slash + 1 - output->name) : 0, output->name, writer_self.pid,
             writer_self.image);
    int fd = (int)KERNEL(openat, AT_FDCWD, output->draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                         S_IRUSR | S_IWUSR);
    if (fd >= 0) {
        KERNEL(fchmod, fd, S_IRUSR | S_IWUSR); /* whatever the host's umask */
    }
    return fd;
}

int output_finish(struct output *output, int fd, int error, enum claim claim)
{
    int closed = (int)KERNEL(close, fd);
    int result = error ? -error : closed;
    if (result == 0) {
        result = publish(output, claim);
    }
    if (result < 0) {
        KERNEL(unlinkat, AT_FDCWD, output->draft, 0);
    }
    return result;
}

int output_reopen(struct output *output)
{
    for (int index = 0; index < ATTEMPTS_MAX; index++) {
        struct writer writer;
        name_candidate(output, writer_self.pid, index);
        int fd =
            (int)KERNEL(openat, AT_FDCWD, output->candidate, O_RDWR | O_APPEND | EXISTING_FLAGS);
        if (fd < 0 && (index > 0 || fd != -ENOENT)) {
            return fd;
        }
        if (fd >= 0 && read_writer(fd, &writer) && same_writer(&writer, &writer_self)) {
            return fd;
        }
        KERNEL(close, fd);
    }
    return -ENOENT;
}
