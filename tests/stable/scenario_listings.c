/* A listing from the cache gives the kernel's entries, in the kernel's order. */
#include "stable/scenario.h"

#include <dirent.h>
#include <glob.h>

#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

enum {
    MANY = 302 /* in s/many, with the dots */
};

static struct dirent64 expected[MANY + 1];

static int list_past_the_library(const char *path)
{
    static char bytes[100000] __attribute__((aligned(8)));
    long fd = RAW(openat, AT_FDCWD, path, O_RDONLY);
    int count = 0;
    for (long size; (size = RAW(getdents64, fd, bytes, sizeof bytes)) > 0;) {
        for (long at = 0; at < size; at += expected[count++].d_reclen) {
            memcpy(&expected[count], bytes + at, ((struct dirent64 *)(bytes + at))->d_reclen);
        }
    }
    RAW(close, fd);
    return count;
}

static bool is_entry(const struct dirent *entry, int index)
{
    const struct dirent64 *real = &expected[index];
    return entry && strcmp(entry->d_name, real->d_name) == 0 && entry->d_ino == real->d_ino &&
           entry->d_type == real->d_type && entry->d_off == real->d_off;
}

static void check_rest(DIR *directory, int from, int count)
{
    for (int i = from; i < count; i++) {
        CHECK(is_entry(readdir(directory), i));
    }
    errno = EDOM;
    CHECK(!readdir(directory) && errno == EDOM);
}

/* Opens it for the second time, and checks that the library had no need of the folder. */
static DIR *open_listing(const char *path)
{
    int count = list_past_the_library(path);
    DIR *directory = opendir(path);
    check_rest(directory, 0, count);
    int fd = dirfd(directory);
    CHECK(closedir(directory) == 0);
    directory = opendir(path);
    CHECK(directory && is_copy(fd) == cached);
    return directory;
}

SCENARIO(telling_and_seeking)
{
    long positions[MANY];
    DIR *directory = open_listing("s/many");
    for (int i = 0; i < MANY; i++) {
        positions[i] = telldir(directory);
        CHECK(is_entry(readdir(directory), i));
    }
    for (int i = MANY - 1; i >= 0; i -= 43) {
        seekdir(directory, positions[i]);
        check_rest(directory, i, MANY);
    }
    rewinddir(directory);
    struct dirent room;
    struct dirent *entry = NULL;
    CHECK(readdir_r(directory, &room, &entry) == 0 && entry == &room && is_entry(entry, 0));
    check_rest(directory, 1, MANY);

    other_member("touch s/many/new");
    rewinddir(directory);
    CHECK(list_past_the_library("s/many") == MANY + 1);
    check_rest(directory, 0, MANY + 1);
}

SCENARIO(a_listing_cut_short_is_not_kept)
{
    DIR *directory = opendir("s/many");
    CHECK(readdir(directory) && readdir(directory));
    long position = telldir(directory);
    CHECK(readdir(directory) != NULL);
    seekdir(directory, position);
    check_rest(directory, 2, list_past_the_library("s/many"));
    closedir(directory);
    check_rest(open_listing("s/many"), 0, MANY);
}

SCENARIO(descriptors_of_listings)
{
    struct stat status;
    DIR *directory = open_listing("s/many");
    CHECK(is_entry(readdir(directory), 0));
    int fd = dirfd(directory);
    CHECK(fstat(fd, &status) == 0 && S_ISDIR(status.st_mode) && fcntl(fd, F_GETFD) == FD_CLOEXEC);
    CHECK(fstatat(fd, "17", &status, 0) == 0);
    check_rest(directory, 1, MANY);
    CHECK(closedir(directory) == 0);
    FAILS(fcntl(fd, F_GETFD), EBADF);

    write_outside("s/many/unseen", "");
    directory = fdopendir(open("s/many", O_RDONLY));
    check_rest(directory, 0, cached ? MANY : list_past_the_library("s/many"));
    CHECK(!opendir("s/a") && errno == ENOTDIR && !opendir("s/no") && errno == ENOENT);
}

static int ends_in_seven(const struct dirent *entry)
{
    return entry->d_name[strlen(entry->d_name) - 1] == '7';
}

SCENARIO(scandir_and_glob)
{
    struct dirent **entries;
    glob_t found;
    closedir(open_listing("s/many"));
    CHECK(scandir("s/many", &entries, NULL, NULL) == MANY);
    for (int i = 0; i < MANY; i++) {
        CHECK(is_entry(entries[i], i));
        free(entries[i]);
    }
    free(entries);
    CHECK(glob("s/many/*", GLOB_NOSORT, NULL, &found) == 0 && found.gl_pathc == MANY - 2);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        puts(found.gl_pathv[i]);
    }
    CHECK(!(found.gl_flags & GLOB_ALTDIRFUNC));
    CHECK(glob("s/[tb]*", GLOB_MARK, NULL, &found) == 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        puts(found.gl_pathv[i]);
    }

    write_outside("s/many/unseen7", "");
    int count = scandirat(open("s", O_PATH), "many", &entries, ends_in_seven, alphasort);
    CHECK(count == 31 - cached && strcmp(entries[0]->d_name, "107") == 0);
    CHECK(glob("s/m*y/*7", 0, NULL, &found) == 0 && (int)found.gl_pathc == count);
    FAILS(scandir("s/no", &entries, NULL, NULL), ENOENT);
}

SCENARIO(a_listing_answers_for_missing_names)
{
    closedir(open_listing("s/d"));
    write_outside("s/d/unseen", "");
    write_outside("s/d/.hidden", "");
    write_outside("s/d/B", "");
    CHECK((access("s/d/unseen", F_OK) != 0) == cached);
    CHECK(access("s/d/.hidden", F_OK) == 0 && access("s/d/B", F_OK) == 0);
    FAILS(access("s/d/new", F_OK), ENOENT);
    other_member("touch s/d/new s/d/newer");
    CHECK(access("s/d/new", F_OK) == 0 && access("s/d/newer", F_OK) == 0);
}
