/*
 * Splits a function list into tokens, past comments and preprocessor lines. After the first
 * mistake there are no more tokens, so a parser need only check `failed` when it is done.
 */
#ifndef SACACHE_PROTOTYPE_LEXER_H
#define SACACHE_PROTOTYPE_LEXER_H

#include "record/text.h"

enum token_kind {
    TOKEN_END,
    TOKEN_WORD,
    TOKEN_NUMBER,
    TOKEN_STRING, /* with its quotes */
    TOKEN_FILE,   /* with its @ */
    TOKEN_MARK,   /* punctuation, or any other character */
};

struct token {
    enum token_kind kind;
    bool starts_line;
    const char *start;
    size_t length;
};

struct lexer {
    const char *text;
    const char *file; /* NULL for the variable itself */
    struct token token;
    struct text *error;
    bool failed;
};

struct lexer lexer_over(const char *text, const char *file, struct text *error);

/* Moves on, and returns the token that it left. */
struct token lexer_take(struct lexer *lexer);
struct token lexer_peek(const struct lexer *lexer);

/* For looking further ahead, and for reading a text again. */
struct token lexer_after(struct token token);
struct token lexer_token_at(const char *at);

bool lexer_at(const struct lexer *lexer, const char *spelling);
bool lexer_accept(struct lexer *lexer, const char *spelling);
void lexer_expect(struct lexer *lexer, const char *spelling);

/* Skips from an opening bracket past the one that closes it. */
void lexer_skip_brackets(struct lexer *lexer);

/* Reports "PLACE: 'token' " and then the cause, unless an earlier mistake was reported. */
__attribute__((format(printf, 3, 4))) void lexer_fail(struct lexer *lexer, struct token token,
                                                      const char *format, ...);

bool token_is(struct token token, const char *spelling);
bool token_equals(struct token one, struct token other);

/* `words` are split by spaces. */
bool token_is_among(struct token token, const char *words);

#endif
