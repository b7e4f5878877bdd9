#include "files/streams.h"

#include "files/changes.h"
#include "files/descriptors.h"
#include "files/reads.h"
#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/symbols.h"

#include <stdio.h>
#include <sys/auxv.h>
#include <sys/mman.h>

enum {
    SLOTS_BEFORE_READ = 14,
    FLAG2_NO_CANCEL = 2, /* libc's own streams, and those opened with "c" */
};

/* The stretch of glibc's struct _IO_jump_t that reaches the kernel. */
struct system_slots {
    ssize_t (*read)(FILE *stream, void *to, ssize_t size);
    ssize_t (*write)(FILE *stream, const void *from, ssize_t size);
    off64_t (*seek)(FILE *stream, off64_t offset, int whence);
    int (*close)(FILE *stream);
};

bool streams_are_hooked;

static struct system_slots original;

static ssize_t real_stream_read(const struct read_call *call)
{
    return original.read(call->stream, call->parts->iov_base, (ssize_t)call->parts->iov_len);
}

static ssize_t stream_read(FILE *stream, void *to, ssize_t size)
{
    ssize_t result = READ_PASSED;
    if (!(stream->_flags2 & FLAG2_NO_CANCEL) && memo_active(MEMO_BUILTIN(fread))) {
        result = reads_at_position(&(struct read_call){
            .function = MEMO_BUILTIN(fread),
            .fd = stream->_fileno,
            .part_count = 1,
            .parts = &(struct iovec){to, (size_t)size},
            .stream = stream,
            .real = real_stream_read,
        });
    }
    return result == READ_PASSED ? original.read(stream, to, size) : result;
}

static ssize_t stream_write(FILE *stream, const void *from, ssize_t size)
{
    changes_note_write(stream->_fileno);
    ssize_t result = original.write(stream, from, size);
    changes_note_write(stream->_fileno);
    return result;
}

static off64_t stream_seek(FILE *stream, off64_t offset, int whence)
{
    return reads_note_seek(stream->_fileno, original.seek(stream, offset, whence));
}

static int stream_close(FILE *stream)
{
    struct closing closing = descriptor_begin_closing(stream->_fileno);
    int result = original.close(stream);
    descriptors_end_closing(closing);
    return result;
}

static const struct link_map *find_libc(void)
{
    const struct link_map *object = symbols_own_object();
    while (object && !symbols_definition(object, "_IO_file_close_it")) {
        object = object->l_next;
    }
    return object;
}

static struct system_slots *checked_slots(const struct link_map *libc, const char *table_name)
{
    void **table = symbols_address(libc, table_name);
    struct system_slots *slots = table ? (struct system_slots *)(table + SLOTS_BEFORE_READ) : NULL;
    return slots && original.read && memcmp(slots, &original, sizeof original) == 0 ? slots : NULL;
}

/* Whether the linker made the page read-only after relocation. libc's headers are at its base. */
static bool is_sealed(const struct link_map *libc, uintptr_t page, uintptr_t page_size)
{
    const ElfW(Ehdr) *header = (const ElfW(Ehdr) *)libc->l_addr;
    const ElfW(Phdr) *segments = (const ElfW(Phdr) *)(libc->l_addr + header->e_phoff);
    for (const ElfW(Phdr) *each = segments; each < segments + header->e_phnum; each++) {
        uintptr_t start = libc->l_addr + each->p_vaddr;
        if (each->p_type == PT_GNU_RELRO && page + page_size > start &&
            page + page_size <= start + each->p_memsz) {
            return true;
        }
    }
    return false;
}

static bool patch(const struct link_map *libc, struct system_slots *low, struct system_slots *high)
{
    uintptr_t page_size = getauxval(AT_PAGESZ);
    uintptr_t first = (uintptr_t)low / page_size * page_size;
    uintptr_t last = ((uintptr_t)(high + 1) - 1) / page_size * page_size;
    size_t size = last + page_size - first;
    bool sealed = is_sealed(libc, first, page_size);
    if (sealed != is_sealed(libc, last, page_size) ||
        KERNEL(mprotect, first, size, PROT_READ | PROT_WRITE) < 0) {
        return false;
    }
    *low = *high = (struct system_slots){stream_read, stream_write, stream_seek, stream_close};
    if (sealed) {
        KERNEL(mprotect, first, size, PROT_READ);
    }
    return true;
}

void streams_hook(void)
{
    const struct link_map *libc = streams_are_hooked ? NULL : find_libc();
    if (!libc || !libc->l_addr) {
        return;
    }
    original = (struct system_slots){
        symbols_address(libc, "_IO_file_read"),
        symbols_address(libc, "_IO_file_write"),
        symbols_address(libc, "_IO_file_seek"),
        symbols_address(libc, "_IO_file_close"),
    };
    struct system_slots *narrow = checked_slots(libc, "_IO_file_jumps");
    struct system_slots *wide = checked_slots(libc, "_IO_wfile_jumps");
    streams_are_hooked =
        narrow && wide && patch(libc, narrow < wide ? narrow : wide, narrow < wide ? wide : narrow);
}

static bool start(const struct selection *selection, struct text *error)
{
    (void)error;
    if (catalog_group_has_any(GROUP_READ, selection->selected)) {
        streams_hook();
    }
    return true;
}

MODULE(streams) = {.start = start};
