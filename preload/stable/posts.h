/* What a member tells the store's agent, if there is one. All of this keeps errno. */
#ifndef SACACHE_STABLE_POSTS_H
#define SACACHE_STABLE_POSTS_H

#include "stable/open_files.h"
#include "store/copying/backlog.h"

enum {
    POST_SMALL_MAX = 1 << 20
};

/* NULL unless an agent has served the store. */
struct backlog *posts_backlog(void);

/* Whether a whole copy of it would be of use. */
bool posts_is_worth_copying(const struct node *node, const struct contents *contents);

void posts_add(enum post_kind kind, struct store_key key, const struct binding *binding,
               const char *path);

void posts_add_if_small(const struct open_file *file);

/* A descriptor of the real file is being closed. */
void posts_note_closed(const struct open_file *file);

/* Around a real call to the binding's mount. The agent holds its own requests back meanwhile. */
struct server_calls *posts_begin_call(const struct binding *binding);

static inline void posts_end_call(struct server_calls *calls)
{
    if (calls) {
        calls->ended++;
    }
}

/* Around a call such as sendfile, which reads from the descriptor without showing us the bytes. */
struct transfer {
    const struct open_file *file;
    struct server_calls *calls;
};

struct transfer posts_begin_transfer(int fd);
void posts_end_transfer(struct transfer transfer);

/* Before a file loses a name. */
void posts_withdraw(const struct status *status);

#endif
