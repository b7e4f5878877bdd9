#include "cli/display.h"

#include "cli/fail.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

struct figure display_count(uint64_t count)
{
    char digits[24];
    int length = snprintf(digits, sizeof digits, "%" PRIu64, count);
    struct figure figure = {0};
    char *next = figure.text;
    for (int i = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0) {
            *next++ = ',';
        }
        *next++ = digits[i];
    }
    return figure;
}

struct figure display_percent(uint64_t part, uint64_t whole)
{
    if (whole == 0) {
        return (struct figure){"-"};
    }
    double percent = 100.0 * (double)part / (double)whole;
    if (part > 0 && percent < 0.1) {
        return (struct figure){"<0.1%"};
    }
    if (part < whole && percent > 99.9) {
        return (struct figure){">99.9%"};
    }
    struct figure figure;
    snprintf(figure.text, sizeof figure.text, "%.*f%%", part > 0 && part != whole, percent);
    return figure;
}

struct figure display_bytes(uint64_t bytes)
{
    static const char *const units[] = {"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
    double amount = (double)bytes;
    size_t unit = 0;
    while (amount >= 1024) {
        amount /= 1024;
        unit++;
    }
    struct figure figure;
    snprintf(figure.text, sizeof figure.text, "%.4g %s", amount, units[unit]);
    return figure;
}

static bool is_printable(uint32_t code)
{
    bool control = code < 0x20 || (code >= 0x7f && code < 0xa0);
    bool surrogate = code >= 0xd800 && code < 0xe000;
    return !control && !surrogate && code != 0xfffe && code != 0xffff && code <= 0x10ffff;
}

/* The length of the character at `text`, or 0 unless it is printable and well formed. */
static size_t printable_length(const unsigned char *text)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (text[0] < 0x80) {
        return is_printable(text[0]);
    }
    if (text[0] < 0xc0 || text[0] >= 0xf8) {
        return 0;
    }
    size_t length = 2 + (size_t)(text[0] >= 0xe0) + (size_t)(text[0] >= 0xf0);
    uint32_t code = text[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | (text[i] & 0x3fU);
    }
    return code >= least[length] && is_printable(code) ? length : 0;
}

char *display_clean(const char *text)
{
    static const char replacement[] = "\uFFFD";
    char *clean = must_allocate(strlen(text) + 1, strlen(replacement));
    for (char *next = clean; *text;) {
        size_t length = printable_length((const unsigned char *)text);
        next = length ? mempcpy(next, text, length) : stpcpy(next, replacement);
        text += length ? length : 1;
    }
    return clean;
}
