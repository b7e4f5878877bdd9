/* Keeps the first message that is set. */
#include "trace/message.h"

#include <stdarg.h>
#include <stdio.h>

bool message_set(struct message *message, const char *format, ...)
{
    if (!message_is_set(message)) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(message->text, sizeof message->text, format, arguments);
        va_end(arguments);
    }
    return false;
}
