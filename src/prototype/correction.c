/* Prints a prototype from its own tokens, changing only what a guess changes. */
#include "prototype/doubts.h"

#include <string.h>

struct writer {
    struct text *text;
    const struct function *function;
    bool marked;
};

static void add_token(struct text *text, struct token token)
{
    text_add(text, "%.*s", (int)token.length, token.start);
}

static void add_name(const struct writer *writer, const struct declared *declared)
{
    if (declared->declaration.named) {
        add_token(writer->text, declared->declaration.name);
    } else {
        text_add(writer->text, "arg%d", (int)(declared - writer->function->parameters) + 1);
    }
}

static void add_reference(const struct writer *writer, const char *before,
                          const struct declared *declared, const char *after)
{
    text_add(writer->text, "%s%s.", before,
             signature_indirections(&declared->declaration) ? "*" : "");
    add_name(writer, declared);
    text_add(writer->text, "%s", after);
}

/* Without comments, line breaks, `extern` and [[attributes]]. */
static void add_tokens(struct text *text, const char *start, const char *end)
{
    const char *last_end = NULL;
    for (struct token token = lexer_token_at(start); token.kind != TOKEN_END && token.start < end;
         token = lexer_after(token)) {
        if (token_is(token, "[") && token_is(lexer_after(token), "[")) {
            while (token.kind != TOKEN_END && !token_is(token, "]")) {
                token = lexer_after(token);
            }
            token = lexer_after(token);
        } else if (!token_is_among(token, "extern __extension__ \"C\"")) {
            text_add(text, "%s", last_end && last_end != token.start ? " " : "");
            add_token(text, token);
            last_end = token.start + token.length;
        }
    }
}

static void add_written_notes(struct text *text, const struct attributes *attributes)
{
    if (attributes->note == NOTE_INTO) {
        text_add(text, "[[into(.%.*s)]] ", (int)attributes->target.length,
                 attributes->target.start);
    } else if (attributes->note) {
        text_add(text, "[[%s]] ", attributes_note_name(attributes->note));
    }
    if (attributes->stride.length) {
        text_add(text, "[[stride(.%.*s)]] ", (int)attributes->stride.length,
                 attributes->stride.start);
    }
}

static void add_guessed_notes(const struct writer *writer, const struct guess *guess)
{
    if (guess->note == NOTE_INTO) {
        text_add(writer->text, "[[into(.");
        add_name(writer, guess->target);
        text_add(writer->text, ")]] ");
    } else if (guess->note) {
        text_add(writer->text, "[[%s]] ", attributes_note_name(guess->note));
    }
    if (guess->stride) {
        add_reference(writer, "[[stride(", guess->stride, ")]] ");
    }
}

static void add_array(const struct writer *writer, const struct declared *declared)
{
    const struct type *type = &declared->declaration.type;
    const struct guess *guess = &declared->guess;
    text_add(writer->text, "%s", type->constant ? "const " : "");
    add_tokens(writer->text, type->spelling, strchr(type->spelling, '\0'));
    text_add(writer->text, " ");
    add_name(writer, declared);
    if (guess->kind == GUESS_ONE || guess->kind == GUESS_UNKNOWN) {
        text_add(writer->text, guess->kind == GUESS_ONE ? "[1]" : "[?]");
    } else if (guess->kind == GUESS_RANGE) {
        add_reference(writer, "[", guess->length, " - ");
        add_reference(writer, "", guess->first, " + 1]");
    } else {
        add_reference(writer, "[", guess->length, guess->kind == GUESS_UP_TO ? " + 1]" : "]");
    }
}

static bool is_referred_to(const struct function *function, const struct declared *declared)
{
    for (size_t i = 0; i < function->signature.parameter_count; i++) {
        const struct guess *guess = &function->parameters[i].guess;
        if (guess->length == declared || guess->target == declared) {
            return true;
        }
    }
    return function->result.guess.target == declared;
}

static void add_declared(const struct writer *writer, const struct declared *declared)
{
    const struct declaration *declaration = &declared->declaration;
    enum guess_kind kind = declared->guess.kind;
    if (writer->marked && (declared->fault || declared->doubt)) {
        text_add(writer->text, "[[doubtful]] ");
    }
    /* A marked line must parse, so it has no [?]. */
    if (kind == GUESS_NONE || kind == GUESS_AS_WRITTEN ||
        (kind == GUESS_UNKNOWN && writer->marked)) {
        add_written_notes(writer->text, &declaration->attributes);
    } else {
        add_guessed_notes(writer, &declared->guess);
        if (kind != GUESS_NOTE) {
            add_array(writer, declared);
            return;
        }
    }
    add_tokens(writer->text, declaration->start, declaration->end);
    if (!declaration->named && is_referred_to(writer->function, declared)) {
        text_add(writer->text, " ");
        add_name(writer, declared);
    }
}

void correction_write(struct text *text, const struct function *function, bool marked)
{
    struct writer writer = {text, function, marked};
    text_add(text, "%s", function->signature.is_private ? "[[private]] " : "");
    if (function->known_line) {
        text_add(text, "%.*s;", (int)strcspn(function->known_line, ";"), function->known_line);
        return;
    }
    add_declared(&writer, &function->result);
    text_add(text, function->signature.parameter_count ? "(" : "(void");
    for (size_t i = 0; i < function->signature.parameter_count; i++) {
        text_add(text, "%s", i ? ", " : "");
        add_declared(&writer, &function->parameters[i]);
    }
    text_add(text, ")");
    struct token symbol = function->result.declaration.attributes.symbol;
    if (symbol.length) {
        text_add(text, " __asm__(\"%.*s\")", (int)symbol.length, symbol.start);
    }
    text_add(text, ";");
}

static bool has_guess(const struct function *function, enum guess_kind kind)
{
    for (size_t i = 0; i < function->signature.parameter_count; i++) {
        if (function->parameters[i].guess.kind == kind) {
            return true;
        }
    }
    return function->result.guess.kind == kind;
}

void correction_advise(struct text *text, const struct function *function)
{
    if (function->known_line) {
        text_add(text, ". Write: ");
    } else if (function->impure || has_guess(function, GUESS_NONE)) {
        return;
    } else if (has_guess(function, GUESS_UNKNOWN)) {
        text_add(text, ". Put the number of elements for each ? in: ");
    } else {
        text_add(text, ". If its manual agrees, write: ");
    }
    correction_write(text, function, false);
}
