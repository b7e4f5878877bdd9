/* Decides whether a library may be loaded from the store, and has the agent put it there. */
#include "libraries/copies.h"

#include "cache/system_call.h"
#include "libraries/image.h"
#include "runtime/real.h"
#include "runtime/say.h"
#include "stable/posts.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/statfs.h>
#include <sys/statvfs.h>

enum {
    READ_ONLY = O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK
};

static struct store_key key_of(const struct source *source)
{
    return (struct store_key){source->version.low, source->version.high};
}

static void close_if_open(long fd)
{
    if (fd >= 0) {
        KERNEL(close, fd);
    }
}

/* A noexec mount or a security module may forbid it. */
static bool can_execute(long fd)
{
    void *page =
        system_call_address(KERNEL(mmap, NULL, 1, PROT_READ | PROT_EXEC, MAP_PRIVATE, fd, 0));
    return page && KERNEL(munmap, page, 1) == 0;
}

static bool read_all(long fd, char *bytes, size_t size, size_t offset)
{
    for (size_t done = 0; done < size;) {
        long count = KERNEL(pread64, fd, bytes + done, size - done, offset + done);
        if (count <= 0 && count != -EINTR) {
            return false;
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

static bool has_same_bytes(long file, const struct source *source)
{
    static char bytes[2][1 << 16];
    long original = KERNEL(openat, AT_FDCWD, source->path, READ_ONLY);
    size_t size = (size_t)source->stamps.size;
    bool same = original >= 0;
    for (size_t offset = 0; same && offset < size; offset += sizeof *bytes) {
        size_t part = size - offset < sizeof *bytes ? size - offset : sizeof *bytes;
        same = read_all(file, bytes[0], part, offset) &&
               read_all(original, bytes[1], part, offset) && memcmp(bytes[0], bytes[1], part) == 0;
    }
    same = same && !read_all(original, bytes[1], 1, size);
    close_if_open(original);
    if (!same && original != -EMFILE && original != -ENFILE) {
        say("%s differs from its copy, so its folder is not stable; loading the file itself",
            source->path);
    }
    return same;
}

static bool image_suits(long file, size_t size)
{
    const ElfW(Ehdr) *header =
        size < sizeof *header
            ? NULL
            : system_call_address(KERNEL(mmap, NULL, size, PROT_READ, MAP_PRIVATE, file, 0));
    bool suits = header && image_header_is_loadable(header, size) &&
                 !image_names_proc_maps((const char *)header, size);
    if (header) {
        KERNEL(munmap, header, size);
    }
    return suits;
}

/* It takes a pass over the copy, and an open of the original for its mount, so it is kept. */
static bool may_be_loaded(long file, const struct source *source)
{
    struct entry_key key = entry_key(ENTRY_LOADABLE, source->version, source->viewpoint);
    bool verdict = false;
    if (entry_get(key, &verdict, sizeof verdict)) {
        return verdict;
    }
    long original = KERNEL(openat, AT_FDCWD, source->path, O_PATH | O_CLOEXEC);
    struct statfs system = {0};
    if (original >= 0 && KERNEL(fstatfs, original, &system) == 0) {
        verdict = !(system.f_flags & ST_NOEXEC) && image_suits(file, (size_t)source->stamps.size);
        entry_put(key, &verdict, sizeof verdict);
    }
    close_if_open(original);
    return verdict;
}

bool copies_provide(const struct source *source, struct copy *copy)
{
    struct store *store = contents_store();
    if (!store) {
        return false;
    }
    if (!store_path(store, key_of(source), strrchr(source->path, '/') + 1, copy->path)) {
        posts_add(POST_LIBRARY, key_of(source), &source->binding, source->path);
        return false;
    }
    struct status status;
    long file = KERNEL(openat, AT_FDCWD, copy->path, READ_ONLY | O_NOFOLLOW);
    bool usable = file >= 0 && status_of_descriptor((int)file, &status) && can_execute(file) &&
                  may_be_loaded(file, source) &&
                  (!memo_should_verify() || has_same_bytes(file, source));
    if (usable) {
        copy->stamps = status.stamps;
    }
    close_if_open(file);
    return usable;
}
