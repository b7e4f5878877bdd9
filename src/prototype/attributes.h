/* What a header puts around a declaration. Most is skipped; [[handle]] and its like are ours. */
#ifndef SACACHE_PROTOTYPE_ATTRIBUTES_H
#define SACACHE_PROTOTYPE_ATTRIBUTES_H

#include "prototype/lexer.h"

enum note {
    NOTE_NONE,
    NOTE_HANDLE,
    NOTE_OUT,
    NOTE_INOUT,
    NOTE_STATIC,
    NOTE_FREE,
    NOTE_STRING,
    NOTE_INTO,
    NOTE_SCRATCH,
    NOTE_COUNT
};

struct attributes {
    enum note note;
    struct token note_token;
    struct token target; /* the p of [[into(.p)]] */
    struct token stride; /* the step of [[stride(.step)]] */
    bool is_private;
    bool doubtful;
    struct token symbol; /* from __asm__("name"), without the quotes */
};

const char *attributes_note_name(enum note note);

/* Takes any number of attributes, storage classes and qualifiers other than const. */
void attributes_take(struct lexer *lexer, struct attributes *attributes);

bool attributes_begin_here(const struct lexer *lexer);
void attributes_take_one(struct lexer *lexer, struct attributes *attributes);

/* Whether a word is written as macros are: API_EXPORT, __wur. */
bool attributes_is_macro(struct token word);

/* Whether it is a macro around a parameter list, as in zlib's `crc32 OF((uLong crc))`. */
bool attributes_wraps_parameters(struct token word);

/* Skips a word, and its arguments if it has any. */
void attributes_skip_macro(struct lexer *lexer);

#endif
