/* The functions that can be cached by name alone, and their groups. */
#ifndef SACACHE_RECORD_CATALOG_H
#define SACACHE_RECORD_CATALOG_H

#include "record/catalog_math.h"
#include "record/catalog_names.h"

#include <stdbool.h>

enum catalog_group {
    GROUP_READ,
    GROUP_STAT,
    GROUP_USERS,
    GROUP_HOSTS,
    GROUP_MATH,
    GROUP_CRYPT,
    GROUP_COUNT
};

/* A name stands for its 64-bit and fortified spellings too, and `fread` for all of stdio. */
#define CATALOG_READ(X)                                                                            \
    X(READ, read) X(READ, pread) X(READ, readv) X(READ, preadv) X(READ, preadv2) X(READ, fread)

#define CATALOG_CRYPT(X) X(CRYPT, crypt) X(CRYPT, crypt_r) X(CRYPT, crypt_rn) X(CRYPT, crypt_ra)

#define CATALOG(X) CATALOG_READ(X) CATALOG_NAMES(X) CATALOG_MATH(X) CATALOG_CRYPT(X)

enum builtin {
#define X(group, name) BUILTIN_##name,
    CATALOG(X)
#undef X
    BUILTIN_COUNT
};

const char *catalog_name(enum builtin function);
enum catalog_group catalog_group(enum builtin function);
const char *catalog_group_name(enum catalog_group group);

/* False if a library that the group needs was absent from the build. */
bool catalog_group_is_built(enum catalog_group group);

#endif
