/* BLAKE2b from libsodium, under a secret drawn at start-up, so that no key holds a password. */
#ifndef SACACHE_CRYPT_KEYED_DIGEST_H
#define SACACHE_CRYPT_KEYED_DIGEST_H

#include <stdbool.h>
#include <stddef.h>

enum {
    KEYED_DIGEST_SIZE = 32
};

/* Returns NULL, or why there can be no digests. */
const char *keyed_digest_start(void);

/* Of the strings up to a null pointer. No copy of them is made. */
void keyed_digest(unsigned char sum[KEYED_DIGEST_SIZE], const char *const *strings);

#endif
