/* A piece of a line, and the key that it stands for. */
#ifndef SACACHE_TRACE_FIELD_H
#define SACACHE_TRACE_FIELD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct field {
    const char *text; /* not terminated */
    size_t length;
};

/* Returned by value, so `field_quote(field).text` lasts to the end of its statement. */
struct quotation {
    char text[64];
};

struct field field_of(const char *text);

/* Takes an item, trimmed, from the front of a list. After the last, the list's text is NULL. */
struct field field_next_item(struct field *list, char separator);

/* Without blanks or no-break spaces at its ends. */
struct field field_trim(struct field field);

/* In quotes, and shortened, for a message. */
struct quotation field_quote(struct field field);

/* Digits alone, within 64 bits. */
bool field_to_unsigned(struct field field, uint64_t *value);

/* A whole number of any length: 7, 007, -7, 7.0, 7,000, 7.0e+01, 0x7. Equals give equal keys. */
bool field_to_number_key(struct field field, uint64_t *key);

/* The same, from hexadecimal digits with or without 0x. */
bool field_to_hexadecimal_key(struct field field, uint64_t *key);
bool field_has_0x(struct field field);

/* These two take the same spellings, but only from 0 to 2^64 - 1. */
bool field_to_amount(struct field field, uint64_t *amount);
bool field_to_hexadecimal_amount(struct field field, uint64_t *amount);

/* Up to 8 bytes stand for themselves, and keep their order. Longer strings are hashed. */
uint64_t field_to_string_key(struct field field);

/* As a number if it is one, and else as a string. */
uint64_t field_to_key(struct field field);

bool field_has_control(struct field field);

/* A number, a date or a time of day: anything that could not be a column's name. */
bool field_is_figure(struct field field);

/* As a spreadsheet writes a long number that it has rounded: 4.29E+07. */
bool field_is_rounded(struct field field);

/* An IPv4 address, which may look like a number with points between its thousands. */
bool field_is_address(struct field field);

#endif
