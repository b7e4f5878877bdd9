/* Streams JSON to a descriptor without allocating. Callers have blocked signals (signal_mask.h). */
#ifndef SACACHE_RECORDING_JSON_H
#define SACACHE_RECORDING_JSON_H

#include <stddef.h>
#include <stdint.h>

struct json {
    int fd;
    int error; /* the first, after which nothing more is written */
    size_t length;
    char bytes[32768];
};

void json_begin(struct json *json, int fd);

/* Returns the error, or 0. */
int json_end(struct json *json);

void json_raw(struct json *json, const char *text);

/* Each writes `before` as it is, and then the value. */
void json_number(struct json *json, const char *before, uint64_t number);
void json_string(struct json *json, const char *before, const char *any_bytes);

#endif
