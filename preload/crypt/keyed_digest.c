/* Loads libsodium privately, and keeps the secret on a page that core dumps leave out. */
#include "crypt/keyed_digest.h"

#include "runtime/real.h"

#include <dlfcn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/random.h>

#ifdef HAVE_SODIUM_H
#include <sodium.h>

static __typeof__(crypto_generichash) *blake2b;
static unsigned char *secret;

/*
 * RTLD_LOCAL keeps its names from the host. sodium_init is left to the host too, if it uses the
 * library: all it would do for this function is to choose faster code.
 */
static bool load_library(void)
{
    void *library = dlopen("libsodium.so.23", RTLD_NOW | RTLD_LOCAL);
    library = library ? library : dlopen("libsodium.so.26", RTLD_NOW | RTLD_LOCAL);
    blake2b = library ? dlsym(library, "crypto_generichash") : NULL;
    dlerror();
    return blake2b != NULL;
}

const char *keyed_digest_start(void)
{
    if (!load_library()) {
        return "libsodium cannot be loaded (Debian package libsodium23)";
    }
    secret =
        mmap(NULL, KEYED_DIGEST_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (secret == MAP_FAILED || KERNEL(madvise, secret, KEYED_DIGEST_SIZE, MADV_DONTDUMP) != 0) {
        return "there is no memory for its secret";
    }
    return KERNEL(getrandom, secret, KEYED_DIGEST_SIZE, GRND_NONBLOCK) == KEYED_DIGEST_SIZE
               ? NULL
               : "the kernel gives no random bytes for its secret";
}

/* libsodium leaves the last block that it hashed in its frames. */
__attribute__((noinline)) static void erase_stack(void)
{
    unsigned char frames[4096];
    explicit_bzero(frames, sizeof frames);
}

/* Each digest is the key of the next, so the strings cannot run together. */
void keyed_digest(unsigned char sum[KEYED_DIGEST_SIZE], const char *const *strings)
{
    unsigned char link[KEYED_DIGEST_SIZE];
    for (const unsigned char *key = secret; *strings; strings++, key = link) {
        blake2b(sum, KEYED_DIGEST_SIZE, (const unsigned char *)*strings, strlen(*strings), key,
                KEYED_DIGEST_SIZE);
        memcpy(link, sum, sizeof link);
    }
    erase_stack();
    explicit_bzero(link, sizeof link);
}

#else

const char *keyed_digest_start(void)
{
    return "this library was built without libsodium (Debian package libsodium-dev)";
}

/* The group is never on, so nothing calls this. */
void keyed_digest(unsigned char sum[KEYED_DIGEST_SIZE], const char *const *strings)
{
    (void)strings;
    memset(sum, 0, KEYED_DIGEST_SIZE);
}

#endif
