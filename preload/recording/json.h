/* Streams JSON to a descriptor without allocating. Callers have blocked signals (signal_mask.h). */
#ifndef SACACHE_RECORDING_JSON_H
#define SACACHE_RECORDING_JSON_H

#include <stddef.h>

struct json {
    int fd;
    int error; /* the first, after which nothing more is written */
    size_t length;
    char bytes[32768];
};

void json_begin(struct json *json, int fd);

/* Returns the error, or 0. */
int json_end(struct json *json);

/* For up to 1,000 bytes that need no escaping. */
__attribute__((format(printf, 2, 3))) void json_add(struct json *json, const char *format, ...);

/* Writes `before` as it is, and then the string. */
void json_string(struct json *json, const char *before, const char *any_bytes);

#endif
