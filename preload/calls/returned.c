#include "calls/returned.h"

#include <errno.h>
#include <stdlib.h>

/*
 * A static string is put back where the function would have left it, since callers may hold on to
 * the address. That is safe only in the library's own data: the heap may have moved on.
 */
struct place {
    uint64_t offset : 63;
    uint64_t per_thread : 1;
};

struct thread_index {
    unsigned long module;
    unsigned long offset;
};

void *__tls_get_addr(struct thread_index *index);

static char *base_of(const struct home *home, bool per_thread)
{
    return per_thread ? __tls_get_addr(&(struct thread_index){home->thread_module, 0})
                      : (char *)home->start;
}

static bool locate(const struct home *home, const char *string, struct place *place)
{
    bool per_thread = (uintptr_t)string - home->start >= home->size;
    if (per_thread && !home->thread_size) {
        return false;
    }
    uintptr_t offset = (uintptr_t)string - (uintptr_t)base_of(home, per_thread);
    *place = (struct place){offset & INT64_MAX, per_thread};
    return !per_thread || offset < home->thread_size;
}

static bool is_static(const struct binding *binding)
{
    return binding->plan->signature->result.role == ROLE_STATIC_STRING;
}

enum outcome returned_save(const struct binding *binding, const char *string, unsigned char *saved,
                           size_t *size)
{
    size_t room = *size;
    *size = 0;
    if (!string) {
        return OUTCOME_MISS;
    }
    struct place place = {0};
    size_t place_size = is_static(binding) ? sizeof place : 0;
    size_t string_size = strnlen(string, room) + 1;
    if (place_size && !locate(&binding->home, string, &place)) {
        return BYPASS_SIDE_EFFECT;
    }
    if (place_size + string_size > room) {
        return BYPASS_TOO_LARGE;
    }
    memcpy(mempcpy(saved, &place, place_size), string, string_size);
    *size = place_size + string_size;
    return OUTCOME_MISS;
}

static char *put_back(const struct home *home, const unsigned char *saved, size_t size)
{
    struct place place;
    memcpy(&place, saved, sizeof place);
    char *string = base_of(home, place.per_thread) + place.offset;
    /* A constant is still there, and could not be written. */
    if (memcmp(string, saved + sizeof place, size - sizeof place) != 0) {
        memcpy(string, saved + sizeof place, size - sizeof place);
    }
    return string;
}

static char *copy_for_caller(const unsigned char *saved, size_t size)
{
    char *string = malloc(size);
    return string ? memcpy(string, saved, size) : NULL;
}

bool returned_replay(const struct binding *binding, const unsigned char *saved, size_t size,
                     char **string)
{
    *string = NULL;
    if (size) {
        int saved_errno = errno;
        *string = is_static(binding) ? put_back(&binding->home, saved, size)
                                     : copy_for_caller(saved, size);
        errno = saved_errno;
    }
    return *string || !size;
}
