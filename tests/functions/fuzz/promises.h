/* What both fuzzers hold a parser to. */
#ifndef SACACHE_TESTS_FUNCTIONS_FUZZ_PROMISES_H
#define SACACHE_TESTS_FUNCTIONS_FUZZ_PROMISES_H

#include "record/text.h"

#include <assert.h>
#include <stdint.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static inline void assert_one_line(const struct text *message)
{
    assert(!message->cut && strstr(message->bytes, "SACACHE_"));
    for (size_t i = 0; i < message->length; i++) {
        assert((unsigned char)message->bytes[i] >= ' ');
    }
}

#endif
