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
    PROTOTYPE_TERMS_MAX = 4,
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
    uint8_t fields[PROTOTYPE_STRUCT_MAX / 8];  /* a bit for each byte at which a scalar begins */
    uint32_t address_count;                    /* of the fields that are handles */
};

enum role {
    ROLE_VALUE,  /* a scalar, or no result */
    ROLE_HANDLE, /* an address. The layout is of what lies there, if that is known */
    ROLE_INTO,   /* a result, or an output, that points into the parameter `target` */
    ROLE_STRING,
    ROLE_INPUT,
    ROLE_OUTPUT,
    ROLE_STRING_OUTPUT,
    ROLE_INOUT,
    ROLE_SCRATCH,       /* a work area, whose contents matter neither before nor after */
    ROLE_STATIC_STRING, /* this and the rest are for results */
    ROLE_OWNED_STRING,
    ROLE_STATIC_STRUCT,
};

/* `coefficient` times each parameter listed, or times the integer that it points to. */
struct term {
    int32_t coefficient;
    uint16_t factor_count;
    uint8_t factors[PROTOTYPE_FACTORS_MAX];
};

/* A buffer has `constant` elements, times the sum of the terms if it has any. 0 is no bound. */
struct extent {
    uint32_t constant;
    uint32_t term_count;
    struct term terms[PROTOTYPE_TERMS_MAX];
};

struct parameter {
    enum role role;
    struct layout layout; /* of the value, or of one element */
    struct extent extent;
    bool constant; /* of what a handle points to */
    bool bare;     /* one element is only assumed */
    bool whole;    /* [[out]]: every call writes all of it */
    bool strided;
    uint8_t stride; /* the parameter that gives the step between elements */
    uint8_t target;
    uint8_t unused[2];
};

/* Has no padding, and is zero where unused, so two can be compared as bytes. */
struct signature {
    struct parameter result;
    uint16_t is_private; /* [[private]] */
    uint16_t parameter_count;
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

static inline bool layout_begins_field(const struct layout *layout, size_t byte)
{
    return (layout->fields[byte / 8] >> (byte % 8)) & 1;
}

static inline bool extent_is_one(const struct extent *extent)
{
    return extent->constant == 1 && !extent->term_count;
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
