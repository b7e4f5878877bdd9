/* Judges a mount by its line in the mount table. */
#include "runtime/filesystems.h"

#include "record/text.h"
#include "runtime/clock.h"
#include "runtime/mount_table.h"
#include "runtime/notes.h"
#include "runtime/real.h"
#include "runtime/real_path.h"
#include "runtime/scratch.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <string.h>
#include <sys/statfs.h>
#include <sys/sysmacros.h>

enum {
    NOTED_KIND = 0x0f,
    NOTED_FUSE = 0x10,
    NOTED_NETWORKED = 0x20,
    FUSE_TYPE = 0x65735546,
};

static const struct mount_info most_cautious = {FILESYSTEM_FOREIGN, .is_networked = true};

static struct mount_info info_of_kind(enum filesystem kind, bool is_fuse, bool is_networked)
{
    bool vouches = kind == FILESYSTEM_LOCAL || kind == FILESYSTEM_MEMORY || kind == FILESYSTEM_NFS;
    return (struct mount_info){kind, is_fuse, is_networked, vouches, 0};
}

/* Most daemons give a source such as "host:/path". Those for object stores give only a name. */
static bool is_networked_fuse(const struct mount_entry *entry)
{
    return strchr(entry->source, ':') || strcmp(entry->source, "mountpoint-s3") == 0 ||
           strcmp(entry->type, "fuse.s3fs") == 0 || strcmp(entry->type, "fuse.gcsfuse") == 0;
}

/* What we have not heard of has a server unless it has a disk: CIFS, 9p, virtiofs, BeeGFS. */
static bool has_server(enum filesystem kind, uint64_t device)
{
    return kind == FILESYSTEM_FOREIGN ? !major(device) : filesystem_is_remote(kind);
}

static struct mount_info info_of_entry(const struct mount_entry *entry)
{
    enum filesystem kind = filesystem_of_name(entry->type);
    bool is_fuse = kind == FILESYSTEM_FOREIGN && strncmp(entry->type, "fuse", strlen("fuse")) == 0;
    return info_of_kind(kind, is_fuse,
                        is_fuse ? is_networked_fuse(entry) : has_server(kind, entry->device));
}

/* Not runtime/digest.h, whose seed changes. `text` may be NULL. */
static uint64_t mix_text(uint64_t hash, const char *text, const char *stops)
{
    size_t length = text ? strcspn(text, stops) : 0;
    for (size_t i = 0; i < length; i++) {
        hash = hash_mix(hash + (unsigned char)text[i]);
    }
    return hash_mix(hash + 1);
}

static uint64_t origin_of(const struct mount_entry *entry)
{
    static const char naming_options[][12] = {"addr=", "lowerdir=", "lowerdir+=", "upperdir="};
    uint64_t hash = mix_text(mix_text(0, entry->type, ""), entry->source, "");
    for (size_t i = 0; i < sizeof naming_options / sizeof *naming_options; i++) {
        hash = mix_text(hash, mount_option(entry->options, naming_options[i]), ",");
    }
    return hash | 1;
}

/* An overlay's options name its layers, each after a "=" or a ":". */
static bool is_remote_layer(const struct mount_entry *entry, const void *overlay_options)
{
    bool is_root = strcmp(entry->point, "/") == 0;
    if (!has_server(filesystem_of_name(entry->type), entry->device)) {
        return false;
    }
    for (const char *rest = overlay_options; (rest = strpbrk(rest, "=:")); rest++) {
        size_t length = strlen(entry->point);
        if (strncmp(rest + 1, entry->point, length) == 0 &&
            (is_root || strchr("/:,", rest[1 + length]))) {
            return true;
        }
    }
    return false;
}

static bool has_id(const struct mount_entry *entry, const void *id)
{
    return entry->id == *(const uint64_t *)id;
}

static bool has_device(const struct mount_entry *entry, const void *device)
{
    return entry->device == *(const uint64_t *)device;
}

/*
 * A container cannot see where its overlay's layers lie. But the status of a file is that of its
 * layer, so `on_disk` tells of that one.
 */
static bool describe_listed(mount_test *test, uint64_t wanted, bool on_disk,
                            struct mount_info *info)
{
    struct scratch scratch;
    struct mount_entry entry;
    struct mount_entry layer;
    size_t half = scratch_size() / 2;
    if (!scratch_begin(&scratch)) {
        return false;
    }
    bool is_listed = mount_table_find(test, &wanted, scratch.bytes, half, &entry);
    if (is_listed) {
        bool hides_server = strcmp(entry.type, "overlay") == 0 &&
                            (!on_disk || mount_table_find(is_remote_layer, entry.options,
                                                          scratch.bytes + half, half, &layer));
        *info = hides_server ? most_cautious : info_of_entry(&entry);
        info->origin = origin_of(&entry);
    }
    scratch_end(&scratch);
    return is_listed;
}

bool filesystem_describe(uint64_t device, struct mount_info *info)
{
    *info = most_cautious;
    return describe_listed(has_device, device, true, info);
}

/* There is no statfsat, and opening the file would take a descriptor from the program. */
static bool ask_statfs(int folder, const char *path, struct statfs *system)
{
    if (folder == AT_FDCWD || *path == '/') {
        return KERNEL(statfs, *path ? path : ".", system) == 0;
    }
    if (!*path) {
        return KERNEL(fstatfs, folder, system) == 0;
    }
    struct scratch scratch;
    if (!scratch_begin(&scratch)) {
        return false;
    }
    struct text whole = text_over(scratch.bytes, scratch_size());
    text_add(&whole, "%s/%s", descriptor_link(folder).path, path);
    bool answered = KERNEL(statfs, whole.bytes, system) == 0;
    scratch_end(&scratch);
    return answered;
}

static bool describe_by_statfs(int folder, const char *path, const struct status *status,
                               struct mount_info *info)
{
    struct statfs system = {0};
    if (!ask_statfs(folder, path, &system)) {
        return false;
    }
    enum filesystem kind = filesystem_of_type(system.f_type);
    *info = system.f_type == OVERLAYFS_SUPER_MAGIC && !status->on_disk
                ? most_cautious
                : info_of_kind(kind, system.f_type == FUSE_TYPE,
                               has_server(kind, status->stamps.device));
    return true;
}

static bool describe_file(int folder, const char *path, const struct status *status,
                          struct mount_info *info)
{
    uint64_t id = 0;
    return describe_listed(has_device, status->stamps.device, status->on_disk, info) ||
           (status_listed_mount_id(folder, path, &id) &&
            describe_listed(has_id, id, status->on_disk, info)) ||
           describe_by_statfs(folder, path, status, info);
}

bool filesystem_describe_at(int folder, const char *path, int flags, struct mount_info *info)
{
    struct status status;
    *info = most_cautious;
    return status_cached(folder, path, flags, &status) &&
           describe_file(folder, path, &status, info);
}

/*
 * statfs is far quicker than the list, and no request for a file on a local disk. But a folder of
 * an overlay may also hold names from other layers.
 */
static bool describe_quickly(int folder, const char *path, const struct status *status,
                             struct mount_info *info)
{
    return status->on_disk && (!S_ISDIR(status->mode) || major(status->stamps.device))
               ? describe_by_statfs(folder, path, status, info)
               : describe_file(folder, path, status, info);
}

/* Before Linux 6.8 a later mount may have the same numbers, so a note lasts only a second. */
static uint64_t note_name(const struct status *status)
{
    uint64_t mount = status->stamps.mount
                         ? status->stamps.mount
                         : hash_mix(status->mount_id) + (uint64_t)(clock_coarse() / SECOND);
    uint64_t traits = (uint64_t)status->on_disk << 1 | S_ISDIR(status->mode);
    return hash_mix(hash_mix(hash_mix(mount) + status->stamps.device) + traits);
}

struct mount_info filesystem_of(int folder, const char *path, const struct status *status)
{
    static _Atomic uint64_t notes[64];
    uint64_t name = note_name(status);
    unsigned noted;
    struct mount_info info;
    if (!note_find(NOTE_FOR(notes, name), name, &noted)) {
        if (!describe_quickly(folder, path, status, &info)) {
            return info_of_kind(FILESYSTEM_UNKNOWN, false, false);
        }
        noted =
            info.kind | (info.is_fuse ? NOTED_FUSE : 0) | (info.is_networked ? NOTED_NETWORKED : 0);
        note_keep(NOTE_FOR(notes, name), name, noted);
    }
    return info_of_kind((enum filesystem)(noted & NOTED_KIND), noted & NOTED_FUSE,
                        noted & NOTED_NETWORKED);
}

enum filesystem filesystem_at(const char *path)
{
    struct status status;
    return status_cached(AT_FDCWD, path, 0, &status) ? filesystem_of(AT_FDCWD, path, &status).kind
                                                     : FILESYSTEM_UNKNOWN;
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
