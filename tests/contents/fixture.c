/* Stores in scratch folders, and made-up originals. */
#include "contents/fixture.h"

#include "cache/hash.h"
#include "store/contents/host.h"
#include "support/check.h"

#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static char folders[128][200];
static size_t folder_count;
static pid_t maker;

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    (void)remove(path);
    return 0;
}

void remove_tree(const char *path)
{
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static void remove_folders(void)
{
    for (size_t i = 0; getpid() == maker && i < folder_count; i++) {
        remove_tree(folders[i]);
    }
}

static const char *scratch_in(const char *parent)
{
    if (!maker) {
        maker = getpid();
        atexit(remove_folders);
    }
    CHECK(folder_count < sizeof folders / sizeof *folders);
    char *folder = folders[folder_count++];
    snprintf(folder, sizeof *folders, "%s/sacache-test.XXXXXX", parent);
    CHECK(mkdtemp(folder));
    return folder;
}

const char *scratch_on_disk(void)
{
    const char *parent = getenv("TMPDIR");
    return scratch_in(parent ? parent : "/var/tmp");
}

const char *scratch_in_memory(void)
{
    return scratch_in("/dev/shm");
}

static bool get(void *table, const void *key, size_t key_size, void *value, size_t value_size)
{
    struct table_event event;
    return table_get(table, key, key_size, &(struct excerpt){.to = value, .size = value_size},
                     &event) &&
           event.value_size == value_size;
}

static void put(void *table, const void *key, size_t key_size, const void *value, size_t value_size)
{
    struct table_event event;
    table_put(table, key, key_size, value, value_size, &event);
}

struct store_index index_over(struct sacache *table)
{
    return (struct store_index){get, put, table};
}

/* So small that it forgets. */
static struct store *join_as(const struct host *host, const char *folder, uint64_t size)
{
    static struct sacache *table;
    struct share_ticket ticket;
    struct share_result result;
    if (!table) {
        table =
            share_create_unnamed(&(struct share_request){.memory = 256 * KIB}, &ticket, &result);
        CHECK(table);
    }
    struct text why = TEXT_OVER(check_context);
    struct store *store =
        store_attach_as(host, folder, &(struct store_request){index_over(table), size, true}, &why);
    CHECK(store);
    return store;
}

struct store *join_store(const char *folder, uint64_t size)
{
    struct host host = host_identify();
    return join_as(&host, folder, size);
}

struct store *join_in_boot(const char *folder, uint64_t boot)
{
    struct host host = host_identify();
    host.boot = boot;
    return join_as(&host, folder, 0);
}

struct store_original original(uint64_t number, uint64_t size)
{
    return (struct store_original){{.low = number, .high = size}, size, NULL};
}

void make_bytes(const struct store_original *file, void *to, size_t length, uint64_t offset)
{
    uint64_t seed = hash_mix(file->key.low + 1);
    for (size_t done = 0; done < length;) {
        uint64_t at = offset + done;
        uint64_t word = hash_mix(seed + at / 8);
        if (at % 8 == 0 && length - done >= 8) {
            memcpy((char *)to + done, &word, 8);
            done += 8;
        } else {
            ((char *)to)[done++] = ((char *)&word)[at % 8];
        }
    }
}

bool are_bytes_of(const struct store_original *file, const void *bytes, size_t length,
                  uint64_t offset)
{
    char *right = malloc(length + 1);
    CHECK(right);
    make_bytes(file, right, length, offset);
    bool same = memcmp(right, bytes, length) == 0;
    free(right);
    return same;
}

enum store_outcome add_range(struct store *store, const struct store_original *file, size_t length,
                             uint64_t offset)
{
    char *bytes = malloc(length + 1);
    CHECK(bytes);
    make_bytes(file, bytes, length, offset);
    enum store_outcome outcome = store_add(store, file, bytes, length, offset);
    free(bytes);
    return outcome;
}

enum store_outcome add_file(struct store *store, const struct store_original *file)
{
    return add_range(store, file, file->size, 0);
}

size_t read_range(struct store *store, const struct store_original *file, size_t length,
                  uint64_t offset)
{
    char *bytes = malloc(length + 1);
    CHECK(bytes);
    size_t count = store_read(store, file->key, bytes, length, offset);
    CHECK(count <= length && (!count || offset + count <= file->size));
    CHECK(are_bytes_of(file, bytes, count, offset));
    free(bytes);
    return count;
}

bool opens_whole(struct store *store, const struct store_original *file)
{
    struct stat status;
    int fd = store_open(store, file->key, O_CLOEXEC, &status);
    if (fd < 0) {
        return false;
    }
    char *bytes = malloc(file->size + 1);
    CHECK(bytes && (uint64_t)status.st_size == file->size);
    CHECK(read(fd, bytes, file->size + 1) == (ssize_t)file->size);
    CHECK(are_bytes_of(file, bytes, file->size, 0));
    free(bytes);
    close(fd);
    return true;
}

const char *copy_path(const struct store *store, const struct store_original *file,
                      enum copy_kind kind)
{
    static struct store_path path;
    return member_copy_path(store, file->key, kind, &path);
}

static uint64_t total;

static int count_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)path, (void)place;
    if (kind == FTW_F && status->st_nlink) {
        total += (uint64_t)status->st_blocks * 512 / status->st_nlink;
    }
    return 0;
}

uint64_t bytes_under(const char *folder)
{
    total = 0;
    nftw(folder, count_entry, 8, FTW_PHYS);
    return total;
}
