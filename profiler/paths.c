/* Makes paths absolute, and keeps one record for each in the profile. */
#include "paths.h"

#include "descriptors.h"
#include "sightings.h"

#include <fcntl.h>
#include <limits.h>
#include <string.h>

enum {
    /* This share of the room is for paths that are changed, which matter most. */
    RESERVE_DIVISOR = 8
};

static uint64_t hash_of(const char *path, size_t length)
{
    return key_with_bytes(0, path, length);
}

static uint32_t room(uint32_t size, bool urgent)
{
    /* Half of the reserve stays free, for processes that pass this test at the same time. */
    return size - size / RESERVE_DIVISOR / (urgent ? 2 : 1);
}

static uint32_t add_record(const char *path, size_t length, uint64_t hash, bool urgent)
{
    if (profile->path_count >= room(PROFILE_PATHS_MAX, urgent) ||
        profile->names_used >= room(PROFILE_NAMES_SIZE, urgent)) {
        profile->paths_lost = true;
        return 0;
    }
    uint32_t name = atomic_fetch_add(&profile->names_used, (uint32_t)length + 1);
    uint32_t number = ++profile->path_count;
    memcpy(profile->names + name, path, length);
    profile->paths[number].name = name;
    profile->paths[number].hash = hash;
    return number;
}

static struct path_record *intern(const char *path, size_t length, bool urgent)
{
    uint64_t hash = hash_of(path, length);
    uint32_t added = 0;
    for (uint64_t probe = hash;; probe++) {
        _Atomic uint32_t *slot = &profile->index[probe % PROFILE_INDEX_SIZE];
        uint32_t number = *slot;
        if (!number) {
            added = added ? added : add_record(path, length, hash, urgent);
            if (!added) {
                return NULL;
            }
            number = atomic_compare_exchange_strong(slot, &number, added) ? added : number;
        }
        if (profile->paths[number].hash == hash) {
            return &profile->paths[number];
        }
    }
}

/* Returns the length, which is 0 for the root; or -1 if there is no telling. */
static long spell_folder(char whole[PATH_MAX], int folder)
{
    if (folder == AT_FDCWD) {
        long size = KERNEL(getcwd, whole, PATH_MAX);
        return size <= 1 || whole[0] != '/' ? -1 : size == sizeof "/" ? 0 : size - 1;
    }
    const struct descriptor *descriptor = descriptors_identify(folder);
    const struct path_record *record = descriptor ? descriptor->path : NULL;
    if (!record) {
        return -1;
    }
    const char *name = profile->names + record->name;
    return name[1] ? stpcpy(whole, name) - whole : 0;
}

/* Drops "." and doubled slashes. ".." stays, since what comes before it may be a link. */
static struct path_record *find(int folder, const char *path, bool urgent)
{
    char whole[PATH_MAX];
    long start = path[0] == '/' ? 0 : spell_folder(whole, folder);
    if (start < 0) {
        return NULL;
    }
    size_t length = (size_t)start;
    for (path += strspn(path, "/"); *path; path += strspn(path, "/")) {
        size_t size = strcspn(path, "/");
        if (length + 1 + size >= PATH_MAX) {
            return NULL;
        }
        if (size != 1 || *path != '.') {
            whole[length++] = '/';
            memcpy(whole + length, path, size);
            length += size;
        }
        path += size;
    }
    return length ? intern(whole, length, urgent) : intern("/", 1, urgent);
}

struct path_record *paths_find(int folder, const char *path)
{
    return find(folder, path, false);
}

struct path_record *paths_find_descriptor(int fd)
{
    char link[] = "/proc/self/fd/0123456789";
    char *digit = link + strlen("/proc/self/fd/");
    for (int rest = fd; rest >= 10; rest /= 10) {
        digit++;
    }
    digit[1] = '\0';
    for (int rest = fd; *digit != '/'; rest /= 10) {
        *digit-- = (char)('0' + rest % 10);
    }
    char target[PATH_MAX];
    long length = KERNEL(readlinkat, AT_FDCWD, link, target, sizeof target - 1);
    return length > 0 && target[0] == '/' ? intern(target, (size_t)length, true) : NULL;
}

void paths_mark(int folder, const char *path, uint32_t flag)
{
    struct path_record *record = find(folder, path, true);
    if (record) {
        record->flags |= flag;
    } else if (*path) {
        profile->changes_lost = true;
    }
}

bool paths_is_virtual(const struct path_record *record)
{
    const char *name = profile->names + record->name;
    return strncmp(name, "/proc/", strlen("/proc/")) == 0 ||
           strncmp(name, "/sys/", strlen("/sys/")) == 0 ||
           strncmp(name, "/dev/", strlen("/dev/")) == 0;
}

bool paths_note_call(const struct path_record *record, enum file_call call)
{
    return sightings_note_in_run(key_with(record->hash, call));
}

bool paths_note_answer(const struct path_record *record, bool is_missing)
{
    if (paths_note_call(record, FILE_LOOKUP)) {
        return true;
    }
    /* A listing answers for the names that it lacks. */
    const char *name = profile->names + record->name;
    size_t folder_length = (size_t)(strrchr(name, '/') - name);
    return is_missing && sightings_run_has(key_with(hash_of(name, folder_length), FILE_LISTING));
}
