/* Which machine this is, and which of its boots. */
#ifndef SACACHE_STORE_CONTENTS_HOST_H
#define SACACHE_STORE_CONTENTS_HOST_H

#include "store/contents/store.h"

struct host {
    uint64_t name;   /* a hash */
    uint64_t boot;   /* the same for all containers on it */
    uint64_t booted; /* seconds since 1970 */
};

struct host host_identify(void);

/* store_attach, for a test that plays another boot or machine. */
struct store *store_attach_as(const struct host *host, const char *folder,
                              const struct store_request *request, struct text *why);

#endif
