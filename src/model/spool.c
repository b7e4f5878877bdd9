/* Writes the ids of requests to a temporary file, and reads them back as keys. */
#include "model/spool.h"

#include "model/array.h"

#include <errno.h>

enum {
    CHUNK = 8192
};

static bool check(struct spool *spool, bool succeeded)
{
    if (!succeeded && !spool->error) {
        spool->error = feof(spool->file) ? EIO : errno;
    }
    return succeeded;
}

bool spool_add(struct spool *spool, const struct batch *batch)
{
    size_t count = batch->count;
    if (!ARRAY_RESERVE(spool->keys, spool->key_capacity, (size_t)batch->distinct + 1)) {
        return false;
    }
    /* Ids come in order of first request, so the slot past the last is free to scribble on. */
    uint32_t distinct = spool->distinct;
    for (size_t i = 0; i < count; i++) {
        spool->keys[distinct] = batch->keys[i];
        distinct += batch->ids[i] == distinct;
    }
    spool->distinct = distinct;
    spool->count += count;
    return check(spool, fwrite(batch->ids, sizeof *batch->ids, count, spool->file) == count) &&
           (!spool->with_functions ||
            check(spool,
                  fwrite(batch->functions, sizeof *batch->functions, count, spool->file) == count));
}

void spool_rewind(struct spool *spool)
{
    spool->position = 0;
    check(spool, fflush(spool->file) == 0 && fseeko(spool->file, 0, SEEK_SET) == 0);
}

static bool read_keys(struct spool *spool, uint64_t *keys, size_t count)
{
    uint32_t ids[CHUNK];
    for (size_t done = 0; done < count; done += CHUNK) {
        size_t size = count - done < CHUNK ? count - done : CHUNK;
        if (!check(spool, fread(ids, sizeof *ids, size, spool->file) == size)) {
            return false;
        }
        for (size_t i = 0; i < size; i++) {
            keys[done + i] = spool->keys[ids[i]];
        }
    }
    return true;
}

size_t spool_read(struct spool *spool, uint64_t *keys, uint16_t *functions, size_t room)
{
    uint64_t left = spool->count - spool->position;
    size_t count = left < room ? left : room;
    spool->position += count;
    bool whole = !spool->error && read_keys(spool, keys, count) &&
                 (!spool->with_functions ||
                  check(spool, fread(functions, sizeof *functions, count, spool->file) == count));
    return whole ? count : 0;
}

void spool_release(struct spool *spool)
{
    if (spool->file) {
        fclose(spool->file);
    }
    array_free(spool->keys);
}
