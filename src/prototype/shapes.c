/* Signatures from the shapes of the math group. */
#include "prototype/shapes.h"

#include "prototype/types.h"

#include <stdlib.h>

static struct layout layout_of(int letter)
{
    switch (letter) {
    case 'i':
        return types_scalar(KIND_SIGNED, sizeof(int));
    case 'f':
        return types_scalar(KIND_FLOAT, sizeof(float));
    case 'd':
        return types_scalar(KIND_FLOAT, sizeof(double));
    case 'q':
        return types_scalar(KIND_FLOAT, 2 * sizeof(double));
    case 'l':
        return types_scalar(KIND_LONG_DOUBLE, sizeof(long double));
    case 'z':
        return types_scalar(KIND_COMPLEX, 2 * sizeof(double));
    case 'x':
        return types_scalar(KIND_LONG_COMPLEX, 2 * sizeof(long double));
    default:
        return types_scalar(KIND_VOID, 1);
    }
}

static struct parameter parameter_of(char letter)
{
    if (letter < 'a') {
        return (struct parameter){
            .role = ROLE_OUTPUT, .layout = layout_of(letter - 'A' + 'a'), .extent.constant = 1};
    }
    return (struct parameter){.role = ROLE_VALUE, .layout = layout_of(letter)};
}

struct signature *shapes_signature(const char *shape)
{
    struct signature *signature = calloc(1, sizeof *signature);
    if (signature) {
        signature->result = parameter_of(*shape);
        while (*++shape) {
            signature->parameters[signature->parameter_count++] = parameter_of(*shape);
        }
    }
    return signature;
}
