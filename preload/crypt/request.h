/* One call of crypt, crypt_r, crypt_rn or crypt_ra. */
#ifndef SACACHE_CRYPT_REQUEST_H
#define SACACHE_CRYPT_REQUEST_H

#include "record/catalog.h"

struct request {
    enum builtin function;
    const void *caller;
    const char *phrase;
    const char *setting;
    void *area; /* the struct crypt_data */
    int area_size;
    void **area_home; /* crypt_ra's two last arguments */
    int *size_home;
};

char *request_serve(const struct request *request);

#endif
