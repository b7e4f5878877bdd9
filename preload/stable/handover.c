/* It asks the server nothing, so it goes by the change counters alone, as a read does. */
#include "stable/handover.h"

#include "cache/bounds.h"
#include "cache/pages.h"
#include "runtime/real.h"
#include "stable/posts.h"
#include "store/contents/io.h"
#include "store/copying/process_maps.h"
#include "store/copying/resident.h"

#include <sys/resource.h>

enum {
    TIME_TO_FLUSH = 100000000 /* nanoseconds, for the piece that is in hand at the deadline */
};

static int64_t began;
static int64_t spent;
static bool is_child; /* of a fork, and it has mapped nothing since */

/* It has pages of its own, as the stack of a host may be small. */
struct handover {
    const struct open_file *file;
    uintptr_t start;
    uintptr_t end;
    struct resident_view view;
    struct batch batch;
    char buffer[BATCH_PIECE];
};

void handover_start(void)
{
    began = began ? began : backlog_now();
    is_child = false;
}

void handover_enter_child(void)
{
    is_child = true;
}

/* A child that has waited for no page leaves its parent's mappings to the parent, however many. */
static bool has_only_inherited(void)
{
    struct rusage usage = {0};
    return is_child && KERNEL(getrusage, RUSAGE_SELF, &usage) == 0 && !usage.ru_majflt;
}

static bool is_unchanged(void *context)
{
    return node_is_current(&((struct handover *)context)->file->node);
}

static void copy_range(const struct mapped_range *range, void *context)
{
    struct handover *handover = context;
    uintptr_t start = larger(range->start, handover->start);
    uintptr_t end = smaller(range->end, handover->end);
    if (start < end && file_identity(range->device, range->inode) == handover->file->identity) {
        handover->view.address = handover->view.pagemap_address = range->start - range->offset;
        resident_copy(&handover->view, &handover->batch, start - handover->view.address,
                      end - start);
    }
}

static void copy_ranges(struct handover *handover)
{
    handover->view.memory = process_open(0, "mem");
    handover->view.pagemap = process_open(0, "pagemap");
    if (handover->view.memory >= 0 && handover->view.pagemap >= 0) {
        process_maps_visit(0, copy_range, handover);
        batch_flush(&handover->batch);
    }
    io_close(handover->view.memory);
    io_close(handover->view.pagemap);
}

void handover_pages(const struct open_file *file, uintptr_t start, uintptr_t end)
{
    int64_t now = backlog_now();
    int64_t left = backlog_delay_allowed(now - began - spent) - spent - TIME_TO_FLUSH;
    struct handover *handover =
        left > 0 && !has_only_inherited() ? pages_map(sizeof *handover) : NULL;
    if (!handover) {
        return;
    }
    handover->file = file;
    handover->start = start;
    handover->end = end;
    handover->batch = (struct batch){
        .store = contents_store(),
        .original = {contents_key(&file->contents), node_size(&file->node), file->path},
        .is_unchanged = is_unchanged,
        .context = handover,
        .deadline = now + left,
        .buffer = handover->buffer,
        .capacity = sizeof handover->buffer,
    };
    copy_ranges(handover);
    pages_unmap(handover, sizeof *handover);
    int64_t taken = backlog_now() - now;
    struct backlog *backlog = posts_backlog();
    spent += taken;
    if (backlog) {
        backlog->members_delay += taken;
    }
}
