/* What a C prototype says about a function's calls. Nothing here knows a calling convention. */
#ifndef SACACHE_PROTOTYPE_PROTOTYPE_H
#define SACACHE_PROTOTYPE_PROTOTYPE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The limits that docs/prototypes.md states. */
enum {
    PROTOTYPE_COUNT_MAX = 512,
    PROTOTYPE_PARAMETERS_MAX = 32,
    PROTOTYPE_NAME_MAX = 1024,
    PROTOTYPE_TYPES_MAX = 1024,
    PROTOTYPE_STRUCT_MAX = 256,
    PROTOTYPE_ELEMENTS_MAX = 16 << 20,
    PROTOTYPE_FACTORS_MAX = 2,
    PROTOTYPE_NESTING_MAX = 8,
    PROTOTYPE_TEXT_MAX = 1 << 20,
};

enum kind {
    KIND_UNKNOWN, /* named, but never defined */
    KIND_VOID,
    KIND_CHAR,
    KIND_WIDE_CHAR,
    KIND_SIGNED,
    KIND_UNSIGNED,
    KIND_FLOAT,   /* float, double or _Float128 */
    KIND_COMPLEX, /* of float or double */
    KIND_LONG_DOUBLE,
    KIND_LONG_COMPLEX,
    KIND_STRUCT,
};

/* One scalar or struct in memory. */
struct layout {
    enum kind kind;
    uint16_t size;
    uint8_t alignment;
    bool padded;
    uint8_t padding[PROTOTYPE_STRUCT_MAX / 8]; /* a bit for each byte that holds no value */
};

enum role {
    ROLE_VALUE, /* a scalar, a handle, or no result */
    ROLE_STRING,
    ROLE_INPUT,
    ROLE_OUTPUT,
    ROLE_INOUT,
    ROLE_STATIC_STRING, /* this and the next are for results */
    ROLE_OWNED_STRING,
};

/* A buffer has `constant` elements, times the value of each parameter listed. */
struct extent {
    uint32_t constant;
    uint32_t factor_count;
    uint32_t factors[PROTOTYPE_FACTORS_MAX];
};

struct parameter {
    enum role role;
    struct layout layout; /* of the value, or of one element */
    struct extent extent;
};

/* Has no padding, and is zero where unused, so two can be compared as bytes. */
struct signature {
    struct parameter result;
    uint32_t parameter_count;
    struct parameter parameters[PROTOTYPE_PARAMETERS_MAX];
};

struct prototype {
    struct prototype *next;
    struct signature signature;
    char name[]; /* of the symbol */
};

static inline bool layout_is_padding(const struct layout *layout, size_t byte)
{
    return (layout->padding[byte / 8] >> (byte % 8)) & 1;
}

static inline bool kind_is_integer(enum kind kind)
{
    return kind >= KIND_CHAR && kind <= KIND_UNSIGNED;
}

static inline bool kind_is_long_double(enum kind kind)
{
    return kind == KIND_LONG_DOUBLE || kind == KIND_LONG_COMPLEX;
}

#endif
