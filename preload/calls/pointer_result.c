/* Saves and replays each kind of returned pointer. */
#include "calls/pointer_result.h"

#include "calls/memory.h"
#include "calls/verification.h"
#include "runtime/digest.h"

#include <errno.h>
#include <stdlib.h>

/*
 * A static result is put back where the function would have left it, since callers may hold on to
 * the address. That is safe only in the library's own data: the heap may have moved on.
 */
struct static_location {
    uint64_t offset : 63;
    uint64_t per_thread : 1;
};

struct thread_index {
    unsigned long module;
    unsigned long offset;
};

void *__tls_get_addr(struct thread_index *index);

static char *base_of(const struct static_data *data, bool per_thread)
{
    return per_thread ? __tls_get_addr(&(struct thread_index){data->thread_module, 0})
                      : (char *)data->start;
}

static bool locate(const struct static_data *data, const char *pointer,
                   struct static_location *location)
{
    bool per_thread = (uintptr_t)pointer - data->start >= data->size;
    if (per_thread && !data->thread_size) {
        return false;
    }
    uintptr_t offset = (uintptr_t)pointer - (uintptr_t)base_of(data, per_thread);
    *location = (struct static_location){offset & INT64_MAX, per_thread};
    return !per_thread || offset < data->thread_size;
}

/* A handle, and what lay behind it when it was returned. */
struct handle {
    const char *address;
    uint64_t size;
    uint64_t digest;
};

/* What is saved: a few words that say where the result is, and then its bytes if need be. */
struct parts {
    union {
        struct static_location location;
        uint64_t offset;
        struct handle handle;
    } where;
    size_t where_size;
    size_t byte_count;
};

static const struct parameter *result_of(const struct binding *binding)
{
    return &binding->plan->signature->result;
}

bool pointer_result_is_static(const struct binding *binding, const char *pointer)
{
    struct static_location location;
    return locate(&binding->static_data, pointer, &location);
}

static enum outcome describe_handle(const struct binding *binding, const struct contents *contents,
                                    const char *pointer, struct parts *parts)
{
    if (contents_hold(contents, pointer)) {
        verification_stop(binding->plan,
                          "returned a [[handle]] that points into an argument: write [[into(.p)]]");
        return BYPASS_MISMATCH;
    }
    size_t size = memory_object_size(pointer, &result_of(binding)->layout, MEMORY_GUESS_SHORT);
    if (size && result_of(binding)->layout.kind == KIND_CHAR) {
        size = memory_string_size(pointer, MEMORY_OBJECT_MAX);
        size = size == SIZE_MAX ? 0 : size;
    }
    parts->where.handle = (struct handle){pointer, size, digest(pointer, size, 0)};
    parts->where_size = sizeof parts->where.handle;
    return OUTCOME_MISS;
}

static enum outcome describe_offset(const struct binding *binding, const struct contents *contents,
                                    const char *pointer, size_t room, struct parts *parts)
{
    const struct span *target = contents_target(contents, result_of(binding));
    parts->where.offset = (uintptr_t)pointer - (uintptr_t)target->bytes;
    parts->where_size = sizeof parts->where.offset;
    if (!span_holds(target, pointer)) {
        return BYPASS_SIDE_EFFECT;
    }
    parts->byte_count = target->parameter->role == ROLE_SCRATCH ? strnlen(pointer, room) + 1 : 0;
    return OUTCOME_MISS;
}

static enum outcome describe(const struct binding *binding, const struct contents *contents,
                             const char *pointer, size_t room, struct parts *parts)
{
    const struct parameter *result = result_of(binding);
    if (result->role == ROLE_HANDLE) {
        return describe_handle(binding, contents, pointer, parts);
    }
    if (result->role == ROLE_INTO) {
        return describe_offset(binding, contents, pointer, room, parts);
    }
    if (result->role != ROLE_OWNED_STRING) {
        parts->where_size = sizeof parts->where.location;
        if (!locate(&binding->static_data, pointer, &parts->where.location) ||
            contents_hold(contents, pointer)) {
            return BYPASS_SIDE_EFFECT;
        }
    }
    parts->byte_count =
        result->role == ROLE_STATIC_STRUCT ? result->layout.size : strnlen(pointer, room) + 1;
    return OUTCOME_MISS;
}

/* Padding is saved as zeros, so that it never fails a verification. */
static bool is_padding(const struct parameter *result, size_t byte)
{
    return result->role == ROLE_STATIC_STRUCT && layout_is_padding(&result->layout, byte);
}

enum outcome pointer_result_save(const struct binding *binding, const struct contents *contents,
                                 const char *pointer, unsigned char *saved, size_t *size)
{
    size_t room = *size;
    *size = 0;
    struct parts parts = {0};
    enum outcome outcome =
        pointer ? describe(binding, contents, pointer, room, &parts) : OUTCOME_MISS;
    if (!pointer || outcome != OUTCOME_MISS) {
        return outcome;
    }
    if (parts.where_size + parts.byte_count > room) {
        return BYPASS_TOO_LARGE;
    }
    unsigned char *bytes = mempcpy(saved, &parts.where, parts.where_size);
    for (size_t i = 0; i < parts.byte_count; i++) {
        bytes[i] = is_padding(result_of(binding), i) ? 0 : (unsigned char)pointer[i];
    }
    *size = parts.where_size + parts.byte_count;
    return OUTCOME_MISS;
}

static char *put_back(const struct binding *binding, const unsigned char *saved, size_t size)
{
    struct static_location location;
    memcpy(&location, saved, sizeof location);
    unsigned char *home =
        (unsigned char *)base_of(&binding->static_data, location.per_thread) + location.offset;
    const unsigned char *bytes = saved + sizeof location;
    size -= sizeof location;
    /* A constant is still there, and could not be written. */
    for (size_t i = memcmp(home, bytes, size) == 0 ? size : 0; i < size; i++) {
        if (home[i] != bytes[i] && !is_padding(result_of(binding), i)) {
            home[i] = bytes[i];
        }
    }
    return (char *)home;
}

static char *point_into(const struct span *target, const unsigned char *saved, size_t size)
{
    uint64_t offset;
    memcpy(&offset, saved, sizeof offset);
    return memcpy(target->bytes + offset, saved + sizeof offset, size - sizeof offset);
}

static char *copy_for_caller(const unsigned char *saved, size_t size)
{
    char *string = malloc(size);
    return string ? memcpy(string, saved, size) : NULL;
}

bool pointer_result_is_current(const struct binding *binding, const unsigned char *saved,
                               size_t size)
{
    struct handle handle;
    if (result_of(binding)->role != ROLE_HANDLE || !size) {
        return true;
    }
    memcpy(&handle, saved, sizeof handle);
    bool readable =
        (uintptr_t)handle.address - binding->static_data.start < binding->static_data.size ||
        memory_readable(handle.address, handle.size) == handle.size;
    return readable && digest(handle.address, handle.size, 0) == handle.digest;
}

bool pointer_result_replay(const struct binding *binding, const struct contents *contents,
                           const unsigned char *saved, size_t size, char **pointer)
{
    *pointer = NULL;
    if (!size) {
        return true;
    }
    int saved_errno = errno;
    switch (result_of(binding)->role) {
    case ROLE_HANDLE:
        memcpy(pointer, saved + offsetof(struct handle, address), sizeof *pointer);
        break;
    case ROLE_INTO:
        *pointer = point_into(contents_target(contents, result_of(binding)), saved, size);
        break;
    case ROLE_OWNED_STRING:
        *pointer = copy_for_caller(saved, size);
        break;
    default:
        *pointer = put_back(binding, saved, size);
    }
    errno = saved_errno;
    return *pointer != NULL;
}
