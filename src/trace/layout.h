/* Where the keys of a text are. Its first rows decide, and every later row must agree. */
#ifndef SACACHE_TRACE_LAYOUT_H
#define SACACHE_TRACE_LAYOUT_H

#include "trace/reader_options.h"
#include "trace/rows.h"

#define NO_COLUMN SIZE_MAX

enum {
    KEY_COLUMNS_MAX = 8,
    VOLUME_COLUMNS_MAX = 4
};

enum key_kind {
    KEYS_TEXT,     /* but what begins with 0x is a number */
    KEYS_VERBATIM, /* text, whatever it looks like */
    KEYS_NUMBERS,
    KEYS_NUMBERS_OR_TEXT, /* hexadecimal, among which (nil) and the like are usual */
    KEYS_HEXADECIMAL,     /* with or without 0x */
};

struct key_column {
    size_t index; /* from 0 */
    enum key_kind kind;
    struct quotation name; /* empty if it has none */
};

/* A disk or the like that is no part of the key, which is worth a warning if it varies. */
struct volume_column {
    size_t index;
    struct quotation name;
};

struct text_layout {
    enum reader_format format; /* text, CSV or ARC */
    char delimiter;
    size_t width; /* with `reach`, for row_fits */
    size_t reach;
    uint64_t header_line;     /* 0 if there is none */
    uint64_t header_key;      /* of its whole text, to know it again where files were joined */
    const char *publisher;    /* whose names the columns have, for lack of a header; or NULL */
    uint64_t preamble;        /* the last line above the requests, or 0 */
    bool begins_with_figures; /* in a first column that is no key, so a word there stands out */

    struct key_column keys[KEY_COLUMNS_MAX]; /* with pages, the last is the offset */
    size_t key_count;
    struct paging paging;
    size_t size_column; /* NO_COLUMN unless it is used */
    struct volume_column volumes[VOLUME_COLUMNS_MAX];
    size_t volume_count;
};

/*
 * `hint` is the format that the file's name suggests. False, with the stream's problem set, if the
 * text could be read in more ways than one. `warnings` has room for each kind.
 */
bool layout_detect(struct text_layout *layout, const struct rows *rows,
                   const struct reader_options *options, enum reader_format hint,
                   struct message *warnings);

bool layout_is_key(const struct text_layout *layout, size_t column);

/* Whether it is one column of numbers, in which a word is no key. */
bool layout_is_list_of_numbers(const struct text_layout *layout);

/* Whether the current row is the header again. */
bool layout_repeats_header(const struct text_layout *layout, const struct rows *rows);

#endif
