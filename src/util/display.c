/* Formats counts, sizes and times, and cleans names of control characters. */
#include "util/display.h"

#include "record/utf8.h"
#include "util/fail.h"

#include <inttypes.h>
#include <math.h>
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

/* The length of the character at `text`, or 0 unless it is printable and well formed. */
static size_t printable_length(const char *text)
{
    uint32_t code;
    size_t length = utf8_decode(text, &code);
    bool control = code < 0x20 || (code >= 0x7f && code < 0xa0);
    return control || code == 0xfffe || code == 0xffff ? 0 : length;
}

char *display_clean(const char *text)
{
    static const char replacement[] = "\uFFFD";
    char *clean = must_allocate(strlen(text) + 1, strlen(replacement));
    for (char *next = clean; *text;) {
        size_t length = printable_length(text);
        next = length ? mempcpy(next, text, length) : stpcpy(next, replacement);
        text += length ? length : 1;
    }
    return clean;
}

struct figure display_seconds(double seconds)
{
    bool brief = seconds < 0.0995;
    double value = brief ? seconds * 1000 : seconds;
    int decimals = value < 0.995 ? 2 : value < 9.95;
    double step = value < 100 ? 0 : pow(10, floor(log10(value)) - 1);
    struct figure figure;
    snprintf(figure.text, sizeof figure.text, "%.*f %s", decimals,
             step > 0 ? round(value / step) * step : value, brief ? "ms" : "s");
    return figure;
}
