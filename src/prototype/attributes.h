/* What a header puts around a declaration. Most of it is skipped; [[handle]] and its like are ours.
 */
#ifndef SACACHE_PROTOTYPE_ATTRIBUTES_H
#define SACACHE_PROTOTYPE_ATTRIBUTES_H

#include "prototype/lexer.h"

enum note {
    NOTE_NONE,
    NOTE_HANDLE,
    NOTE_INOUT,
    NOTE_STATIC,
    NOTE_FREE,
};

struct attributes {
    enum note note;
    struct token note_place;
    struct token symbol; /* from __asm__("name"), without the quotes */
};

/* Takes any number of attributes, storage classes and qualifiers other than const. */
void attributes_take(struct lexer *lexer, struct attributes *attributes);

bool attributes_begin_here(const struct lexer *lexer);
void attributes_take_one(struct lexer *lexer, struct attributes *attributes);

/* Whether a word is written as macros are: API_EXPORT, __wur. */
bool attributes_is_macro(struct token word);

/* Skips a word, and its arguments if it has any. */
void attributes_skip_macro(struct lexer *lexer);

#endif
