/* Reads pieces into a buffer, and adds them to the store once the original is found unchanged. */
#include "store/copying/batch.h"

#include "store/contents/io.h"
#include "store/copying/backlog.h"

bool batch_goes_on(const struct batch *batch)
{
    return !batch->has_failed && backlog_now() < batch->deadline;
}

bool batch_read(struct batch *batch, long fd, uint64_t position, uint64_t offset, size_t length)
{
    if (batch->count == BATCH_PIECES_MAX || length > batch->capacity - batch->used) {
        batch_flush(batch);
    }
    if (batch->has_failed ||
        io_read(fd, batch->buffer + batch->used, length, position) != (long)length) {
        return false;
    }
    batch->pieces[batch->count].offset = offset;
    batch->pieces[batch->count++].length = length;
    batch->used += length;
    return true;
}

void batch_undo(struct batch *batch)
{
    batch->used -= batch->pieces[--batch->count].length;
}

void batch_flush(struct batch *batch)
{
    if (batch->count && !batch->is_unchanged(batch->context)) {
        store_drop(batch->store, batch->original.key);
        batch->has_failed = true;
    }
    const char *bytes = batch->buffer;
    for (size_t i = 0; i < batch->count && !batch->has_failed; i++) {
        size_t length = batch->pieces[i].length;
        enum store_outcome outcome =
            store_add(batch->store, &batch->original, bytes, length, batch->pieces[i].offset);
        batch->kept += outcome == STORE_KEPT ? length : 0;
        batch->has_failed = outcome != STORE_KEPT && outcome != STORE_FULL;
        bytes += length;
    }
    batch->count = batch->used = 0;
}
