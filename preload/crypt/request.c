/* Remembers a password's hash under a keyed digest, and puts it back where the library would. */
#include "crypt/request.h"

#include "admission/admission.h"
#include "admission/doorkeeper.h"
#include "crypt/keyed_digest.h"
#include "runtime/digest.h"
#include "runtime/memo.h"
#include "runtime/module.h"
#include "runtime/say.h"
#include "runtime/symbols.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    HASH_SIZE_MAX = 384,     /* libxcrypt's CRYPT_OUTPUT_SIZE */
    AREA_SIZE_MAX = 1 << 18, /* more than any struct crypt_data */
};

struct key {
    uint32_t space;
    int32_t area_size; /* 0 if the function is not told it, or has to allocate */
    const void *real;
    unsigned char sum[KEYED_DIGEST_SIZE];
};

struct entry {
    int64_t offset;    /* of the hash in the area; for crypt, from the library's base */
    int32_t area_size; /* as crypt_ra left it */
    char hash[HASH_SIZE_MAX];
};

static struct admission account = ADMISSION(100000, 1000, 1000, 100, 0);

static void *find_from_caller(const struct request *request, const char *name)
{
    Dl_info caller;
    void *library =
        dladdr(request->caller, &caller) ? dlopen(caller.dli_fname, RTLD_LAZY | RTLD_NOLOAD) : NULL;
    void *real = library ? dlsym(library, name) : NULL;
    if (library) {
        dlclose(library);
    }
    return real;
}

static bool is_own(const void *address)
{
    Dl_info own;
    Dl_info other;
    return dladdr((void *)request_serve, &own) && dladdr(address, &other) &&
           own.dli_fbase == other.dli_fbase;
}

/*
 * As the dynamic linker would: the global scope, and then the caller's own. It is looked up for
 * each call, since PAM loads libcrypt privately, and unloads it again.
 */
static void *find_real(const struct request *request)
{
    const char *name = catalog_name(request->function);
    void *real = dlsym(RTLD_NEXT, name);
    if (real) {
        return real;
    }
    real = find_from_caller(request, name);
    dlerror();
    /* A tail call hides the caller. */
    const struct link_map *own = symbols_own_object();
    return real && !is_own(real) ? real : symbols_search(own ? own->l_next : NULL, name);
}

/* All four take their arguments in the same registers, and ignore those that they lack. */
static char *call_real(const struct request *request, void *real)
{
    bool allocates = request->function == BUILTIN_crypt_ra;
    return ((char *(*)(const char *, const char *, void *, intptr_t))real)(
        request->phrase, request->setting, allocates ? request->area_home : request->area,
        allocates ? (intptr_t)request->size_home : request->area_size);
}

static bool is_complete(const struct request *request)
{
    bool has_area = request->function == BUILTIN_crypt || request->area ||
                    (request->area_home && request->size_home);
    return request->phrase && request->setting && has_area;
}

static int area_size_of(const struct request *request)
{
    return request->area_home && *request->area_home ? *request->size_home : request->area_size;
}

static char *base_of(const struct request *request, const Dl_info *library)
{
    if (request->function == BUILTIN_crypt) {
        return library->dli_fbase;
    }
    return request->area_home ? *request->area_home : request->area;
}

/* The library may write its output before it has read an argument that lies there. */
static bool overlaps_arguments(const struct request *request, const char *output)
{
    return (uintptr_t)request->phrase - (uintptr_t)output < HASH_SIZE_MAX ||
           (uintptr_t)request->setting - (uintptr_t)output < HASH_SIZE_MAX;
}

/* Returns NULL, having changed nothing, if only the real call will do. */
static char *replay(const struct request *request, const Dl_info *library,
                    const struct entry *entry)
{
    if (request->area_home && area_size_of(request) != entry->area_size) {
        void *area = *request->area_home ? NULL : calloc(1, (size_t)entry->area_size);
        if (!area) {
            return NULL;
        }
        *request->area_home = area;
        *request->size_home = entry->area_size;
    }
    return memcpy(base_of(request, library) + entry->offset, entry->hash, strlen(entry->hash) + 1);
}

/* Returns OUTCOME_MISS, or the reason not to store it. */
static enum outcome describe(const struct request *request, const Dl_info *library,
                             const char *hash, struct entry *entry)
{
    if (!hash || hash[0] == '*') {
        return BYPASS_FAILED;
    }
    Dl_info holder;
    uintptr_t offset = (uintptr_t)hash - (uintptr_t)base_of(request, library);
    bool placed = request->function == BUILTIN_crypt
                      ? dladdr(hash, &holder) && holder.dli_fbase == library->dli_fbase
                      : offset < AREA_SIZE_MAX;
    if (!placed || overlaps_arguments(request, hash)) {
        return BYPASS_SIDE_EFFECT;
    }
    if (strlen(hash) >= sizeof entry->hash) {
        return BYPASS_TOO_LARGE;
    }
    *entry = (struct entry){.offset = (int64_t)offset, .area_size = area_size_of(request)};
    memcpy(entry->hash, hash, strlen(hash));
    return OUTCOME_MISS;
}

static size_t size_of(const struct entry *entry)
{
    return offsetof(struct entry, hash) + strlen(entry->hash) + 1;
}

static char *call_and_store(const struct request *request, void *real, const Dl_info *library,
                            const struct key *key)
{
    struct memo_function *function = &memo_builtins[request->function];
    struct stopwatch stopwatch = admission_start(&account, COST_REAL);
    char *hash = call_real(request, real);
    admission_stop(&account, COST_REAL, stopwatch);
    struct entry entry = {0};
    enum outcome outcome = describe(request, library, hash, &entry);
    if (outcome == OUTCOME_MISS && !admission_speculates(&account, 1) &&
        !admission_admits(&account, 1, doorkeeper_note(digest(key, sizeof *key, 0)))) {
        outcome = BYPASS_ONE_PASS;
    }
    memo_remember(function, outcome, key, sizeof *key, &entry, size_of(&entry));
    return hash;
}

static char *serve(const struct request *request, void *real, const Dl_info *library)
{
    struct memo_function *function = &memo_builtins[request->function];
    struct stopwatch stopwatch = admission_start(&account, COST_HIT);
    struct key key = {.space = request->function, .area_size = area_size_of(request), .real = real};
    keyed_digest(key.sum,
                 (const char *[]){library->dli_fname, request->setting, request->phrase, NULL});
    if (admission_mode(&account) == ADMISSION_BYPASSING &&
        !admission_samples((uint32_t)digest(&key, sizeof key, 0))) {
        memo_count(function, BYPASS_UNPROFITABLE);
        return call_real(request, real);
    }
    struct entry entry;
    struct excerpt whole = {&entry, 0, sizeof entry};
    size_t size = 0;
    bool hit = admission_may_hit(&account) && memo_get(function, &key, sizeof key, &whole, &size) &&
               size <= sizeof entry &&
               !overlaps_arguments(request, (const char *)((uintptr_t)base_of(request, library) +
                                                           (uintptr_t)entry.offset));
    bool verifying = hit && memo_should_verify();
    int saved_errno = errno;
    char *hash = hit && !verifying ? replay(request, library, &entry) : NULL;
    errno = saved_errno;
    if (hash || verifying) {
        admission_note_hits(&account, 1, stopwatch);
        hash = hash ? hash : call_real(request, real);
        if (hash && hash[0] != '*' && strcmp(hash, entry.hash) != 0) {
            memo_mismatch(function);
        }
        memo_count(function, OUTCOME_HIT);
        return hash;
    }
    admission_note_miss(&account, stopwatch);
    return call_and_store(request, real, library, &key);
}

static const char *unavailable; /* why the group is off though selected */

char *request_serve(const struct request *request)
{
    struct memo_function *function = &memo_builtins[request->function];
    int saved_errno = errno;
    void *real = find_real(request);
    errno = real ? saved_errno : ENOSYS;
    if (!real) {
        return NULL;
    }
    if (unavailable || !memo_active(function)) {
        return call_real(request, real);
    }
    Dl_info library;
    if (!is_complete(request) || !dladdr(real, &library)) {
        memo_count(function, BYPASS_ARGUMENTS);
        return call_real(request, real);
    }
    return serve(request, real, &library);
}

AT_START static void start(void)
{
    if (!memo_has_group(GROUP_CRYPT)) {
        return;
    }
#define X(group, name) MEMO_BUILTIN(name)->untraced = MEMO_BUILTIN(name)->unshared = true;
    CATALOG_CRYPT(X)
#undef X
    unavailable = keyed_digest_start();
    if (unavailable) {
        say("SACACHE_FUNCTIONS: the group crypt runs uncached: %s", unavailable);
    }
}

MODULE(crypt) = {.start = start};
