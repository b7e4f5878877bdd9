/* Parses the many spellings of a number, and hashes strings. */
#include "trace/field.h"

#include "record/ascii.h"

#define XXH_INLINE_ALL

#include <arpa/inet.h>
#include <endian.h>
#include <float.h>
#include <stdio.h>
#include <string.h>
#include <xxhash.h>

enum {
    QUOTED_MAX = 48
};

static inline bool may_be_blank(char byte)
{
    return (signed char)byte <= ' ';
}

/* The length of the blank at one end of the field, or 0. */
static size_t blank_length(struct field field, bool at_end)
{
    /* The control-Z is how DOS ends a file. */
    static const char *const blanks[] = {" ", "\r", "\t", "\f", "\x1a", "\xc2\xa0"};
    for (size_t i = 0; i < sizeof blanks / sizeof *blanks; i++) {
        size_t length = strlen(blanks[i]);
        if (length <= field.length &&
            memcmp(field.text + (at_end ? field.length - length : 0), blanks[i], length) == 0) {
            return length;
        }
    }
    return 0;
}

struct field field_trim(struct field field)
{
    for (size_t blank = 1; blank && field.length && may_be_blank(field.text[0]);) {
        blank = blank_length(field, false);
        field = (struct field){field.text + blank, field.length - blank};
    }
    for (size_t blank = 1; blank && field.length && may_be_blank(field.text[field.length - 1]);) {
        blank = blank_length(field, true);
        field.length -= blank;
    }
    return field;
}

struct field field_of(const char *text)
{
    return (struct field){text, strlen(text)};
}

struct field field_next_item(struct field *list, char separator)
{
    const char *end = memchr(list->text, separator, list->length);
    struct field item = {list->text, end ? (size_t)(end - list->text) : list->length};
    *list = end ? (struct field){end + 1, list->length - item.length - 1} : (struct field){0};
    return field_trim(item);
}

struct quotation field_quote(struct field field)
{
    char shown[QUOTED_MAX + 1] = "";
    for (size_t i = 0; i < field.length && i < QUOTED_MAX; i++) {
        shown[i] = (char)((unsigned char)field.text[i] < ' ' ? '?' : field.text[i]);
    }
    struct quotation quotation;
    snprintf(quotation.text, sizeof quotation.text, "'%s%s'", shown,
             field.length > QUOTED_MAX ? "..." : "");
    return quotation;
}

/* Takes from the front of the field the bytes that are among `these`. */
static struct field take(struct field *field, const char *these)
{
    struct field front = {field->text, 0};
    while (field->length > 0 && *field->text && strchr(these, *field->text)) {
        *field = (struct field){field->text + 1, field->length - 1};
        front.length++;
    }
    return front;
}

#define DIGITS "0123456789"

bool field_to_unsigned(struct field field, uint64_t *value)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < field.length; i++) {
        if (!ascii_is_digit(field.text[i]) || __builtin_mul_overflow(sum, 10, &sum) ||
            __builtin_add_overflow(sum, field.text[i] - '0', &sum)) {
            return false;
        }
    }
    *value = sum;
    return field.length > 0;
}

/* 1,234,567, with any one of the marks that spreadsheets put between thousands. */
static bool grouped_to_unsigned(struct field field, uint64_t *value)
{
    struct field group = take(&field, DIGITS);
    struct field mark = take(&field, ",.' \xc2\xa0\xe2\x80\xaf");
    if (group.length > 3 || !field_to_unsigned(group, value) || group.text[0] == '0' ||
        mark.length == 0) {
        return false;
    }
    for (;;) {
        uint64_t digits = 0;
        group = take(&field, DIGITS);
        if (group.length != 3 || !field_to_unsigned(group, &digits) ||
            __builtin_mul_overflow(*value, 1000, value) ||
            __builtin_add_overflow(*value, digits, value)) {
            return false;
        }
        if (field.length <= mark.length || memcmp(field.text, mark.text, mark.length) != 0) {
            return field.length == 0;
        }
        field = (struct field){field.text + mark.length, field.length - mark.length};
    }
}

/* 4.700e+03, as NumPy writes numbers: only with every digit there, and exact in a double. */
static bool scientific_to_unsigned(struct field field, uint64_t *value)
{
    struct field units = take(&field, DIGITS);
    size_t points = take(&field, ".,").length;
    struct field decimals = take(&field, DIGITS);
    uint64_t exponent = 0;
    if (units.length != 1 || points > 1 || take(&field, "eE").length != 1 ||
        take(&field, "+").length != 1 || !field_to_unsigned(field, &exponent) ||
        exponent > decimals.length || exponent > DBL_DIG) {
        return false;
    }
    *value = (uint64_t)(units.text[0] - '0');
    for (size_t i = 0; i < exponent; i++) {
        *value = 10 * *value + (uint64_t)(decimals.text[i] - '0');
    }
    struct field fraction = {decimals.text + exponent, decimals.length - exponent};
    take(&fraction, "0");
    return fraction.length == 0 && *value < UINT64_C(1) << DBL_MANT_DIG;
}

enum number {
    NO_NUMBER,
    NUMBER_EXACT,
    NUMBER_HASHED /* it is negative, or needs more than 64 bits */
};

bool field_has_0x(struct field field)
{
    return field.length > 2 && field.text[0] == '0' && (field.text[1] | 0x20) == 'x';
}

/* Of more than 16 digits, each 16 are hashed with what went before. */
static enum number parse_hexadecimal(struct field field, uint64_t *key)
{
    if (field_has_0x(field)) {
        field = (struct field){field.text + 2, field.length - 2};
    }
    if (take(&field, "0").length + field.length == 0) {
        return NO_NUMBER;
    }
    uint64_t value = 0;
    uint64_t hash = field.length;
    for (size_t i = 0; i < field.length; i++) {
        int digit = ascii_hexadecimal_digit(field.text[i]);
        if (digit < 0) {
            return NO_NUMBER;
        }
        value = value << 4 | (uint64_t)digit;
        if (field.length > 16 && (field.length - i) % 16 == 1) {
            uint64_t bytes = htole64(value);
            hash = XXH3_64bits_withSeed(&bytes, sizeof bytes, hash);
        }
    }
    *key = field.length > 16 ? hash : value;
    return field.length > 16 ? NUMBER_HASHED : NUMBER_EXACT;
}

static enum number parse_number(struct field field, uint64_t *key)
{
    if (field_has_0x(field)) {
        return parse_hexadecimal(field, key);
    }
    if (field_to_unsigned(field, key) || grouped_to_unsigned(field, key) ||
        scientific_to_unsigned(field, key)) {
        return NUMBER_EXACT;
    }
    struct field sign = take(&field, "+-");
    size_t zeros = take(&field, "0").length;
    struct field digits = take(&field, DIGITS);
    size_t points = take(&field, ".,").length;
    size_t decimals = take(&field, "0").length; /* three would be thousands */
    if (sign.length > 1 || zeros + digits.length == 0 || points > 1 || decimals > 2 ||
        field.length > 0) {
        return NO_NUMBER;
    }
    bool negative = sign.length > 0 && sign.text[0] == '-';
    *key = 0;
    if (digits.length > 0 && (negative || !field_to_unsigned(digits, key))) {
        *key = XXH3_64bits_withSeed(digits.text, digits.length, negative);
        return NUMBER_HASHED;
    }
    return NUMBER_EXACT;
}

bool field_to_number_key(struct field field, uint64_t *key)
{
    return parse_number(field, key) != NO_NUMBER;
}

bool field_to_hexadecimal_key(struct field field, uint64_t *key)
{
    return parse_hexadecimal(field, key) != NO_NUMBER;
}

bool field_to_amount(struct field field, uint64_t *amount)
{
    return parse_number(field, amount) == NUMBER_EXACT;
}

bool field_to_hexadecimal_amount(struct field field, uint64_t *amount)
{
    return parse_hexadecimal(field, amount) == NUMBER_EXACT;
}

uint64_t field_to_string_key(struct field field)
{
    if (field.length > sizeof(uint64_t)) {
        return XXH3_64bits(field.text, field.length);
    }
    uint64_t key = 0;
    for (size_t i = 0; i < field.length; i++) {
        key |= (uint64_t)(unsigned char)field.text[i] << (56 - 8 * i);
    }
    return key;
}

uint64_t field_to_key(struct field field)
{
    uint64_t key = 0;
    return field_to_number_key(field, &key) ? key : field_to_string_key(field);
}

bool field_has_control(struct field field)
{
    bool found = false;
    for (size_t i = 0; i < field.length; i++) {
        unsigned char byte = (unsigned char)field.text[i];
        found |= byte < ' ' && byte != '\t' && byte != '\n';
    }
    return found;
}

bool field_is_figure(struct field field)
{
    uint64_t key = 0;
    if (field_has_0x(field)) {
        return field_to_hexadecimal_key(field, &key);
    }
    take(&field, "+-.");
    size_t digits = take(&field, DIGITS).length;
    take(&field, DIGITS ".,':/+- TZeE\xc2\xa0\xe2\x80\xaf");
    return digits > 0 && field.length == 0;
}

bool field_is_rounded(struct field field)
{
    size_t digits = take(&field, DIGITS).length;
    take(&field, DIGITS ".,");
    return digits == 1 && take(&field, "eE").length == 1 && take(&field, "+").length == 1 &&
           take(&field, DIGITS).length > 0 && field.length == 0;
}

bool field_is_address(struct field field)
{
    char text[INET_ADDRSTRLEN] = "";
    struct in_addr address;
    return field.length < sizeof text &&
           inet_pton(AF_INET, memcpy(text, field.text, field.length), &address) == 1;
}
