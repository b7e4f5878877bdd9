/*
 * The dynamic linker knows a file under a second name by its device and inode, which it keeps in
 * the link map. An object from a copy has the copy's. So when the real file is asked for, we lend
 * the object the real numbers until the next request. They cannot stay: nothing maps the real
 * file, so its inode number may go to another.
 */
#include "libraries/loaded.h"

#include "runtime/symbols.h"

#include <fcntl.h>
#include <string.h>

enum {
    COPIES_MAX = 4096
};

/* glibc's struct r_file_id. */
struct file_id {
    uint64_t device;
    uint64_t inode;
};

struct loaded_copy {
    struct link_map *map;
    struct file_id id; /* of the copy */
    struct stamps original;
    struct version version;
};

static struct loaded_copy copies[COPIES_MAX];
static size_t copy_count;
static bool has_lent;
static size_t id_offset; /* in a link map; 0 if unknown */

static struct file_id id_of(const struct stamps *stamps)
{
    return (struct file_id){stamps->device, stamps->inode};
}

static bool same_id(struct file_id one, struct file_id other)
{
    return one.device == other.device && one.inode == other.inode;
}

static bool same_size_and_time(const struct stamps *one, const struct stamps *other)
{
    return one->size == other->size && one->modified == other->modified;
}

static struct file_id *id_in(struct link_map *map)
{
    return (struct file_id *)((char *)map + id_offset);
}

/* The field is private, so we look for our own library's numbers in its link map. */
static void find_id_offset(const struct audit_request *request)
{
    const struct link_map *own = symbols_own_object();
    const struct loaded_object *object = request->objects;
    const struct loaded_object *end = object + request->object_count;
    struct status status;
    while (object < end && object->map != own) {
        object++;
    }
    if (object == end || !status_of_path(AT_FDCWD, own->l_name, &status)) {
        return;
    }
    struct file_id id = id_of(&status.stamps);
    const char *found = memmem(own, object->map_size, &id, sizeof id);
    id_offset = found ? (size_t)(found - (const char *)own) : 0;
}

static void take_back_loans(void)
{
    for (size_t i = 0; has_lent && i < copy_count; i++) {
        *id_in(copies[i].map) = copies[i].id;
    }
    has_lent = false;
}

/* The cache's inode numbers may be those of an earlier mount, so the kernel has the last word. */
static struct file_id current_id(const struct loaded_copy *copy)
{
    struct status status;
    bool is_there = status_of_path(AT_FDCWD, copy->map->l_name, &status) &&
                    same_size_and_time(&status.stamps, &copy->original);
    return id_of(is_there ? &status.stamps : &copy->original);
}

/* dlmopen may have loaded a file more than once. */
static bool lend_to_copies_of(const char *path, const struct source *source)
{
    struct status real;
    bool asked = !source;
    if (asked && !status_of_path(AT_FDCWD, path, &real)) {
        return false;
    }
    const struct stamps *stamps = source ? &source->stamps : &real.stamps;
    for (struct loaded_copy *copy = copies; copy < copies + copy_count; copy++) {
        bool same_file = source && versions_equal(source->version, copy->version);
        bool may_be = same_size_and_time(stamps, &copy->original) &&
                      (!source || same_id(id_of(stamps), id_of(&copy->original)));
        if (!same_file && !may_be) {
            continue;
        }
        if (!asked && !status_of_path(AT_FDCWD, path, &real)) {
            return true;
        }
        asked = true;
        if (same_file || same_id(id_of(&real.stamps), current_id(copy))) {
            *id_in(copy->map) = id_of(&real.stamps);
            has_lent = true;
        }
    }
    return has_lent;
}

/* For a path that only the dynamic linker can expand. */
static void lend_to_all(void)
{
    for (struct loaded_copy *copy = copies; copy < copies + copy_count; copy++) {
        struct status status;
        if (status_of_path(AT_FDCWD, copy->map->l_name, &status) &&
            same_size_and_time(&status.stamps, &copy->original)) {
            *id_in(copy->map) = id_of(&status.stamps);
            has_lent = true;
        }
    }
}

static bool is_loaded_for_real(const struct audit_request *request, const struct source *source)
{
    static struct source other;
    for (size_t i = 0; i < request->object_count; i++) {
        struct link_map *map = request->objects[i].map;
        const struct file_id *id = id_in(map);
        if (id->device == source->stamps.device &&
            (id->inode == source->stamps.inode ||
             (source_find(map->l_name, &other) == SOURCE_FILE &&
              other.stamps.inode == source->stamps.inode))) {
            return true;
        }
    }
    return false;
}

bool loaded_recognize(const struct audit_request *request, const struct source *source)
{
    static bool has_looked;
    if (source && !has_looked) {
        has_looked = true;
        find_id_offset(request);
    }
    if (!id_offset) {
        return true;
    }
    take_back_loans();
    if (request->has_tokens) {
        lend_to_all();
        return true;
    }
    return (copy_count > 0 && lend_to_copies_of(request->path, source)) ||
           (source && is_loaded_for_real(request, source));
}

bool loaded_has_room(void)
{
    return copy_count < COPIES_MAX;
}

void loaded_add(const struct loaded_object *object, const struct source *source,
                const struct copy *copy)
{
    struct file_id id = id_of(&copy->stamps);
    if (loaded_has_room() && same_id(*id_in(object->map), id)) {
        copies[copy_count++] =
            (struct loaded_copy){object->map, id, source->stamps, source->version};
    }
}

void loaded_remove(const struct loaded_object *object)
{
    for (size_t i = copy_count; i-- > 0;) {
        if (copies[i].map == object->map) {
            copies[i] = copies[--copy_count];
            return;
        }
    }
}
