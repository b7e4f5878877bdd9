/* Finds the backlog at first need, and decides which files to post. */
#include "stable/posts.h"

#include "runtime/module.h"
#include "store/contents/io.h"

enum {
    OPENS_OF_SMALL_FILE = 2, /* one that is read once must cost no more than it does uncached */
    OPENS_OF_LARGE_FILE = 8, /* within one run */
};

_Static_assert((int)BACKLOG_PATH_MAX >= (int)STABLE_PATH_MAX, "any stable path can be posted");

static struct backlog *_Atomic joined;

/* An agent may start at any time, so the search is repeated until it succeeds. */
struct backlog *posts_backlog(void)
{
    struct store *store = joined ? NULL : contents_store();
    long lock = store && open_files_have_room() ? backlog_open_lock(store, false) : -1;
    struct backlog *found = lock >= 0 ? backlog_join(lock) : NULL;
    io_close(lock);
    if (found && !atomic_compare_exchange_strong(&joined, &(struct backlog *){NULL}, found)) {
        segment_detach(found);
    }
    return joined;
}

/* For what happens too often to repeat it. */
static struct backlog *backlog_if_found_once(void)
{
    static atomic_bool has_looked;
    return has_looked || atomic_exchange(&has_looked, true) ? joined : posts_backlog();
}

bool posts_is_worth_copying(const struct node *node, const struct contents *contents)
{
    return S_ISREG(node->binding.status.st_mode) && node_size(node) && node->binding.is_settled &&
           (node_is_remote(node) || !settings.adapt) && contents_home(contents);
}

/* Apart, so that its callers do without its frame. */
__attribute__((noinline)) void posts_add(enum post_kind kind, struct store_key key,
                                         const struct binding *binding, const char *path)
{
    struct backlog *backlog = kind < POST_MAPPED ? backlog_if_found_once() : posts_backlog();
    if (backlog) {
        struct post post = {key, kind, binding_is_foreign(binding), binding->status, ""};
        memcpy(post.path, path, strnlen(path, sizeof post.path - 1));
        backlog_post(backlog, &post);
    }
}

static bool lacks_copy(const struct open_file *file)
{
    return !file->is_outdated && node_is_remote(&file->node) &&
           posts_is_worth_copying(&file->node, &file->contents) &&
           store_holds(contents_store(), contents_key(&file->contents)) != STORE_WHOLE;
}

void posts_add_if_small(const struct open_file *file)
{
    if (node_size(&file->node) <= POST_SMALL_MAX && lacks_copy(file)) {
        posts_add(POST_OPENED, contents_key(&file->contents), &file->node.binding, file->path);
    }
}

void posts_note_closed(const struct open_file *file)
{
    struct store_key key = contents_key(&file->contents);
    bool is_small = node_size(&file->node) <= POST_SMALL_MAX;
    uint64_t tally = key.high ^ (is_small ? 0 : hash_mix(trust.run_start));
    if (lacks_copy(file) && change_counters_tally(trust.counters, tally, true) >=
                                (is_small ? OPENS_OF_SMALL_FILE : OPENS_OF_LARGE_FILE)) {
        posts_add(is_small ? POST_OPENED : POST_REOPENED, key, &file->node.binding, file->path);
    }
}

struct server_calls *posts_begin_call(const struct binding *binding)
{
    struct backlog *backlog = binding_is_remote(binding) ? backlog_if_found_once() : NULL;
    if (!backlog) {
        return NULL;
    }
    struct server_calls *calls = &backlog->calls[backlog_server_of(binding->status.st_dev)];
    calls->begun++;
    return calls;
}

struct transfer posts_begin_transfer(int fd)
{
    const struct open_file *file = open_file_kind(fd) == OPEN_REAL ? open_file_current(fd) : NULL;
    return (struct transfer){file, file ? posts_begin_call(&file->node.binding) : NULL};
}

void posts_end_transfer(struct transfer transfer)
{
    posts_end_call(transfer.calls);
    if (transfer.file) {
        posts_add_if_small(transfer.file);
    }
}

void posts_withdraw(const struct status *status)
{
    struct backlog *backlog = !status->on_disk && device_is_stable(status->stamps.device)
                                  ? backlog_if_found_once()
                                  : NULL;
    if (backlog) {
        backlog_withdraw(backlog, status->stamps.device, status->stamps.size,
                         status->stamps.modified);
    }
}
