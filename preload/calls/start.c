/* Makes a plan for each function of `math` and each prototype that is selected. */
#include "calls/binder.h"
#include "calls/fast_path.h"
#include "calls/shared_results.h"
#include "calls/unbinding.h"
#include "prototype/shapes.h"
#include "runtime/module.h"
#include "runtime/say.h"

#include <stdlib.h>

static const struct {
    uint16_t builtin;
    char shape[6];
} math_functions[] = {
#define SHAPE(unused, name, shape) {BUILTIN_##name, shape},
    MATH_FUNCTIONS(SHAPE, )
#undef SHAPE
};

enum {
    MATH_COUNT = sizeof math_functions / sizeof *math_functions
};

static const struct plan *plans;

static bool add_plan(struct memo_function *function, const struct signature *signature,
                     bool libm_only)
{
    struct plan *plan = plan_make(function, signature, libm_only);
    if (plan) {
        plan->next = plans;
        plans = plan;
    }
    function->missing = true;
    return plan != NULL;
}

/* NOLINTBEGIN(clang-analyzer-unix.Malloc): what is allocated here lives for good */
static bool plan_math(void)
{
    struct signature *signature = NULL;
    const char *shape = "";
    for (size_t i = 0; i < MATH_COUNT; i++) {
        if (!selection.selected[math_functions[i].builtin]) {
            continue;
        }
        /* Neighbours of one shape share a signature. */
        if (!signature || strcmp(shape, math_functions[i].shape) != 0) {
            shape = math_functions[i].shape;
            signature = shapes_signature(shape);
        }
        if (!signature || !add_plan(&memo_builtins[math_functions[i].builtin], signature, true)) {
            return false;
        }
    }
    return true;
}

static bool plan_prototypes(void)
{
    for (const struct prototype *each = selection.prototypes; each; each = each->next) {
        struct memo_function *function = calloc(1, sizeof *function);
        if (!function) {
            return false;
        }
        memo_register(function, each->name, true);
        if (!add_plan(function, &each->signature, false)) {
            return false;
        }
    }
    return true;
}

AT_START static void start(void)
{
    if ((memo_has_group(GROUP_MATH) && !plan_math()) || !plan_prototypes()) {
        text_add(&start_error, "SACACHE_FUNCTIONS: no memory for the list");
        return;
    }
    for (const struct refusal *each = selection.refusals; each; each = each->next) {
        say("%s", each->message);
    }
    if (plans) {
        fast_path_start();
        shared_results_start();
        unbinding_start();
        binder_start(plans);
    }
}
/* NOLINTEND(clang-analyzer-unix.Malloc) */

MODULE(calls) = {.start = start};
