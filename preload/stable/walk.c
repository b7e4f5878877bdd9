/* Follows a path name by name, from the table as far as it can and else by lstat. */
#include "stable/walk.h"

#include "runtime/bytes.h"
#include "runtime/lazy.h"
#include "runtime/path_filter.h"
#include "runtime/real.h"
#include "stable/listings.h"
#include "stable/viewpoint.h"

#include <errno.h>
#include <fcntl.h>

enum {
    LINKS_MAX = 32 /* the kernel's limit is 40 */
};

atomic_bool lookup_met_server;
HOT atomic_bool lookup_met_foreign;

bool walk_begin(struct walk *walk, struct lookup *lookup, bool surveys)
{
    lookup->outcome = OUTCOME_HIT;
    lookup->error = 0;
    lookup->has_status = false;
    lookup->node.inside = false;
    walk->lookup = lookup;
    walk->viewpoint = viewpoint_digest();
    walk->surveys = surveys;
    walk->left = false;
    walk->links = 0;
    return walk->viewpoint != 0;
}

static bool ask_kernel(struct walk *walk, struct node *node)
{
    struct lookup *lookup = walk->lookup;
    const struct entry *above = &walk->parent.entry;
    struct entry *entry = &node->entry;
    subject_mark_tree(subject_of(ASPECT_TREE, node->by_path));
    subject_mark_tree(subject_of(ASPECT_TREE, node->by_parent));
    uint64_t changes = subjects_changes();
    long result =
        KERNEL(newfstatat, AT_FDCWD, lookup->reached, &entry->status, AT_SYMLINK_NOFOLLOW);
    lookup_note(lookup, OUTCOME_MISS);
    if (result == -ENOENT && walk->parent.inside) {
        entry->error = ENOENT;
        listings_note_missing(&walk->parent, lookup->reached);
        return true;
    }
    if (result < 0) {
        lookup->error = (int)-result;
        return lookup_give_up(lookup, BYPASS_FAILED);
    }
    if (entry->status.st_dev != above->status.st_dev && !S_ISLNK(entry->status.st_mode)) {
        enum filesystem kind = filesystem_at(lookup->reached);
        /* Under another mount, tmpfs may be /dev. */
        bool doubtful = !kind || (walk->parent.inside && kind == FILESYSTEM_MEMORY);
        entry->filesystem = doubtful ? FILESYSTEM_VIRTUAL : kind;
        entry->mount = node_is_foreign(node) ? filesystem_connection(entry->status.st_dev) : 0;
    }
    if (node->inside) {
        subjects_add_device(entry->status.st_dev);
    }
    /* Which file it is was not known beforehand, so its state counts only if nothing has moved. */
    uint64_t state = node->inside ? node_state(node) : 0;
    entry->state = subjects_changes() == changes ? state : 0;
    return true;
}

static bool find_entry(struct walk *walk, struct node *node, const char *name, size_t length)
{
    struct record_key key = record_key(RECORD_ENTRY, node, 0);
    if (record_get(&key, &node->entry, sizeof node->entry)) {
        return true;
    }
    node->entry = (struct entry){.filesystem = walk->parent.entry.filesystem,
                                 .mount = walk->parent.entry.mount,
                                 .status.st_dev = walk->parent.entry.status.st_dev};
    if (walk->parent.inside && listings_lack(&walk->parent, name, length)) {
        node->entry.error = ENOENT;
    } else if (!ask_kernel(walk, node)) {
        return false;
    }
    if (listings_is_fleeting(name, length)) {
        return lookup_give_up(walk->lookup, BYPASS_RECENTLY_CHANGED);
    }
    record_put_entry(node);
    return true;
}

/* Appends a name to what has been reached. The empty name leads to the root. */
static bool extend(struct lookup *lookup, const char *name, size_t length)
{
    size_t start = lookup->length + (lookup->length != 1);
    if (start + length >= STABLE_PATH_MAX) {
        return lookup_give_up(lookup, BYPASS_ARGUMENTS);
    }
    lookup->reached[start - 1] = '/';
    bytes_copy(lookup->reached + start, name, length);
    lookup->length = start + length;
    lookup->reached[lookup->length] = '\0';
    lookup->node.place = digest_wide(lookup->reached, lookup->length, 0);
    return true;
}

static bool descend(struct walk *walk, const char *name, size_t length)
{
    struct lookup *lookup = walk->lookup;
    struct node *node = &lookup->node;
    const struct node *parent = &walk->parent;
    walk->parent = *node;
    if (!extend(lookup, name, length)) {
        return false;
    }
    if (walk->surveys) {
        folders_add(node->place, PLACE_ON_THE_WAY);
    }
    enum place_kind kind = parent->inside ? PLACE_STABLE : folders_kind_of(node->place);
    node->inside = kind == PLACE_STABLE;
    if (kind == PLACE_OUTSIDE) {
        walk->left = true;
        return false;
    }
    if (length) {
        node->by_path = subject_within(parent->by_path, name, length);
        node->by_parent = subject_within(node_identity(parent), name, length);
    }
    node->ancestry = generations_join(parent->ancestry, parent->tree);
    if (parent->entry.mount) {
        node->ancestry = generations_join(node->ancestry, parent->entry.mount);
    }
    node->route = route_past(parent->route, node->by_path);
    node->tree = node_generation(ASPECT_TREE, node->by_path, node->by_parent);
    node->binding = node_binding(node);
    if (!node->ancestry || !node->binding) {
        return lookup_give_up(lookup, BYPASS_BUSY);
    }
    if (!find_entry(walk, node, name, length)) {
        return false;
    }
    if (!lookup_met_server && node_is_remote(node)) {
        lookup_met_server = true;
        memo_note_server();
    }
    if (!lookup_met_foreign && node_is_foreign(node)) {
        lookup_met_foreign = true;
    }
    return !node->inside || node->entry.filesystem != FILESYSTEM_VIRTUAL ||
           lookup_give_up(lookup, BYPASS_VIRTUAL_FILE);
}

static bool go_to_root(struct walk *walk)
{
    struct lookup *lookup = walk->lookup;
    lookup->node = (struct node){
        .ancestry = walk->viewpoint, .route = 1, .tree = subject_generation(SUBJECT_EVERYTHING)};
    lookup->length = 1;
    return descend(walk, "", 0);
}

/* Puts `text`, which may lie in `pending`, before the rest. */
static bool prepend(struct walk *walk, const char *text, size_t length)
{
    if (length > (size_t)(walk->rest - walk->pending)) {
        return lookup_give_up(walk->lookup, BYPASS_ARGUMENTS);
    }
    walk->rest = memmove(walk->rest - length, text, length);
    return true;
}

static bool go_up(struct walk *walk)
{
    struct lookup *lookup = walk->lookup;
    const char *slash = strrchr(lookup->reached, '/');
    return prepend(walk, lookup->reached, (size_t)(slash - lookup->reached)) && go_to_root(walk);
}

bool lookup_is_excluded(const struct lookup *lookup)
{
    return lookup->node.inside && path_filter_is_on() && !path_filter_admits(lookup->reached);
}

/* In a folder such as /tmp the kernel may refuse to follow another user's link. */
static bool follow_link(struct walk *walk)
{
    struct lookup *lookup = walk->lookup;
    const mode_t open_to_all = S_ISVTX | S_IWOTH;
    if (walk->links++ == LINKS_MAX || lookup->node.entry.filesystem == FILESYSTEM_VIRTUAL ||
        ((walk->parent.entry.status.st_mode & open_to_all) == open_to_all &&
         lookup->node.entry.status.st_uid != KERNEL(geteuid))) {
        return lookup_give_up(lookup, BYPASS_ARGUMENTS);
    }
    if (lookup_is_excluded(lookup)) {
        return lookup_give_up(lookup, BYPASS_EXCLUDED);
    }
    size_t length = lookup_target(lookup, walk->pending, (size_t)(walk->rest - walk->pending));
    if (!length || !prepend(walk, walk->pending, length)) {
        return false;
    }
    if (*walk->rest == '/') {
        return go_to_root(walk);
    }
    size_t slash = (size_t)(strrchr(lookup->reached, '/') - lookup->reached);
    lookup->length = slash ? slash : 1;
    lookup->reached[lookup->length] = '\0';
    lookup->node = walk->parent;
    return true;
}

static bool take_name(struct walk *walk, bool follows)
{
    struct lookup *lookup = walk->lookup;
    const struct entry *entry = &lookup->node.entry;
    const char *name = walk->rest;
    size_t length = strcspn(name, "/");
    walk->rest += length;
    if (name[0] == '.' && (length == 1 || (length == 2 && name[1] == '.'))) {
        if (!viewpoint_may_search(&entry->status)) {
            return lookup_give_up(lookup, BYPASS_ARGUMENTS);
        }
        return length == 1 || go_up(walk);
    }
    if (!descend(walk, name, length)) {
        return false;
    }
    if (entry->error) {
        lookup->error = ENOENT;
    } else if (S_ISLNK(entry->status.st_mode) && (follows || *walk->rest)) {
        return follow_link(walk);
    } else if (*walk->rest && !S_ISDIR(entry->status.st_mode)) {
        lookup->error = ENOTDIR;
    }
    return true;
}

bool walk_advance(struct walk *walk, const char *path, size_t length, bool follows)
{
    walk->rest = &walk->pending[sizeof walk->pending - 1];
    *walk->rest = '\0';
    if (!prepend(walk, path, length) || (*walk->rest == '/' && !go_to_root(walk))) {
        return false;
    }
    while (!walk->lookup->error && *(walk->rest += strspn(walk->rest, "/"))) {
        if (!take_name(walk, follows)) {
            return false;
        }
    }
    return true;
}

bool walk_node_is(const struct node *node, const struct status *status)
{
    return node_identity(node) == status->identity ||
           (node_is_foreign(node) && node->entry.status.st_dev == status->stamps.device);
}

/* What does not exist yet may be made later. */
static bool survey_the_rest(struct walk *walk)
{
    struct lookup *lookup = walk->lookup;
    while (*(walk->rest += strspn(walk->rest, "/"))) {
        size_t length = strcspn(walk->rest, "/");
        if ((length != 1 || *walk->rest != '.') && !extend(lookup, walk->rest, length)) {
            return false;
        }
        folders_add(lookup->node.place, PLACE_ON_THE_WAY);
        walk->rest += length;
    }
    return true;
}

/* FUSE numbers its inodes anew at each mount, and two files must not be left with one number. */
static bool is_on_same_mount(const struct node *node)
{
    return !node_is_foreign(node) ||
           node->entry.mount == filesystem_connection(node->entry.status.st_dev);
}

/* An earlier run may have found it on another mount, or by a link that has been repointed since. */
bool walk_survey(const char *path)
{
    struct lookup lookup = {0};
    struct walk walk;
    struct status status;
    if (!walk_begin(&walk, &lookup, true)) {
        return true;
    }
    bool exists = status_cached(AT_FDCWD, path, 0, &status);
    bool found = walk_advance(&walk, path, strlen(path), true) && !lookup.error;
    if (found &&
        !(exists && walk_node_is(&lookup.node, &status) && is_on_same_mount(&lookup.node))) {
        subject_outdate(SUBJECT_EVERYTHING);
        found = walk_begin(&walk, &lookup, true) && walk_advance(&walk, path, strlen(path), true) &&
                !lookup.error;
    }
    if (found) {
        subjects_add_device(lookup.node.entry.status.st_dev);
    }
    if (found || (lookup.error == ENOENT && survey_the_rest(&walk))) {
        folders_add(lookup.node.place, PLACE_STABLE);
    }
    return lookup.outcome != BYPASS_BUSY;
}
