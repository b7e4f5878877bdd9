/* The signs that a bare pointer is an array, and the guess at which parameter is its length. */
#include "prototype/doubts.h"

#include "record/ascii.h"

#include <string.h>

enum sign {
    SIGN_NONE,
    SIGN_UNNAMED, /* an integer that might be anything */
    SIGN_LETTER,  /* n: a length, or the order of a function */
    SIGN_LENGTH,
    SIGN_STRIDE,
    SIGN_ROW_STRIDE,
};

enum {
    NAME_SIZE = 64
};

struct name {
    char lower[NAME_SIZE];
};

/* In lower case, without the underscores and digits around it: __N1 is n. */
static struct name name_of(const struct declared *declared)
{
    struct name name = {""};
    struct token token = declared->declaration.name;
    size_t length = 0;
    for (size_t i = 0; declared->declaration.named && i < token.length && length < NAME_SIZE - 1;
         i++) {
        char letter = token.start[i];
        if (letter != '_' || length) {
            name.lower[length++] = ascii_lower(letter);
        }
    }
    while (length && strchr("_0123456789", name.lower[length - 1])) {
        name.lower[--length] = '\0';
    }
    return name;
}

/* A * at either end of a pattern stands for anything. */
static bool matches(const char *name, const char *pattern, size_t length)
{
    bool open_start = pattern[0] == '*';
    bool open_end = pattern[length - 1] == '*';
    size_t core = length - open_start - open_end;
    for (const char *at = name; *at && (open_start || at == name); at++) {
        if (strncmp(at, pattern + open_start, core) == 0 && (open_end || !at[core])) {
            return true;
        }
    }
    return false;
}

/* `patterns` are split by spaces. */
static bool is_called(const struct declared *declared, const char *patterns)
{
    struct name name = name_of(declared);
    while (*patterns) {
        size_t length = strcspn(patterns, " ");
        if (matches(name.lower, patterns, length)) {
            return true;
        }
        patterns += length + (patterns[length] == ' ');
    }
    return false;
}

static bool is_pointer(const struct declared *declared)
{
    return signature_indirections(&declared->declaration) > 0;
}

static bool is_bytes(const struct declared *declared)
{
    const struct type *type = &declared->declaration.type;
    return type->base.size == 1 && !type->choice;
}

static enum sign sign_of(const struct declared *declared)
{
    const struct type *type = &declared->declaration.type;
    if (!kind_is_integer(type->base.kind) || type->base.kind == KIND_WIDE_CHAR || type->choice ||
        type->base.kind == KIND_CHAR || type->pointers > 1 || type->elements > 1 ||
        declared->declaration.size.term_count || declared->declaration.unsized ||
        (is_pointer(declared) && is_bytes(declared))) {
        return SIGN_NONE;
    }
    if (is_called(declared, "inc incx incy incr *stride*")) {
        return SIGN_STRIDE;
    }
    if (is_called(declared, "ld lda ldb ldc ldu ldv ldx ldy ldz tda *pitch")) {
        return SIGN_ROW_STRIDE;
    }
    if (is_called(declared, "len len_* *len *length* *size* sz *count* cnt *_cnt num num_* numel* "
                            "n_* *bytes nbyte nmemb nel* nitems npts npoints nx ny nz *rows *cols "
                            "nrow ncol *columns dim *dims ndim *_dim nmax lmax kmax jmax mmax cap "
                            "capacity") ||
        (type->byte_count && !is_pointer(declared))) {
        return SIGN_LENGTH;
    }
    if (is_called(declared, "n m width height")) {
        return SIGN_LETTER;
    }
    return declared->declaration.named || is_pointer(declared) ? SIGN_NONE : SIGN_UNNAMED;
}

static bool uses_as_size(const struct parameter *parameter, size_t index)
{
    for (uint32_t i = 0; i < parameter->extent.term_count; i++) {
        const struct term *term = &parameter->extent.terms[i];
        if (memchr(term->factors, (int)index, term->factor_count)) {
            return true;
        }
    }
    return parameter->strided && parameter->stride == index;
}

/* A length that the user gave to another kind of pointer says nothing of this one. */
static bool is_length_of_another(const struct function *function, size_t length, size_t pointer)
{
    const struct parameter *parameters = function->signature.parameters;
    bool used = false;
    for (size_t i = 0; i < function->signature.parameter_count; i++) {
        if (uses_as_size(&parameters[i], length)) {
            if (parameters[i].role == ROLE_INPUT && parameters[pointer].role == ROLE_INPUT &&
                parameters[i].layout.kind == parameters[pointer].layout.kind) {
                return false;
            }
            used = true;
        }
    }
    return used;
}

/* Whether parameter `other` suggests that `index` is an array. */
static bool suggests_array(const struct function *function, size_t other, size_t index)
{
    const struct declared *pointer = &function->parameters[index];
    const struct declared *length = &function->parameters[other];
    const struct parameter *parameter = &function->signature.parameters[index];
    bool string = parameter->role == ROLE_STRING;
    if (other == index || is_length_of_another(function, other, index) ||
        (is_pointer(length) && string)) {
        return false;
    }
    switch (sign_of(length)) {
    case SIGN_NONE:
        /* Bytes beside any integer are a buffer far more often than one byte. */
        return !string && is_bytes(pointer) && !is_pointer(length) && !is_bytes(length) &&
               kind_is_integer(length->declaration.type.base.kind) && parameter->role == ROLE_INPUT;
    case SIGN_UNNAMED:
        return parameter->role == ROLE_INPUT && parameter->layout.kind != KIND_STRUCT;
    case SIGN_LETTER:
        /* Writing past one struct is seen at run time. */
        return parameter->layout.kind != KIND_STRUCT || parameter->role == ROLE_INPUT;
    default:
        return true;
    }
}

static const char *doubt_of(const struct function *function, size_t index)
{
    const struct declared *pointer = &function->parameters[index];
    const struct declaration *declaration = &pointer->declaration;
    enum note note = declaration->attributes.note;
    if (!is_pointer(pointer) || declaration->type.elements ||
        (note && note != NOTE_OUT && note != NOTE_INOUT) || declaration->by_reference ||
        sign_of(pointer) >= SIGN_LETTER) {
        return NULL;
    }
    bool string = function->signature.parameters[index].role == ROLE_STRING;
    for (size_t i = 0; i < function->signature.parameter_count; i++) {
        if (suggests_array(function, i, index)) {
            return string ? "may have a length rather than end in a NUL ([[string]] says that it "
                            "does end so)"
                          : "may be an array, since another parameter looks like a length (T p[1] "
                            "says that it is one element)";
        }
    }
    bool byte_input = is_bytes(pointer) && declaration->type.constant;
    return !string && (byte_input || is_called(pointer, "*array* *_arr arr vec vector buf buffer"))
               ? "looks like an array (T p[1] says that it is one element)"
               : NULL;
}

static bool gives_length(const struct function *function, size_t other, size_t index)
{
    enum sign sign = sign_of(&function->parameters[other]);
    return sign != SIGN_STRIDE && sign != SIGN_ROW_STRIDE && suggests_array(function, other, index);
}

/* The one just after the pointer and its stride, or else the only one. */
static const struct declared *guess_length(const struct function *function, size_t index,
                                           size_t next)
{
    const struct declared *parameters = function->parameters;
    size_t count = function->signature.parameter_count;
    if (next < count && gives_length(function, next, index) && sign_of(&parameters[next])) {
        return &parameters[next];
    }
    const struct declared *best = NULL;
    bool tied = false;
    for (size_t i = 0; i < count; i++) {
        if (gives_length(function, i, index)) {
            bool clear = sign_of(&parameters[i]) >= SIGN_LETTER;
            bool best_clear = best && sign_of(best) >= SIGN_LETTER;
            tied = best && (clear == best_clear || (tied && best_clear));
            best = best_clear && !clear ? best : &parameters[i];
        }
    }
    return tied ? NULL : best;
}

/* The elements behind a void * may be of any size, unless the length plainly counts bytes. */
static bool counts_untyped_elements(const struct function *function, size_t index,
                                    const struct guess *guess)
{
    const struct declared *pointer = &function->parameters[index];
    bool size_and_count = index + 2 < function->signature.parameter_count &&
                          sign_of(pointer + 1) == SIGN_LENGTH &&
                          sign_of(pointer + 2) == SIGN_LENGTH;
    return pointer->declaration.type.base.kind == KIND_VOID &&
           (guess->stride || size_and_count || sign_of(guess->length) == SIGN_LETTER ||
            is_called(guess->length, "nmemb nitems nel*"));
}

static bool has_stride(const struct function *function)
{
    for (size_t i = 0; i < function->signature.parameter_count; i++) {
        if (sign_of(&function->parameters[i]) == SIGN_STRIDE) {
            return true;
        }
    }
    return false;
}

static struct guess guess_array(const struct function *function, size_t index)
{
    const struct declared *pointer = &function->parameters[index];
    const struct declaration *declaration = &pointer->declaration;
    size_t count = function->signature.parameter_count;
    enum sign next = index + 1 < count ? sign_of(pointer + 1) : SIGN_NONE;
    struct guess guess = {.kind = GUESS_LENGTH, .stride = next == SIGN_STRIDE ? pointer + 1 : NULL};
    guess.length = guess_length(function, index, index + 1 + (next == SIGN_STRIDE));
    bool output = !declaration->type.constant && declaration->attributes.note != NOTE_INOUT;
    /* Keying by the old contents is never wrong, so it is left out only for a plain result. */
    if (declaration->attributes.note == NOTE_OUT) {
        guess.note = NOTE_OUT;
    } else if (!declaration->type.constant &&
               !(output && is_called(pointer, "*result* res out* *_out dest* dst* to"))) {
        guess.note = NOTE_INOUT;
    }
    /* Where the vectors have strides, a pointer without one is something else. */
    bool no_vector = !guess.stride && has_stride(function);
    if (output && !pointer->fault && next < SIGN_STRIDE &&
        (no_vector ||
         is_called(pointer, "min max mean sum norm *err error info status *index val value"))) {
        return (struct guess){.kind = GUESS_ONE};
    }
    if (!guess.length || next == SIGN_ROW_STRIDE || no_vector ||
        counts_untyped_elements(function, index, &guess)) {
        guess.kind = GUESS_UNKNOWN;
    } else if (is_called(guess.length, "nmax lmax kmax jmax mmax")) {
        bool range = guess.length > function->parameters && is_called(guess.length - 1, "*min");
        guess.first = range ? guess.length - 1 : NULL;
        guess.kind = range ? GUESS_RANGE : GUESS_UP_TO;
    }
    return guess;
}

static struct guess guess_string(const struct function *function, size_t index)
{
    struct guess guess = guess_array(function, index);
    if (guess.kind != GUESS_LENGTH || guess.length != &function->parameters[index] + 1) {
        return (struct guess){.kind = GUESS_NOTE, .note = NOTE_STRING};
    }
    guess.note = is_called(guess.length, "max*") ? NOTE_STRING : NOTE_NONE;
    return guess;
}

/* The first string or buffer with elements of this kind; one that is written, if there is one. */
static const struct declared *guess_target(const struct function *function, enum kind kind)
{
    const struct declared *found = NULL;
    for (size_t i = 0; i < function->signature.parameter_count; i++) {
        const struct declared *each = &function->parameters[i];
        const struct type *type = &each->declaration.type;
        if (function->signature.parameters[i].role >= ROLE_STRING && type->base.kind == kind &&
            signature_indirections(&each->declaration) == 1 &&
            (!found || (found->declaration.type.constant && !type->constant))) {
            found = each;
        }
    }
    return found;
}

static struct guess guess_parameter(const struct function *function, size_t index)
{
    const struct declaration *declaration = &function->parameters[index].declaration;
    enum kind kind = declaration->type.base.kind;
    if (kind == KIND_UNKNOWN) {
        return (struct guess){.kind = GUESS_NONE};
    }
    if (signature_indirections(declaration) > 1) {
        const struct declared *target = guess_target(function, KIND_CHAR);
        bool end = kind == KIND_CHAR && declaration->type.pointers == 2 && target &&
                   is_called(&function->parameters[index], "*end* *tail* rest next");
        return (struct guess){end ? GUESS_NOTE : GUESS_NONE, NOTE_INTO, .target = target};
    }
    if (function->signature.parameters[index].role == ROLE_STRING) {
        return guess_string(function, index);
    }
    return guess_array(function, index);
}

/* Neither guess can give a wrong result: a pointer that leads elsewhere is not cached. */
static struct guess guess_result(const struct function *function)
{
    const struct type *type = &function->result.declaration.type;
    bool keepable =
        type->base.kind == KIND_STRUCT || function->signature.result.role == ROLE_STATIC_STRING;
    const struct declared *target = guess_target(function, type->base.kind);
    if (type->pointers != 1 || type->base.kind == KIND_UNKNOWN || (!target && !keepable)) {
        return (struct guess){.kind = GUESS_NONE};
    }
    return (struct guess){GUESS_NOTE, target ? NOTE_INTO : NOTE_STATIC, .target = target};
}

/* A length that is read through a pointer must be part of the key. */
static void read_length_through(struct function *function, const struct declared *length)
{
    if (length && is_pointer(length) && !length->declaration.type.constant) {
        function->parameters[length - function->parameters].guess =
            (struct guess){.kind = GUESS_ONE, .note = NOTE_INOUT};
    }
}

static void apply_doubtful_mark(struct declared *declared)
{
    if (declared->declaration.attributes.doubtful) {
        declared->doubt = declared->fault ? declared->fault : "is still marked [[doubtful]]";
        declared->fault = NULL;
    }
}

void doubts_find(struct function *function)
{
    size_t count = function->signature.parameter_count;
    for (size_t i = 0; i < count; i++) {
        struct declared *each = &function->parameters[i];
        each->doubt = each->fault ? NULL : doubt_of(function, i);
        each->guess = each->fault || each->doubt ? guess_parameter(function, i)
                                                 : (struct guess){.kind = GUESS_AS_WRITTEN};
        apply_doubtful_mark(each);
    }
    for (size_t i = 0; i < count; i++) {
        read_length_through(function, function->parameters[i].guess.length);
        read_length_through(function, function->parameters[i].guess.stride);
    }
    function->result.guess =
        function->result.fault ? guess_result(function) : (struct guess){.kind = GUESS_AS_WRITTEN};
    apply_doubtful_mark(&function->result);
}

const struct declared *doubts_first(const struct function *function)
{
    const struct declared *first = &function->result;
    for (size_t i = 0; i < function->signature.parameter_count && !first->fault; i++) {
        const struct declared *each = &function->parameters[i];
        first = each->fault || (each->doubt && !first->doubt) ? each : first;
    }
    return first->fault || first->doubt ? first : NULL;
}
