/* The layouts of C's types, and the table of declared names. */
#include "prototype/types.h"

#include <float.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>
#include <uchar.h>
#include <wchar.h>

struct type_name {
    struct type_name *next;
    struct type type;
    bool tag;
    char name[];
};

/* clang-format off */
#define STANDARD_INTEGERS(X)                                                                       \
    X(int8_t) X(int16_t) X(int32_t) X(int64_t) X(uint8_t) X(uint16_t) X(uint32_t) X(uint64_t)      \
    X(int_least8_t) X(int_least16_t) X(int_least32_t) X(int_least64_t)                             \
    X(uint_least8_t) X(uint_least16_t) X(uint_least32_t) X(uint_least64_t)                         \
    X(int_fast8_t) X(int_fast16_t) X(int_fast32_t) X(int_fast64_t)                                 \
    X(uint_fast8_t) X(uint_fast16_t) X(uint_fast32_t) X(uint_fast64_t)                             \
    X(intmax_t) X(uintmax_t) X(intptr_t) X(uintptr_t) X(size_t) X(ssize_t) X(ptrdiff_t)            \
    X(wint_t) X(char16_t) X(char32_t) X(off_t) X(off64_t) X(loff_t) X(time_t) X(clock_t)           \
    X(clockid_t) X(useconds_t) X(suseconds_t) X(pid_t) X(uid_t) X(gid_t) X(id_t) X(key_t)          \
    X(mode_t) X(dev_t) X(ino_t) X(ino64_t) X(nlink_t) X(blksize_t) X(blkcnt_t) X(socklen_t)        \
    X(sa_family_t) X(in_addr_t) X(in_port_t) X(u_char) X(u_short) X(u_int) X(u_long) X(ushort)     \
    X(uint) X(ulong) X(u_int8_t) X(u_int16_t) X(u_int32_t) X(u_int64_t)
/* clang-format on */

static const struct {
    char name[15];
    uint8_t kind;
    uint8_t size;
} standard_types[] = {{"wchar_t", KIND_WIDE_CHAR, sizeof(wchar_t)},
                      {"float_t", KIND_FLOAT, sizeof(float)},
                      {"double_t", KIND_FLOAT, sizeof(double)},
                      {"_Float32", KIND_FLOAT, sizeof(float)},
                      {"_Float64", KIND_FLOAT, sizeof(double)},
                      {"_Float128", KIND_FLOAT, 16},
                      {"float128", KIND_FLOAT, 16}, /* for __float128 */
#define X(type) {#type, (type)-1 < 1 ? KIND_SIGNED : KIND_UNSIGNED, sizeof(type)},
                      STANDARD_INTEGERS(X)
#undef X
};

/* x87's 80 bits are stored in 16 bytes. */
#define LONG_DOUBLE_BYTES (LDBL_MANT_DIG == 64 ? 10 : sizeof(long double))

static void mark_padding(struct layout *layout, size_t from, size_t to)
{
    for (size_t byte = from; byte < to; byte++) {
        layout->padding[byte / 8] |= (uint8_t)(1U << (byte % 8));
        layout->padded = true;
    }
}

static void mark_field(struct layout *layout, size_t byte)
{
    layout->fields[byte / 8] |= (uint8_t)(1U << (byte % 8));
}

struct layout types_scalar(enum kind kind, size_t size)
{
    size_t part = kind == KIND_COMPLEX || kind == KIND_LONG_COMPLEX ? size / 2 : size;
    struct layout layout = {.kind = kind, .size = (uint16_t)size, .alignment = (uint8_t)part};
    mark_field(&layout, 0);
    mark_field(&layout, size - part);
    for (size_t at = 0; kind_is_long_double(kind) && at < size; at += part) {
        mark_padding(&layout, at + LONG_DOUBLE_BYTES, at + part);
    }
    return layout;
}

struct layout types_address(void)
{
    struct layout layout = types_scalar(KIND_UNSIGNED, sizeof(void *));
    layout.address_count = 1;
    return layout;
}

/* glibc's struct tm: nine ints, tm_gmtoff and tm_zone. */
static bool find_standard_tag(struct token name, struct type *type)
{
    if (!token_is(name, "tm")) {
        return false;
    }
    struct layout fields[] = {types_scalar(KIND_SIGNED, sizeof(int)),
                              types_scalar(KIND_SIGNED, sizeof(long)), types_address()};
    *type = (struct type){.base = {.kind = KIND_STRUCT, .alignment = 1}, .tagged = true};
    types_add_field(&type->base, &fields[0], 9);
    types_add_field(&type->base, &fields[1], 1);
    types_add_field(&type->base, &fields[2], 1);
    return true;
}

static bool find_standard(struct token name, struct type *type)
{
    /* glibc's headers say __uid_t for uid_t. */
    if (name.length > 2 && strncmp(name.start, "__", 2) == 0) {
        name.start += 2;
        name.length -= 2;
    }
    for (size_t i = 0; i < sizeof standard_types / sizeof *standard_types; i++) {
        if (token_is(name, standard_types[i].name)) {
            *type =
                (struct type){.base = types_scalar(standard_types[i].kind, standard_types[i].size)};
            return true;
        }
    }
    return false;
}

bool types_find(const struct type_names *names, struct token name, bool tag, struct type *type)
{
    for (const struct type_name *known = names->first; known; known = known->next) {
        if (known->tag == tag && token_is(name, known->name)) {
            *type = known->type;
            return true;
        }
    }
    return tag ? find_standard_tag(name, type) : find_standard(name, type);
}

void types_declare(struct type_names *names, struct lexer *lexer, struct token name, bool tag,
                   const struct type *type)
{
    if (names->count == PROTOTYPE_TYPES_MAX) {
        lexer_fail(lexer, name, "is past the limit of %d types", PROTOTYPE_TYPES_MAX);
        return;
    }
    struct type_name *known = calloc(1, sizeof *known + name.length + 1);
    if (!known) {
        lexer_fail(lexer, name, "cannot be kept: out of memory");
        return;
    }
    known->next = names->first;
    known->type = *type;
    known->tag = tag;
    memcpy(known->name, name.start, name.length);
    names->first = known;
    names->count++;
}

void types_release(struct type_names *names)
{
    while (names->first) {
        struct type_name *known = names->first;
        names->first = known->next;
        free(known);
    }
    names->count = 0;
}

enum keyword {
    VOID = 1 << 0,
    BOOL = 1 << 1,
    CHAR = 1 << 2,
    SHORT = 1 << 3,
    INT = 1 << 4,
    LONG = 1 << 5,
    FLOAT = 1 << 6,
    DOUBLE = 1 << 7,
    SIGNED = 1 << 8,
    UNSIGNED = 1 << 9,
    COMPLEX = 1 << 10,
    UNSUPPORTED = 1 << 11,
};

/* In the order of the bits. */
static const char keyword_spellings[][48] = {
    "void",
    "bool _Bool",
    "char",
    "short",
    "int",
    "long",
    "float",
    "double",
    "signed __signed __signed__",
    "unsigned",
    "complex _Complex __complex__",
    "__int128 __int128_t __uint128_t _Float16",
};

static unsigned keyword_of(struct token word)
{
    for (size_t i = 0; i < sizeof keyword_spellings / sizeof *keyword_spellings; i++) {
        if (token_is_among(word, keyword_spellings[i])) {
            return 1U << i;
        }
    }
    return 0;
}

bool types_is_keyword(struct token word)
{
    return keyword_of(word) != 0;
}

void types_add_keyword(struct keywords *keywords, struct token word)
{
    unsigned keyword = keyword_of(word);
    keywords->longs += keyword == LONG;
    keywords->repeated |= keyword == LONG ? keywords->longs > 2 : (keywords->seen & keyword) != 0;
    keywords->seen |= keyword;
}

static struct layout integer_from_keywords(struct keywords keywords)
{
    unsigned sign = keywords.seen & (SIGNED | UNSIGNED);
    enum kind kind = sign == UNSIGNED ? KIND_UNSIGNED : KIND_SIGNED;
    switch (sign == (SIGNED | UNSIGNED) ? UNSUPPORTED : keywords.seen & ~sign) {
    case CHAR:
        return types_scalar(sign ? kind : KIND_CHAR, sizeof(char));
    case SHORT:
    case SHORT | INT:
        return types_scalar(kind, sizeof(short));
    case 0:
    case INT:
        return types_scalar(kind, sizeof(int));
    case LONG:
    case LONG | INT:
        return types_scalar(kind, keywords.longs == 1 ? sizeof(long) : sizeof(long long));
    default:
        return (struct layout){.kind = KIND_UNKNOWN};
    }
}

struct layout types_from_keywords(struct keywords keywords)
{
    bool too_long = keywords.longs == 2 && (keywords.seen & DOUBLE);
    switch (keywords.repeated || too_long ? UNSUPPORTED : keywords.seen) {
    case UNSUPPORTED:
        return (struct layout){.kind = KIND_UNKNOWN};
    case VOID:
        return types_scalar(KIND_VOID, 1);
    case BOOL:
        return types_scalar(KIND_UNSIGNED, sizeof(bool));
    case FLOAT:
        return types_scalar(KIND_FLOAT, sizeof(float));
    case DOUBLE:
        return types_scalar(KIND_FLOAT, sizeof(double));
    case LONG | DOUBLE:
        return types_scalar(KIND_LONG_DOUBLE, sizeof(long double));
    case COMPLEX | FLOAT:
        return types_scalar(KIND_COMPLEX, 2 * sizeof(float));
    case COMPLEX | DOUBLE:
        return types_scalar(KIND_COMPLEX, 2 * sizeof(double));
    case COMPLEX | LONG | DOUBLE:
        return types_scalar(KIND_LONG_COMPLEX, 2 * sizeof(long double));
    default:
        return integer_from_keywords(keywords);
    }
}

static void pad_to(struct layout *structure, size_t alignment)
{
    size_t size = (structure->size + alignment - 1) / alignment * alignment;
    mark_padding(structure, structure->size, size);
    structure->size = (uint16_t)size;
}

bool types_add_field(struct layout *structure, const struct layout *field, size_t count)
{
    pad_to(structure, field->alignment);
    size_t size = field->size * count;
    if (structure->size + size > PROTOTYPE_STRUCT_MAX) {
        return false;
    }
    for (size_t byte = 0; byte < size; byte++) {
        if (layout_is_padding(field, byte % field->size)) {
            mark_padding(structure, structure->size + byte, structure->size + byte + 1);
        }
        if (layout_begins_field(field, byte % field->size)) {
            mark_field(structure, structure->size + byte);
        }
    }
    structure->address_count += field->address_count * (uint32_t)count;
    structure->size = (uint16_t)(structure->size + size);
    if (field->alignment > structure->alignment) {
        structure->alignment = field->alignment;
    }
    return true;
}

void types_end_struct(struct layout *structure)
{
    pad_to(structure, structure->alignment);
}
