/*
 * What is seen for the first time is taken as the kernel gives it. What was seen before and is in
 * doubt costs one forced statx. Folders are checked from the top down, which also makes an NFS
 * client drop the names that it has cached in any that changed.
 */
#include "stable/revalidation.h"

#include "runtime/filesystems.h"
#include "runtime/real.h"
#include "stable/contents.h"
#include "stable/listings.h"
#include "stable/posts.h"
#include "stable/viewpoint.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

/* Until the kernel says otherwise, it is on its folder's mount. */
static struct binding binding_within(const struct node *folder, const char *name, size_t length)
{
    const struct binding *above = &folder->binding;
    return (struct binding){
        .lineage = folder->lineage,
        .lasting_lineage = binding_lasting_lineage(above),
        .voucher = binding_voucher(above),
        .renamed = above->renamed,
        .by_path = length ? hash_of_name(above->by_path, name, length) : 0,
        .by_parent = length ? hash_of_name(binding_identity(above), name, length) : 0,
        .mount = above->mount,
        .status.st_dev = above->status.st_dev,
    };
}

static void begin_check(struct binding *binding)
{
    binding->checked = change_counters_tick(trust.counters);
    binding->checked_at = calendar_now();
}

/* A file of an overlay has a device of its own, and to read the list of mounts for each is slow. */
static bool describe_mount(struct binding *binding, const char *path)
{
    struct mount_info info = {0};
    struct status status;
    if (S_ISDIR(binding->status.st_mode)) {
        if (!filesystem_describe_at(AT_FDCWD, path, AT_NO_AUTOMOUNT, &info)) {
            return false;
        }
    } else if (status_cached(AT_FDCWD, path, 0, &status)) {
        info = filesystem_of(AT_FDCWD, path, &status);
        info.origin = info.kind == binding->mount.kind ? binding->mount.origin : 0;
    }
    binding->mount = (struct mount_traits){.origin = info.origin,
                                           .kind = (uint8_t)info.kind,
                                           .stamps_vouch_for_names = info.stamps_vouch_for_names};
    if (binding_is_foreign(binding)) {
        binding->mount.id = filesystem_connection(binding->status.st_dev);
    }
    return info.kind != FILESYSTEM_UNKNOWN;
}

bool revalidation_add_device(const struct binding *binding)
{
    bool is_new = !device_is_stable(binding->status.st_dev);
    if (is_new) {
        trust.counters->devices |= filter_bit(binding->status.st_dev);
        trust.counters->origins |=
            binding_is_remote(binding) ? filter_bit(binding->mount.origin) : 0;
    }
    return is_new;
}

static bool take_status(struct lookup *lookup, const struct full_status *found)
{
    struct binding *binding = &lookup->node.binding;
    bool crosses = found->raw.st_dev != binding->status.st_dev && !S_ISLNK(found->raw.st_mode);
    binding->status = found->raw;
    binding->is_mount_root |= crosses;
    if (found->is_automount_point) {
        return lookup_give_up(lookup, BYPASS_VIRTUAL_FILE);
    }
    if (crosses && !describe_mount(binding, lookup->reached)) {
        return lookup_give_up(lookup, BYPASS_FAILED);
    }
    /* Under another mount, tmpfs may be /dev. */
    if (crosses && lookup->node.is_nested && binding->mount.kind == FILESYSTEM_MEMORY) {
        binding->mount.kind = FILESYSTEM_VIRTUAL;
    }
    if (!binding_is_foreign(binding)) {
        binding->mount.id = found->mount_id;
    }
    binding->is_confirmed |= !binding_is_remote(binding);
    return !lookup->node.inside || binding->mount.kind != FILESYSTEM_VIRTUAL ||
           lookup_give_up(lookup, BYPASS_VIRTUAL_FILE);
}

static bool store(struct lookup *lookup, const struct binding *before)
{
    struct node *node = &lookup->node;
    struct binding *binding = &node->binding;
    const char *name = strrchr(lookup->reached, '/') + 1;
    if (listings_is_fleeting(name, strlen(name))) {
        return lookup_give_up(lookup, BYPASS_RECENTLY_CHANGED);
    }
    /* Until now its files were written with no hold, so a status that was just read may be old. */
    bool is_new_device = node->inside && revalidation_add_device(binding);
    if (!binding_complete(binding, before, lookup->reached, trust.counters)) {
        return lookup_give_up(lookup, BYPASS_BUSY);
    }
    binding->has_status &= !is_new_device;
    entry_put(entry_key_of_binding(node), binding, sizeof *binding);
    if (before && S_ISREG(before->status.st_mode) && !before->is_settled &&
        !versions_equal(before->version, binding->version)) {
        contents_drop(before->version);
    }
    /* Other processes' shortcuts may lead through it. */
    if (before && (S_ISDIR(before->status.st_mode) || S_ISLNK(before->status.st_mode)) &&
        binding_lineage(before) != binding_lineage(binding)) {
        invalidation_alert_all(trust.counters);
    }
    return true;
}

/* After a member's own change the client knows best, unless it was made by another hard link. */
static bool needs_force(const struct binding *binding, const struct binding *before)
{
    return before && (!binding_is_fresh(before, &trust, trust_now()) ||
                      before->lineage != binding->lineage || binding_has_hidden_links(before));
}

/* `flags` are added to those of statx. */
static bool ask_kernel(struct lookup *lookup, const struct binding *before, int flags)
{
    struct binding *binding = &lookup->node.binding;
    struct full_status found;
    flags |= needs_force(binding, before) ? AT_STATX_FORCE_SYNC : 0;
    begin_check(binding);
    struct server_calls *calls = posts_begin_call(binding);
    int error = status_in_full(AT_FDCWD, lookup->reached, flags | AT_SYMLINK_NOFOLLOW, &found);
    posts_end_call(calls);
    lookup_note(lookup, OUTCOME_MISS);
    binding->is_confirmed = flags & AT_STATX_FORCE_SYNC || (before && before->is_confirmed);
    binding->is_missing = error == ENOENT && lookup->node.is_nested;
    if (error && !binding->is_missing) {
        lookup->error = error;
        return lookup_give_up(lookup, BYPASS_FAILED);
    }
    if (binding->is_missing) {
        binding->status = (struct stat){.st_dev = binding->status.st_dev};
    }
    return (binding->is_missing || take_status(lookup, &found)) && store(lookup, before);
}

static bool is_vouched_for(const struct binding *binding, const struct binding *folder)
{
    return binding->voucher && binding->voucher == binding_voucher(folder) && folder->is_confirmed;
}

/*
 * The real open will tell all that a check would, so it goes first unless a copy could replace it.
 * On FUSE a name that turns out to be missing would then be asked for twice.
 */
static bool open_goes_first(const struct walk *walk, const struct binding *before)
{
    const struct node *folder = &walk->parent;
    if (!folder->inside || !node_is_remote(folder)) {
        return false;
    }
    if (before) {
        return S_ISREG(before->status.st_mode) && !contents_may_be_copied(before, walk->viewpoint);
    }
    return !node_is_foreign(folder) || !listings_expect_missing(folder);
}

static bool is_deferred(struct walk *walk, const struct binding *before)
{
    struct lookup *lookup = walk->lookup;
    lookup->is_deferred =
        !*walk->rest && (walk->mode == LOOKUP_PEEK ||
                         (walk->mode == LOOKUP_FOR_OPEN && open_goes_first(walk, before)));
    if (lookup->is_deferred) {
        begin_check(&lookup->node.binding);
        lookup_note(lookup, OUTCOME_MISS);
    }
    return lookup->is_deferred;
}

/* With no request: the folder is as it was, as after a remount, or its listing lacks the name. */
static bool is_known_missing(struct walk *walk, const struct binding *before, const char *name,
                             size_t length)
{
    struct lookup *lookup = walk->lookup;
    struct binding *binding = &lookup->node.binding;
    const struct node *folder = &walk->parent;
    begin_check(binding);
    binding->checked_at = folder->binding.checked_at;
    binding->is_confirmed = folder->binding.is_confirmed;
    binding->is_missing =
        (before && before->is_missing && is_vouched_for(before, &folder->binding) &&
         node_status_is_current(folder)) ||
        (listings_lack(folder, name, length) &&
         revalidation_may_search(folder, lookup->reached, lookup->length - length));
    return binding->is_missing;
}

/* Gives what was found on an earlier mount of the same file system the numbers of this one. */
static bool carry_over(struct binding *binding, const struct binding *before)
{
    if (!trust.outlasts_mounts || !before || before->is_mount_root ||
        before->lineage == binding->lineage ||
        before->lasting_lineage != binding->lasting_lineage ||
        !binding_is_fresh(before, &trust, 0) ||
        !binding_is_untouched(before, trust.counters, DEPENDS_ON_NAME) ||
        !(before->is_missing || binding_is_untouched(before, trust.counters, DEPENDS_ON_STATE))) {
        return false;
    }
    const struct binding now = *binding;
    *binding = *before;
    binding->lineage = now.lineage;
    binding->by_parent = now.by_parent;
    binding->mount = now.mount;
    binding->status.st_dev = now.status.st_dev;
    return true;
}

__attribute__((noinline)) static bool find_slowly(struct walk *walk, bool is_known, bool is_intact,
                                                  const char *name, size_t length)
{
    struct lookup *lookup = walk->lookup;
    struct binding *binding = &lookup->node.binding;
    const struct binding old = *binding;
    const struct binding *before = is_known ? &old : NULL;
    bool distrusts = walk->mode == LOOKUP_DISTRUST;
    /* A folder needs a check of its own, to vouch for its names in turn. */
    bool is_vouched = is_intact && !distrusts && !S_ISDIR(old.status.st_mode) &&
                      is_vouched_for(&old, &walk->parent.binding);
    if (is_vouched && !(walk->mode == LOOKUP_FOR_OPEN && open_goes_first(walk, before))) {
        return true;
    }
    *binding = binding_within(&walk->parent, name, length);
    if (binding_last_change(binding, trust.counters, DEPENDS_ON_NAME).tick == TICK_HELD) {
        return lookup_give_up(lookup, BYPASS_BUSY);
    }
    if (!distrusts && (carry_over(binding, before) ||
                       (walk->parent.inside && is_known_missing(walk, before, name, length)))) {
        return store(lookup, before);
    }
    if (is_deferred(walk, before)) {
        return true;
    }
    int flags = (*walk->rest ? 0 : AT_NO_AUTOMOUNT) | (distrusts ? AT_STATX_FORCE_SYNC : 0);
    if (!ask_kernel(lookup, before, flags)) {
        return false;
    }
    if (binding->is_missing && !distrusts) {
        listings_note_missing(&walk->parent, lookup->reached);
    }
    return true;
}

bool revalidation_find(struct walk *walk, const char *name, size_t length)
{
    struct node *node = &walk->lookup->node;
    struct binding *binding = &node->binding;
    bool is_known = entry_get(entry_key_of_binding(node), binding, sizeof *binding);
    bool is_intact = is_known && binding->lineage == walk->parent.lineage &&
                     binding_is_untouched(binding, trust.counters, DEPENDS_ON_NAME);
    return (is_intact && walk->mode != LOOKUP_DISTRUST &&
            binding_is_fresh(binding, &trust, walk->now)) ||
           find_slowly(walk, is_known, is_intact, name, length);
}

bool revalidation_refresh(struct lookup *lookup, bool forces)
{
    struct binding *binding = &lookup->node.binding;
    const struct binding before = *binding;
    if (binding_last_change(binding, trust.counters, DEPENDS_ON_STATE).tick == TICK_HELD) {
        return lookup_give_up(lookup, BYPASS_RECENTLY_CHANGED);
    }
    if (!ask_kernel(lookup, &before, AT_NO_AUTOMOUNT | (forces ? AT_STATX_FORCE_SYNC : 0))) {
        return false;
    }
    if ((binding->status.st_mode ^ before.status.st_mode) & S_IFMT) {
        return lookup_give_up(lookup, BYPASS_FAILED);
    }
    return binding->has_status || lookup_give_up(lookup, BYPASS_RECENTLY_CHANGED);
}

/* NFS, Lustre and their like have just asked the server. FUSE may give what it has cached. */
bool revalidation_take_from(struct lookup *lookup, int fd)
{
    struct node *node = &lookup->node;
    struct binding before;
    struct full_status found;
    bool is_known = entry_get(entry_key_of_binding(node), &before, sizeof before);
    bool forces = is_known && node_is_foreign(node);
    if (status_in_full(fd, "", forces ? AT_STATX_FORCE_SYNC : 0, &found) != 0) {
        return lookup_give_up(lookup, BYPASS_FAILED);
    }
    node->binding.is_confirmed = forces || !node_is_foreign(node);
    lookup->is_deferred = false;
    return take_status(lookup, &found) && store(lookup, is_known ? &before : NULL) &&
           (node->binding.has_status || lookup_give_up(lookup, BYPASS_RECENTLY_CHANGED));
}

/* A server may take us for somebody else, as under root_squash. So it is asked, once. */
bool revalidation_may_search(const struct node *folder, char *path, size_t length)
{
    const struct stat *status = &folder->binding.status;
    if (!viewpoint_may_search(status)) {
        return false;
    }
    if (!node_is_remote(folder) || everybody_may_search(status)) {
        return true;
    }
    struct entry_key key = entry_key(ENTRY_SEARCH, folder->binding.version, folder->viewpoint);
    bool may = false;
    if (!viewpoint_access_differs() && !entry_get(key, &may, sizeof may)) {
        char kept = path[length];
        path[length] = '\0';
        long result = KERNEL(faccessat, AT_FDCWD, path, X_OK);
        path[length] = kept;
        may = result == 0;
        if (may) {
            entry_put(key, &may, sizeof may);
        }
    }
    return may;
}
