/* Asks statfs, and remembers the answer by mount. */
#include "runtime/filesystems.h"

#include "record/text.h"
#include "runtime/file_status.h"
#include "runtime/memo.h"
#include "runtime/notes.h"
#include "runtime/real.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/statfs.h>
#include <sys/sysmacros.h>

enum filesystem filesystem_of(int fd, uint64_t mount)
{
    static _Atomic uint64_t notes[64];
    uint64_t name = hash_mix(mount);
    unsigned known;
    if (mount && note_find(NOTE_FOR(notes, name), name, &known)) {
        return (enum filesystem)known;
    }
    struct statfs system = {0};
    if (KERNEL(fstatfs, fd, &system) < 0) {
        return FILESYSTEM_UNKNOWN;
    }
    enum filesystem kind = filesystem_of_type(system.f_type);
    if (filesystem_is_remote(kind)) {
        memo_note_server();
    }
    note_keep(NOTE_FOR(notes, name), name, kind);
    return kind;
}

enum filesystem filesystem_at(const char *path)
{
    struct statfs system = {0};
    if (KERNEL(statfs, path, &system) < 0) {
        return FILESYSTEM_UNKNOWN;
    }
    return system.f_type == AUTOFS_SUPER_MAGIC ? FILESYSTEM_VIRTUAL
                                               : filesystem_of_type(system.f_type);
}

/* Each connection has a folder in sysfs, which does not use an inode number again. */
uint64_t filesystem_connection(uint64_t device)
{
    struct status status;
    char name[40];
    struct text text = TEXT_OVER(name);
    text_add(&text, "/sys/class/bdi/0:%u", minor(device));
    return status_cached(AT_FDCWD, name, AT_SYMLINK_NOFOLLOW, &status) ? status.identity : 0;
}
