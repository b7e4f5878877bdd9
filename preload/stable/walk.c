/* Follows a path name by name, from the table as far as it can and else from the kernel. */
#include "stable/walk.h"

#include "runtime/bytes.h"
#include "runtime/filesystems.h"
#include "runtime/lazy.h"
#include "runtime/path_filter.h"
#include "runtime/profiling.h"
#include "runtime/real.h"
#include "stable/revalidation.h"
#include "stable/viewpoint.h"

#include <errno.h>
#include <fcntl.h>

enum {
    LINKS_MAX = 32 /* the kernel's limit is 40 */
};

atomic_bool lookup_met_server;
HOT atomic_bool lookup_met_foreign;

bool walk_begin(struct walk *walk, struct lookup *lookup, enum lookup_mode mode)
{
    lookup->outcome = OUTCOME_HIT;
    lookup->error = 0;
    lookup->has_status = lookup->is_deferred = false;
    lookup->node.inside = false;
    walk->lookup = lookup;
    /* Ticks mean nothing by other counters. */
    uint64_t viewpoint = viewpoint_digest();
    walk->viewpoint = viewpoint + trust.counters->identity.ticket;
    walk->now = trust_now();
    walk->mode = mode;
    walk->surveys = walk->left = false;
    walk->links = 0;
    return viewpoint != 0;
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

/* While profiling every name is on the way, and a stable folder begins wherever a server does. */
__attribute__((cold)) static bool look_for_server(struct walk *walk, const char *name,
                                                  size_t length)
{
    struct node *node = &walk->lookup->node;
    bool found = revalidation_find(walk, name, length);
    node->inside = found && node_is_remote(node);
    if (node->inside) {
        revalidation_add_device(&node->binding);
    }
    return found;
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
    node->is_nested = parent->inside;
    if (kind == PLACE_OUTSIDE && !(profiling_is_on() && look_for_server(walk, name, length))) {
        walk->left = true;
        return false;
    }
    if (!revalidation_find(walk, name, length)) {
        return false;
    }
    if (S_ISDIR(node->binding.status.st_mode)) {
        int64_t checked_at = node->binding.checked_at;
        node->lineage = binding_lineage(&node->binding);
        node->oldest_check = checked_at < node->oldest_check ? checked_at : node->oldest_check;
    }
    if (!lookup_met_server && node_is_remote(node)) {
        lookup_met_server = true;
        memo_note_server();
    }
    if (!lookup_met_foreign && node_is_foreign(node)) {
        lookup_met_foreign = !profiling_is_on(); /* which renumbers nothing */
    }
    return true;
}

static bool go_to_root(struct walk *walk)
{
    struct lookup *lookup = walk->lookup;
    lookup->node = (struct node){.viewpoint = walk->viewpoint, .oldest_check = INT64_MAX};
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
    if (walk->links++ == LINKS_MAX || lookup->node.binding.mount.kind == FILESYSTEM_VIRTUAL ||
        ((walk->parent.binding.status.st_mode & open_to_all) == open_to_all &&
         lookup->node.binding.status.st_uid != KERNEL(geteuid))) {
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
    const struct binding *binding = &lookup->node.binding;
    const char *name = walk->rest;
    size_t length = strcspn(name, "/");
    walk->rest += length;
    if (name[0] == '.' && (length == 1 || (length == 2 && name[1] == '.'))) {
        if (!revalidation_may_search(&lookup->node, lookup->reached, lookup->length)) {
            return lookup_give_up(lookup, BYPASS_ARGUMENTS);
        }
        return length == 1 || go_up(walk);
    }
    if (!descend(walk, name, length)) {
        return false;
    }
    if (binding->is_missing) {
        lookup->error = ENOENT;
    } else if (S_ISLNK(binding->status.st_mode) && (follows || *walk->rest)) {
        return follow_link(walk);
    } else if (*walk->rest && !S_ISDIR(binding->status.st_mode)) {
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
           node->binding.mount.id == filesystem_connection(node->binding.status.st_dev);
}

static bool survey(struct walk *walk, struct lookup *lookup, const char *path,
                   enum lookup_mode mode)
{
    if (!walk_begin(walk, lookup, mode)) {
        return false;
    }
    walk->surveys = true;
    return walk_advance(walk, path, strlen(path), true) && !lookup->error;
}

/* It may have been mounted anew since it was checked, or a link to it repointed. */
enum outcome walk_survey(const char *path)
{
    struct lookup lookup = {0};
    struct walk walk = {0};
    struct status status;
    bool exists = status_cached(AT_FDCWD, path, 0, &status);
    bool found = survey(&walk, &lookup, path, LOOKUP_WHOLE);
    if (found &&
        !(exists && node_may_be(&lookup.node, &status) && is_on_same_mount(&lookup.node))) {
        found = survey(&walk, &lookup, path, LOOKUP_DISTRUST);
    }
    if (found) {
        revalidation_add_device(&lookup.node.binding);
    }
    if (found || (lookup.error == ENOENT && survey_the_rest(&walk))) {
        folders_add(lookup.node.place, PLACE_STABLE);
        return OUTCOME_HIT;
    }
    return lookup.outcome;
}
