#include "names/scenarios/paths.h"

#include <pthread.h>

static struct picture finish(struct picture *picture, long result)
{
    picture->error = result == 0 ? 0 : errno;
    picture->status.st_atim = (struct timespec){0};
    return *picture;
}

struct picture picture_from_kernel(int folder, const char *path)
{
    struct picture picture = {0};
    return finish(&picture, unseen(SYS_newfstatat, folder, path, &picture.status, 0));
}

struct picture picture_from_libc(int folder, const char *path)
{
    struct picture picture = {0};
    return finish(&picture, fstatat(folder, path, &picture.status, 0));
}

bool pictures_match(struct picture left, struct picture right)
{
    return memcmp((const char *)&left, (const char *)&right, sizeof left) == 0;
}

struct picture expect_cached_at(int folder, const char *path, bool cached)
{
    struct picture picture;
    picture_from_libc(folder, path);
    CHECK_REAL_CALLS(picture = picture_from_libc(folder, path), !cached);
    CHECK(!cached || pictures_match(picture, picture_from_kernel(folder, path)));
    return picture;
}

void expect_new_picture(const char *path, struct picture before)
{
    struct picture now = picture_from_kernel(AT_FDCWD, path);
    CHECK(!pictures_match(before, now));
    CHECK(pictures_match(picture_from_libc(AT_FDCWD, path), now));
}

void grow_outside(void)
{
    CHECK(unseen(SYS_truncate, "a", picture_from_kernel(AT_FDCWD, "a").status.st_size + 1) == 0);
}

void in_thread(void *(*function)(void *), void *argument)
{
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, function, argument) == 0 &&
          pthread_join(thread, NULL) == 0);
}
