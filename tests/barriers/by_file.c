/* Locks on files, locks made of files, and marker files that appear or vanish. */
#include "barriers/channel.h"

#include <dirent.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static int lock;

static void open_lock(void)
{
    lock = open("lock", O_RDWR | O_CREAT, 0600);
}

static int set_lock(int command, short type)
{
    return fcntl(lock, command, &(struct flock){.l_type = type});
}

static void release_lock(void)
{
    CHECK(flock(lock, LOCK_UN) == 0 && set_lock(F_SETLK, F_UNLCK) == 0 &&
          set_lock(F_OFD_SETLK, F_UNLCK) == 0);
}

#define FILE_LOCK(name, call)                                                                      \
    CHANNEL(name, (call) == 0, .join = open_lock, .tell = release_lock, .is_lock = true)
FILE_LOCK(lock_flock, flock(lock, LOCK_EX))
FILE_LOCK(lock_lockf, lockf(lock, F_LOCK, 0))
FILE_LOCK(lock_fcntl, set_lock(F_SETLKW, F_WRLCK))
FILE_LOCK(lock_fcntl_ofd, set_lock(F_OFD_SETLK, F_WRLCK))

static void create_token(void)
{
    CHECK(close(creat("token", 0600)) == 0);
}

static void remove_lock(void)
{
    CHECK(remove("lock") == 0);
}

static void return_token(void)
{
    CHECK(rename("lock", "token") == 0);
}

#define LOCK_FILE(name, call, release)                                                             \
    CHANNEL(name, (call) >= 0, .create = create_token, .tell = (release), .is_lock = true)
LOCK_FILE(lock_mkdir, mkdir("lock", 0700), remove_lock)
LOCK_FILE(lock_mkdirat, mkdirat(AT_FDCWD, "lock", 0700), remove_lock)
LOCK_FILE(lock_link, link("token", "lock"), remove_lock)
LOCK_FILE(lock_linkat, linkat(AT_FDCWD, "token", AT_FDCWD, "lock", 0), remove_lock)
LOCK_FILE(lock_symlink, symlink("token", "lock"), remove_lock)
LOCK_FILE(lock_symlinkat, symlinkat("token", AT_FDCWD, "lock"), remove_lock)
LOCK_FILE(lock_mknod, mknod("lock", S_IFREG | 0600, 0), remove_lock)
LOCK_FILE(lock_mkfifo, mkfifo("lock", 0600), remove_lock)
LOCK_FILE(lock_o_excl, open("lock", O_WRONLY | O_CREAT | O_EXCL, 0600), remove_lock)
LOCK_FILE(lock_rename, rename("token", "lock"), return_token)
LOCK_FILE(lock_renameat, renameat(AT_FDCWD, "token", AT_FDCWD, "lock"), return_token)
LOCK_FILE(lock_renameat2, renameat2(AT_FDCWD, "token", AT_FDCWD, "lock", 0), return_token)

/* Each turn has its own. */
static const char *marker(void)
{
    static char name[32];
    snprintf(name, sizeof name, "marker.%d", turn);
    return name;
}

/* A link to a file, so that readlink can find it too. */
static void create_marker(void)
{
    CHECK(symlink("token", marker()) == 0);
}

static void remove_marker(void)
{
    CHECK(unlink(marker()) == 0);
}

static DIR *folder;

static void open_folder(void)
{
    folder = opendir(".");
    CHECK(folder);
}

static bool is_listed(void)
{
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (strcmp(entry->d_name, marker()) == 0) {
            return true;
        }
    }
    return false;
}

static int is_marker(const struct dirent *entry)
{
    return strcmp(entry->d_name, marker()) == 0;
}

static void create_marker_and_open_folder(void)
{
    create_marker();
    open_folder();
}

static struct stat status;
static struct statx extended_status;
static struct dirent **entries;
static glob_t matches;
static char path[PATH_MAX];

#define MARKER(name, is_there)                                                                     \
    CHANNEL(appears_##name, is_there, .create = create_token, .expect = open_folder,               \
            .tell = create_marker)                                                                 \
    CHANNEL(vanishes_##name, !(is_there), .create = create_token,                                  \
            .expect = create_marker_and_open_folder, .tell = remove_marker)
MARKER(stat, stat(marker(), &status) == 0)
MARKER(lstat, lstat(marker(), &status) == 0)
MARKER(fstatat, fstatat(AT_FDCWD, marker(), &status, 0) == 0)
MARKER(statx, statx(AT_FDCWD, marker(), 0, STATX_TYPE, &extended_status) == 0)
MARKER(access, access(marker(), F_OK) == 0)
MARKER(faccessat, faccessat(AT_FDCWD, marker(), F_OK, 0) == 0)
MARKER(euidaccess, euidaccess(marker(), F_OK) == 0)
MARKER(readlink, readlink(marker(), path, sizeof path) > 0)
MARKER(realpath, realpath(marker(), path))
MARKER(open, open(marker(), O_RDONLY) >= 0)
MARKER(fopen, fopen(marker(), "r"))
MARKER(readdir, is_listed())
MARKER(scandir, scandir(".", &entries, is_marker, NULL) == 1)
MARKER(glob, glob(marker(), 0, NULL, &matches) == 0)
MARKER(unlink, unlink(marker()) == 0)

/* A marker that stays open, and grows by a byte at each turn. */
static void grow_marker(void)
{
    CHECK(ftruncate(lock, turn + 1) == 0);
}

#define GROWING .join = open_lock, .tell = grow_marker
CHANNEL(grows_fstat, fstat(lock, &status) == 0 && status.st_size == turn + 1, GROWING)
CHANNEL(grows_lseek, lseek(lock, 0, SEEK_END) == turn + 1, GROWING)
CHANNEL(grows_pread, pread(lock, path, 1, turn) == 1, GROWING)
