/* Patches glibc's tables of stream functions, and turns what passes through them into events. */
#include "watch/stdio_hooks.h"

#include "runtime/symbols.h"
#include "stable/rehearsal.h"
#include "watch/descriptors.h"
#include "watch/wrap.h"

#include <sys/auxv.h>
#include <sys/mman.h>

enum {
    SLOTS_BEFORE_READ = 14,
};

/* The stretch of glibc's struct _IO_jump_t that reaches the kernel. */
struct system_slots {
    ssize_t (*read)(FILE *stream, void *to, ssize_t size);
    ssize_t (*write)(FILE *stream, const void *from, ssize_t size);
    off64_t (*seek)(FILE *stream, off64_t offset, int whence);
    int (*close)(FILE *stream);
    int (*stat)(FILE *stream, void *status);
};

bool stdio_is_hooked;
ssize_t (*stdio_reader)(FILE *stream, void *to, ssize_t size);

static struct system_slots original;

ssize_t stdio_real_read(FILE *stream, void *to, ssize_t size)
{
    return WITH_BARRIER(original.read(stream, to, size));
}

static ssize_t stream_read(FILE *stream, void *to, ssize_t size)
{
    return (stdio_reader ? stdio_reader : stdio_real_read)(stream, to, size);
}

static ssize_t stream_write(FILE *stream, const void *from, ssize_t size)
{
    event_written(stream->_fileno);
    ssize_t result = original.write(stream, from, size);
    event_written(stream->_fileno);
    return result;
}

static off64_t stream_seek(FILE *stream, off64_t offset, int whence)
{
    bool entered = controls_begin_seek(stream->_fileno, whence);
    off64_t position = original.seek(stream, offset, whence);
    controls_note_seek(stream->_fileno, position, whence, entered);
    return position;
}

static int stream_stat(FILE *stream, void *status)
{
    bool known = open_file_kind(stream->_fileno) && open_file_status(stream->_fileno, status);
    return WITH_BARRIER(known ? 0 : REHEARSED_USE(stream->_fileno, original.stat(stream, status)));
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
    return symbols_definer(symbols_own_object(), "_IO_file_close_it");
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

/* Writes the first `size` bytes of the hooks to two tables that lie close together, or to one. */
static bool patch(const struct link_map *libc, struct system_slots *low, struct system_slots *high,
                  size_t size)
{
    uintptr_t page_size = getauxval(AT_PAGESZ);
    uintptr_t first = (uintptr_t)low / page_size * page_size;
    uintptr_t last = ((uintptr_t)(high + 1) - 1) / page_size * page_size;
    bool sealed = is_sealed(libc, first, page_size);
    if (sealed != is_sealed(libc, last, page_size) ||
        KERNEL(mprotect, first, last + page_size - first, PROT_READ | PROT_WRITE) < 0) {
        return false;
    }
    struct system_slots hooks = {stream_read, stream_write, stream_seek, stream_close, stream_stat};
    memcpy(low, &hooks, size);
    memcpy(high, &hooks, size);
    if (sealed) {
        KERNEL(mprotect, first, last + page_size - first, PROT_READ);
    }
    return true;
}

AT_START void stdio_hook(void)
{
    const struct link_map *libc = find_libc();
    if (!libc || !libc->l_addr) {
        return;
    }
    original = (struct system_slots){
        symbols_address(libc, "_IO_file_read"), symbols_address(libc, "_IO_file_write"),
        symbols_address(libc, "_IO_file_seek"), symbols_address(libc, "_IO_file_close"),
        symbols_address(libc, "_IO_file_stat"),
    };
    struct system_slots *narrow = checked_slots(libc, "_IO_file_jumps");
    struct system_slots *wide = checked_slots(libc, "_IO_wfile_jumps");
    stdio_is_hooked =
        narrow && wide &&
        patch(libc, narrow < wide ? narrow : wide, narrow < wide ? wide : narrow, sizeof original);
}

void stdio_hook_pipe(FILE *stream)
{
    /* Two threads must not change the page's protection at once; the second does without. */
    static atomic_flag patching = ATOMIC_FLAG_INIT;
    if (!stdio_is_hooked) {
        return;
    }
    void **table = *(void ***)(stream + 1);
    struct system_slots *slots = (struct system_slots *)(table + SLOTS_BEFORE_READ);
    size_t size = offsetof(struct system_slots, seek);
    if (slots->read != stream_read &&
        (memcmp(slots, &original, size) != 0 || atomic_flag_test_and_set(&patching) ||
         !patch(find_libc(), slots, slots, size))) {
        event_unseen_channel();
    }
}
