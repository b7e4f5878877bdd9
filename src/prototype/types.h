/* The types that have a name: C's own, the standard typedefs, and those that the list declares. */
#ifndef SACACHE_PROTOTYPE_TYPES_H
#define SACACHE_PROTOTYPE_TYPES_H

#include "prototype/lexer.h"
#include "prototype/prototype.h"

/* [elements] of `pointers` pointers to `base`. */
struct type {
    struct layout base;
    bool constant;     /* of the base */
    bool tagged;       /* the base is `struct X` or its like */
    bool choice;       /* the base is an enum or a bool, so it counts nothing */
    bool byte_count;   /* the base is size_t or its like */
    char spelling[48]; /* of the base, or empty */
    uint32_t pointers;
    uint32_t elements; /* 0 unless it is an array; of all constant dimensions together */
};

struct type_name;

struct type_names {
    struct type_name *first;
    size_t count;
};

/* Tags (struct NAME) and typedefs have separate names. A later declaration hides an earlier one. */
bool types_find(const struct type_names *names, struct token name, bool tag, struct type *type);
void types_declare(struct type_names *names, struct lexer *lexer, struct token name, bool tag,
                   const struct type *type);
void types_release(struct type_names *names);

/* `unsigned`, `long`, `double` and the like. */
bool types_is_keyword(struct token word);

struct keywords {
    unsigned seen; /* a bit for each */
    unsigned longs;
    bool repeated;
};

void types_add_keyword(struct keywords *keywords, struct token word);

/* KIND_UNKNOWN if together they name no type that we support. */
struct layout types_from_keywords(struct keywords keywords);

struct layout types_scalar(enum kind kind, size_t size);

/* A field that holds an address. */
struct layout types_address(void);

/* Appends `count` fields to a struct. False if it would pass PROTOTYPE_STRUCT_MAX. */
bool types_add_field(struct layout *structure, const struct layout *field, size_t count);
void types_end_struct(struct layout *structure);

#endif
