/* Naming, opening and removing the files of a store. */
#include "store/contents/member.h"

#include "cache/hash.h"
#include "cache/pages.h"
#include "cache/system_call.h"
#include "store/contents/io.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <time.h>

enum {
    HEX_DIGITS = 16,
};

static const char digits[] = "0123456789abcdef";
static const char suffixes[COPY_KINDS][8] = {
    [COPY_PART] = ".part", [COPY_MAP] = ".map", [COPY_NAMES] = ".names"};

static char *put_name(const struct store *store, const char *name, struct store_path *path)
{
    char *end = mempcpy(path->text, store->folder, store->folder_length);
    *end = '/';
    return stpcpy(end + 1, name);
}

/* Eight digits at once, since this is on the way of every hit. */
static void put_half(char *to, uint64_t half)
{
    const uint64_t ones = UINT64_C(0x0101010101010101);
    half = (half | half << 16) & UINT64_C(0x0000ffff0000ffff);
    half = (half | half << 8) & UINT64_C(0x00ff00ff00ff00ff);
    half = (half | half << 4) & 15 * ones;
    half = htobe64(half + '0' * ones + ((half + 6 * ones) >> 4 & ones) * ('a' - '9' - 1));
    memcpy(to, &half, sizeof half);
}

static char *put_hex(char *to, uint64_t number)
{
    put_half(to, number >> 32);
    put_half(to + HEX_DIGITS / 2, number & UINT32_MAX);
    to[HEX_DIGITS] = '\0';
    return to + HEX_DIGITS;
}

const char *member_path(const struct store *store, const char *name, struct store_path *path)
{
    put_name(store, name, path);
    return path->text;
}

const char *member_copy_path(const struct store *store, struct store_key key, enum copy_kind kind,
                             struct store_path *path)
{
    char *end = put_hex(put_hex(put_name(store, STORE_COPIES "/", path), key.high), key.low);
    memcpy(end, suffixes[kind], sizeof *suffixes);
    return path->text;
}

const char *member_draft_path(const struct store *store, struct store_path *path)
{
    struct timespec now = {0};
    SYSTEM_CALL(clock_gettime, CLOCK_REALTIME, &now);
    put_hex(put_name(store, STORE_COPIES "/" STORE_DRAFT_PREFIX, path),
            hash_mix((uintptr_t)store + (uint64_t)SYSTEM_CALL(gettid)) + (uint64_t)now.tv_nsec);
    return path->text;
}

static uint64_t hex_at(const char *text)
{
    uint64_t number = 0;
    for (int i = 0; i < HEX_DIGITS; i++) {
        number = number << 4 | (uint64_t)(strchr(digits, text[i]) - digits);
    }
    return number;
}

bool member_parse_name(const char *name, struct store_key *key, enum copy_kind *kind)
{
    if (strspn(name, digits) != 2 * (size_t)HEX_DIGITS) {
        return false;
    }
    *key = (struct store_key){.high = hex_at(name), .low = hex_at(name + HEX_DIGITS)};
    for (*kind = 0; *kind < COPY_KINDS; ++*kind) {
        if (strcmp(name + 2 * (size_t)HEX_DIGITS, suffixes[*kind]) == 0) {
            return true;
        }
    }
    return false;
}

/* A cleaner may have taken the folder of copies. The store's own is never made again. */
static long create(const struct store *store, const char *path, int flags)
{
    long fd = SYSTEM_CALL(openat, AT_FDCWD, path, flags, S_IRUSR | S_IWUSR);
    if (fd == -ENOENT) {
        struct store_path copies;
        SYSTEM_CALL(mkdirat, AT_FDCWD, member_path(store, STORE_COPIES, &copies), S_IRWXU);
        SYSTEM_CALL(fchmodat, AT_FDCWD, copies.text, S_IRWXU);
        fd = SYSTEM_CALL(openat, AT_FDCWD, path, flags, S_IRUSR | S_IWUSR);
    }
    return fd;
}

static long open_path(const struct store *store, const char *path, int flags)
{
    if (!(flags & O_CREAT)) {
        return SYSTEM_CALL(openat, AT_FDCWD, path, flags);
    }
    long fd = flags & O_EXCL ? -ENOENT : SYSTEM_CALL(openat, AT_FDCWD, path, flags & ~O_CREAT);
    if (fd == -ENOENT && (fd = create(store, path, flags)) >= 0) {
        SYSTEM_CALL(fchmod, fd, S_IRUSR | S_IWUSR);
    }
    return fd;
}

long member_open(const struct store *store, const char *name, int flags)
{
    struct store_path path;
    return open_path(store, name[0] == '/' ? name : member_path(store, name, &path),
                     flags | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
}

long member_open_copy(const struct store *store, struct store_key key, enum copy_kind kind,
                      int flags)
{
    struct store_path path;
    return open_path(store, member_copy_path(store, key, kind, &path), flags);
}

long member_create_part(const struct store *store, struct store_key key)
{
    struct store_path path;
    return create(store, member_copy_path(store, key, COPY_PART, &path),
                  O_WRONLY | O_CREAT | O_CLOEXEC);
}

static void remove_link(void *context, long folder, const char *name)
{
    (void)context;
    SYSTEM_CALL(unlinkat, folder, name, 0);
}

__attribute__((noinline)) static void remove_links(const char *path)
{
    _Alignas(8) char entries[512];
    uint64_t position = 0;
    long folder = SYSTEM_CALL(openat, AT_FDCWD, path, O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    while (io_list(folder, &position, entries, sizeof entries, remove_link, NULL)) {
    }
    io_close(folder);
    SYSTEM_CALL(unlinkat, AT_FDCWD, path, AT_REMOVEDIR);
}

void member_remove_copy(const struct store *store, struct store_key key, enum copy_kind kind)
{
    struct store_path path;
    if (SYSTEM_CALL(unlinkat, AT_FDCWD, member_copy_path(store, key, kind, &path), 0) == -EISDIR) {
        remove_links(path.text);
    }
}

bool member_reaches_folder(const struct store *store)
{
    struct store_path path;
    struct stat status;
    return SYSTEM_CALL(newfstatat, AT_FDCWD, member_path(store, ".", &path), &status, 0) == 0;
}

uint64_t member_cost(const struct store *store, const struct stat *status)
{
    uint64_t names = status->st_nlink > 1 ? STORE_BLOCK + status->st_nlink * store->inode_cost : 0;
    return (uint64_t)status->st_blocks * 512 + store->inode_cost + names;
}

void *member_take_scratch(struct store *store)
{
    for (int i = 0; i < SCRATCH_COUNT; i++) {
        if (!atomic_flag_test_and_set(&store->scratch_is_taken[i])) {
            return store->scratch[i];
        }
    }
    return pages_map(SCRATCH_SIZE);
}

void member_return_scratch(struct store *store, void *scratch)
{
    uintptr_t i = ((uintptr_t)scratch - (uintptr_t)store->scratch) / SCRATCH_SIZE;
    if (i < SCRATCH_COUNT) {
        atomic_flag_clear(&store->scratch_is_taken[i]);
    } else {
        pages_unmap(scratch, SCRATCH_SIZE);
    }
}
