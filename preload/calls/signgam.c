/* Finds signgam, and tells what a call left in it. */
#include "calls/signgam.h"

#include "prototype/lexer.h"

#include <sys/single_threaded.h>

static const char family[] = "gamma gammaf gammal lgamma lgammaf lgammal lgammaf32 lgammaf32x "
                             "lgammaf64 lgammaf64x lgammaf128 lgammaq";

/* The program may hold its own copy, so this asks where the library's own reference leads. */
static int *variable_of(const struct object *object, const char *name)
{
    struct reference reference = {0};
    while (objects_next_reference(object, &reference)) {
        if (strcmp(reference.name, name) == 0) {
            return (int *)*reference.slot;
        }
    }
    return NULL;
}

bool signgam_locate(const struct object *object, const char *name, int **variable)
{
    if (!token_is_among((struct token){.start = name, .length = strlen(name)}, family)) {
        return true;
    }
    /* If the program has a signgam of its own, glibc's versions differ on which they write. */
    int *internal = variable_of(object, "__signgam");
    *variable = variable_of(object, "signgam");
    return !internal || internal == *variable;
}

static bool argument_is_negative(const struct plan *plan, const struct frame *frame)
{
    const struct layout *layout = &plan->signature->parameters[0].layout;
    size_t last = layout->size ? layout->size - 1U : 0;
    while (layout_is_padding(layout, last)) {
        last--;
    }
    return ((const signed char *)frame)[plan->convention.offsets[0][0] + last] < 0;
}

int signgam_after(const struct binding *binding, const struct frame *frame)
{
    if (__libc_single_threaded) {
        return *binding->signgam == 1 || *binding->signgam == -1 ? *binding->signgam : 0;
    }
    /* Another thread may have written it since. */
    return argument_is_negative(binding->plan, frame) ? 0 : 1;
}
