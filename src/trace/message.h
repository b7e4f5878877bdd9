/* What a reader has to tell the user. Readers themselves never print or exit. */
#ifndef SACACHE_TRACE_MESSAGE_H
#define SACACHE_TRACE_MESSAGE_H

#include <stdbool.h>

struct message {
    char text[640]; /* empty until set */
};

/* A reader has at most one warning of each kind. */
enum warning {
    WARNING_PASSED_OVER, /* a title, or the end of a recording that was cut short */
    WARNING_SIZE,
    WARNING_VOLUME,
    WARNING_HEXADECIMAL,
    WARNING_COUNT
};

#define WARNING_UNUSED_SIZE                                                                        \
    "each request counts as one key, however many pages it touches. To split the requests into "   \
    "pages, pass --page-size 4K"

/* The first message stands, since it is the cause of any that follow. Always returns false. */
__attribute__((format(printf, 2, 3))) bool message_set(struct message *message, const char *format,
                                                       ...);

static inline bool message_is_set(const struct message *message)
{
    return message->text[0] != '\0';
}

#endif
