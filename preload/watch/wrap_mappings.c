/* The calls that make, move and end a mapping. */
#include "stable/mapping.h"
#include "watch/descriptors.h"
#include "watch/wrap.h"

#include <sys/mman.h>
#include <unistd.h>

/* A mapping that is read-only now can be made writable later, if the descriptor allows it. */
static bool mapping_can_write(long protection, int fd)
{
    struct descriptor *descriptor = descriptor_at(fd);
    if (descriptor && state_has_hint(descriptor_state(descriptor), HINT_READ_ONLY)) {
        return false;
    }
    return protection & PROT_WRITE || (KERNEL(fcntl, fd, F_GETFL) & O_ACCMODE) != O_RDONLY;
}

/* Even one that this process cannot write shows it what others do. */
void mappings_note(long address, long protection, long flags, int fd)
{
    if (address == (long)MAP_FAILED || !(flags & MAP_SHARED) || settings.disable) {
        return;
    }
    event_unseen_channel();
    if (!(flags & MAP_ANONYMOUS) && fd >= 0 && mapping_can_write(protection, fd)) {
        event_written_unseen(fd);
    }
}

static inline long map(mmap_function *real, long address, long length, int protection, int flags,
                       int fd, long offset)
{
    long result;
    if (UNLIKELY(open_file_kind(fd) || (mapped_files_any() && flags & MAP_FIXED))) {
        struct mapping mapping = {real,  address, (size_t)length, protection,
                                  flags, fd,      offset,         false};
        result = mapping_make(&mapping);
        if (mapping.must_follow_changes) {
            event_copy_shared();
        }
    } else {
        result = real(address, length, protection, flags, fd, offset);
    }
    mappings_note(result, protection, flags, fd);
    return result;
}

#define WRAP_MMAP(name)                                                                            \
    EXPORT long wrapped_##name(long, long, long, long, long, long) __asm__(#name);                 \
    long wrapped_##name(long a, long b, long c, long d, long e, long f)                            \
    {                                                                                              \
        return map(REAL_AS(mmap_function *, #name), a, b, (int)c, (int)d, (int)e, f);              \
    }

WRAP_MMAP(mmap)
WRAP_MMAP(mmap64)

static bool lock_if_tracked(long address, long length)
{
    return mapped_files_any() && address % getpagesize() == 0 &&
           mapped_files_overlap((uintptr_t)address, (size_t)length) && mapped_files_lock();
}

EXPORT int munmap(void *address, size_t length)
{
    if (!lock_if_tracked((long)address, (long)length)) {
        return REAL(munmap)(address, length);
    }
    mapped_files_before_unmap((uintptr_t)address, length);
    int result = REAL(munmap)(address, length);
    if (result == 0) {
        mapped_files_note_unmapped((uintptr_t)address, length);
    }
    mapped_files_unlock();
    return result;
}

static void end_remap(long result, long address, long length, long new_length, long flags)
{
    if (result != (long)MAP_FAILED) {
        if (flags & MREMAP_FIXED) {
            mapped_files_note_unmapped((uintptr_t)result, (size_t)new_length);
        }
        mapped_files_note_moved((uintptr_t)address, (size_t)length, (uintptr_t)result,
                                (size_t)new_length);
    }
    mapped_files_unlock();
}

WRAP(mremap,
     bool is_locked = lock_if_tracked(a, b ? b : 1) || (d & MREMAP_FIXED && lock_if_tracked(e, c)),
     is_locked ? end_remap(result, a, b, c, d) : (void)0)
