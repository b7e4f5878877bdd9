/* Parsing numbers, units and keywords. */
#include "record/quantity.h"

#include "record/ascii.h"

#include <stddef.h>

typedef unsigned __int128 wide;

struct unit {
    const char *name; /* NULL ends a list */
    uint64_t scale;
};

static const char *skip_spaces(const char *text)
{
    while (*text == ' ' || (*text >= '\t' && *text <= '\r')) {
        text++;
    }
    return text;
}

/* What follows `word` at the start of `text`, or NULL if it is not there. */
static const char *after_word(const char *text, const char *word)
{
    for (text = skip_spaces(text); *word; text++, word++) {
        if (ascii_lower(*text) != *word) {
            return NULL;
        }
    }
    return text;
}

bool quantity_is_blank(const char *text)
{
    return *skip_spaces(text) == '\0';
}

bool quantity_is_word(const char *text, const char *word)
{
    const char *rest = after_word(text, word);
    return rest && quantity_is_blank(rest);
}

/* Reads digits with an optional fraction, and returns what follows, or NULL. */
static const char *scan_decimal(const char *text, uint64_t *whole, uint64_t *billionths)
{
    text = skip_spaces(text);
    if (!ascii_is_digit(text[0]) && !(text[0] == '.' && ascii_is_digit(text[1]))) {
        return NULL;
    }
    *whole = *billionths = 0;
    for (; ascii_is_digit(*text); text++) {
        if (__builtin_mul_overflow(*whole, 10, whole) ||
            __builtin_add_overflow(*whole, *text - '0', whole)) {
            return NULL;
        }
    }
    if (*text == '.') {
        text++;
        for (uint64_t place = QUANTITY_ONE / 10; ascii_is_digit(*text) && place;
             text++, place /= 10) {
            *billionths += (uint64_t)(*text - '0') * place;
        }
    }
    return text;
}

static bool parse_scaled(const char *text, const struct unit *units, uint64_t *value)
{
    uint64_t whole = 0;
    uint64_t billionths = 0;
    const char *rest = scan_decimal(text, &whole, &billionths);
    for (; rest && units->name; units++) {
        if (quantity_is_word(rest, units->name)) {
            wide scaled =
                (wide)whole * units->scale + (wide)billionths * units->scale / QUANTITY_ONE;
            if (scaled > UINT64_MAX || (billionths && units->scale == 1)) {
                return false;
            }
            *value = (uint64_t)scaled;
            return true;
        }
    }
    return false;
}

static bool parse_hexadecimal(const char *digits, uint64_t *value)
{
    uint64_t sum = 0;
    const char *at = digits;
    for (; ascii_hexadecimal_digit(*at) >= 0; at++) {
        if (sum >> 60) {
            return false;
        }
        sum = sum << 4 | (uint64_t)ascii_hexadecimal_digit(*at);
    }
    if (at == digits || !quantity_is_blank(at)) {
        return false;
    }
    *value = sum;
    return true;
}

bool quantity_parse_integer(const char *text, uint64_t *value)
{
    static const struct unit units[] = {{"", 1}, {NULL, 0}};
    const char *digits = after_word(text, "0x");
    return digits ? parse_hexadecimal(digits, value) : parse_scaled(text, units, value);
}

#define POWER(bits) (UINT64_C(1) << (bits))

bool quantity_parse_count(const char *text, uint64_t *count)
{
    static const struct unit units[] = {
        {"", 1},           {"k", POWER(10)}, {"ki", POWER(10)}, {"m", POWER(20)},
        {"mi", POWER(20)}, {"g", POWER(30)}, {"gi", POWER(30)}, {NULL, 0},
    };
    return parse_scaled(text, units, count);
}

bool quantity_parse_bytes(const char *text, uint64_t *bytes)
{
    static const struct unit units[] = {
        {"b", 1},           {"kb", POWER(10)},  {"kib", POWER(10)}, {"mb", POWER(20)},
        {"mib", POWER(20)}, {"gb", POWER(30)},  {"gib", POWER(30)}, {"t", POWER(40)},
        {"tb", POWER(40)},  {"tib", POWER(40)}, {NULL, 0},
    };
    return quantity_parse_count(text, bytes) || parse_scaled(text, units, bytes);
}

bool quantity_parse_duration(const char *text, uint64_t *nanoseconds)
{
    static const struct unit units[] = {
        {"", QUANTITY_ONE},
        {"ns", 1},
        {"us", 1000},
        {"ms", 1000000},
        {"s", QUANTITY_ONE},
        {"m", 60 * QUANTITY_ONE},
        {"min", 60 * QUANTITY_ONE},
        {"h", 3600 * QUANTITY_ONE},
        {NULL, 0},
    };
    if (quantity_is_word(text, "inf")) {
        *nanoseconds = QUANTITY_FOREVER;
        return true;
    }
    return parse_scaled(text, units, nanoseconds);
}

bool quantity_parse_switch(const char *text, bool *on)
{
    static const char *const words[] = {"0", "1", "false", "true", "no", "yes", "off", "on"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        if (quantity_is_word(text, words[i])) {
            *on = i % 2;
            return true;
        }
    }
    return false;
}

bool quantity_parse_fraction(const char *text, uint64_t *billionths)
{
    static const struct unit units[] = {{"", QUANTITY_ONE}, {"%", QUANTITY_ONE / 100}, {NULL, 0}};
    bool on = false;
    uint64_t fraction = 0;
    if (quantity_parse_switch(text, &on)) {
        fraction = on ? QUANTITY_ONE : 0;
    } else if (!parse_scaled(text, units, &fraction) || fraction > QUANTITY_ONE) {
        return false;
    }
    *billionths = fraction;
    return true;
}

bool quantity_parse_period(const char *text, struct period *period)
{
    static const struct unit multiples[] = {{"x", QUANTITY_ONE}, {NULL, 0}};
    struct period parsed = {PERIOD_COUNT, 0};
    const char *exponent = after_word(text, "k^");
    if (exponent && quantity_parse_integer(exponent, &parsed.amount)) {
        parsed.kind = PERIOD_POWER;
    } else if (parse_scaled(text, multiples, &parsed.amount)) {
        parsed.kind = PERIOD_MULTIPLE;
    } else if (!quantity_parse_count(text, &parsed.amount)) {
        return false;
    }
    if (parsed.amount == 0) {
        return false;
    }
    *period = parsed;
    return true;
}

uint64_t quantity_period_misses(struct period period, uint64_t entries)
{
    wide misses = period.amount;
    if (period.kind == PERIOD_MULTIPLE) {
        misses = misses * entries / QUANTITY_ONE;
    } else if (period.kind == PERIOD_POWER) {
        misses = 1;
        for (uint64_t i = 0; i < period.amount && entries > 1 && misses <= UINT64_MAX; i++) {
            misses *= entries;
        }
    }
    if (misses > UINT64_MAX) {
        return UINT64_MAX;
    }
    return misses ? (uint64_t)misses : 1;
}
