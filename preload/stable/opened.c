/* Remembers who has opened each version, and whether the bytes that they read belong to it. */
#include "stable/contents.h"

#include "runtime/real.h"
#include "stable/client_pages.h"

#include <fcntl.h>

enum {
    READERS_MAX = 4
};

struct opened {
    uint64_t handle;
    uint64_t scope; /* 0, or the binding_scope of the only check for which the bytes hold */
    uint64_t readers[READERS_MAX]; /* viewpoints, the latest first */
};

static struct entry_key opened_key(const struct binding *binding)
{
    return entry_key(ENTRY_OPENED, binding->version, 0);
}

static bool recall(const struct binding *binding, struct opened *opened)
{
    return entry_get(opened_key(binding), opened, sizeof *opened);
}

static bool has_reader(const struct opened *opened, uint64_t viewpoint)
{
    bool found = false;
    for (int i = 0; i < READERS_MAX; i++) {
        found |= opened->readers[i] == viewpoint;
    }
    return found;
}

static bool is_in_scope(const struct opened *opened, const struct binding *binding)
{
    return !opened->scope || opened->scope == binding_scope(binding, trust.counters);
}

static struct contents contents_of(const struct opened *opened, const struct binding *binding)
{
    return (struct contents){opened->scope ? version_within(binding->version, opened->scope)
                                           : binding->version,
                             opened->handle, !opened->scope};
}

bool contents_find(const struct node *node, struct contents *contents)
{
    struct opened opened;
    if (!recall(&node->binding, &opened) || !is_in_scope(&opened, &node->binding) ||
        !has_reader(&opened, node->viewpoint)) {
        return false;
    }
    *contents = contents_of(&opened, &node->binding);
    return true;
}

bool contents_were_opened(const struct binding *binding)
{
    struct opened opened;
    return recall(binding, &opened);
}

static bool is_stored_whole(const struct binding *binding)
{
    struct contents contents = {binding->version, .lasts = true};
    struct store *store = contents_store();
    return store && store_holds(store, contents_key(&contents)) == STORE_WHOLE;
}

bool contents_may_be_copied(const struct binding *binding, uint64_t viewpoint)
{
    struct opened opened;
    return binding->is_settled && recall(binding, &opened) && !opened.scope &&
           has_reader(&opened, viewpoint) &&
           (contents_store() ? is_stored_whole(binding)
                             : binding->status.st_size <= SMALL_FILE_MAX);
}

uint64_t contents_handle_of(int folder, const char *path)
{
    union {
        struct file_handle head;
        char bytes[sizeof(struct file_handle) + MAX_HANDLE_SZ];
    } handle = {.head.handle_bytes = MAX_HANDLE_SZ};
    int mount = 0;
    if (KERNEL(name_to_handle_at, folder, path, &handle, &mount, AT_EMPTY_PATH) < 0) {
        return 0;
    }
    return digest(&handle, sizeof handle.head + handle.head.handle_bytes, 0) | 1;
}

struct contents contents_note_opened(const struct node *node, int fd)
{
    const struct binding *binding = &node->binding;
    struct opened opened;
    if (!recall(binding, &opened) || !is_in_scope(&opened, binding)) {
        opened = (struct opened){
            .handle = binding->mount.kind == FILESYSTEM_FOREIGN ? 0 : contents_handle_of(fd, ""),
            .scope = !is_stored_whole(binding) && client_pages_may_be_old(binding, fd)
                         ? binding_scope(binding, trust.counters)
                         : 0,
        };
    }
    if (!has_reader(&opened, node->viewpoint)) {
        memmove(opened.readers + 1, opened.readers, sizeof opened.readers - sizeof *opened.readers);
        opened.readers[0] = node->viewpoint;
        entry_put(opened_key(binding), &opened, sizeof opened);
    }
    return contents_of(&opened, binding);
}
