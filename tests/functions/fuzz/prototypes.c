/* Any list is refused in one line, or gives signatures that a call can safely follow. */
#include "functions/fuzz/promises.h"
#include "prototype/selection.h"
#include "prototype/source.h"

#include <stdlib.h>

static const char *input;

/* In the place of source.c: every @file holds the input from the middle on, and none is opened. */
char *source_read(const char *path, const char **problem)
{
    *problem = "it is absent";
    return strlen(path) % 2 ? strdup(input + strlen(input) / 2) : NULL;
}

static void check_factor(const struct signature *signature, uint8_t index)
{
    assert(index < signature->parameter_count);
    const struct parameter *factor = &signature->parameters[index];
    assert(kind_is_integer(factor->layout.kind));
    assert(factor->role == ROLE_VALUE || extent_is_one(&factor->extent));
}

static void check_parameter(const struct signature *signature, const struct parameter *parameter)
{
    const struct layout *layout = &parameter->layout;
    if (parameter->role == ROLE_HANDLE) {
        return;
    }
    assert(layout->kind != KIND_UNKNOWN && layout->size > 0);
    assert(layout->size <= PROTOTYPE_STRUCT_MAX && layout->size % layout->alignment == 0);
    assert(parameter->role != ROLE_VALUE || layout->kind != KIND_STRUCT);
    assert(parameter->extent.constant <= PROTOTYPE_ELEMENTS_MAX);
    for (uint32_t i = 0; i < parameter->extent.term_count; i++) {
        for (uint32_t j = 0; j < parameter->extent.terms[i].factor_count; j++) {
            check_factor(signature, parameter->extent.terms[i].factors[j]);
        }
    }
    if (parameter->strided) {
        check_factor(signature, parameter->stride);
    }
    assert(parameter->role != ROLE_INTO ||
           (parameter->target < signature->parameter_count &&
            signature->parameters[parameter->target].role >= ROLE_STRING));
}

static void check_signature(const struct signature *signature)
{
    assert(signature->result.role <= ROLE_INTO || signature->result.role >= ROLE_STATIC_STRING);
    check_parameter(signature, &signature->result);
    for (uint32_t i = 0; i < signature->parameter_count; i++) {
        assert(signature->parameters[i].role < ROLE_STATIC_STRING);
        check_parameter(signature, &signature->parameters[i]);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    char message[1024];
    struct text error = TEXT_OVER(message);
    struct selection selection;
    char *list = strndup((const char *)bytes, size);
    input = list;
    if (selection_parse(&selection, list, &error)) {
        assert(error.length == 0);
        for (const struct prototype *each = selection.prototypes; each; each = each->next) {
            assert(each->name[0]);
            check_signature(&each->signature);
        }
        selection_release(&selection);
    } else {
        assert_one_line(&error);
    }
    free(list);
    return 0;
}
