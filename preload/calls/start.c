/* Makes a plan for each function of `math` and each prototype that is selected. */
#include "calls/binder.h"
#include "prototype/shapes.h"
#include "runtime/module.h"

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

struct planner {
    struct plan *plans;
    size_t count;
};

static size_t count_selected(const struct selection *selection)
{
    size_t count = selection->prototype_count;
    for (enum builtin i = 0; i < BUILTIN_COUNT; i++) {
        count += selection->selected[i] && catalog_group(i) == GROUP_MATH;
    }
    return count;
}

static bool add_plan(struct planner *planner, struct memo_function *function,
                     const struct signature *signature, bool libm_only)
{
    struct plan *plan = &planner->plans[planner->count++];
    function->missing = true;
    bool made = plan_make(plan, function, signature);
    plan->libm_only = libm_only;
    return made;
}

/* NOLINTBEGIN(clang-analyzer-unix.Malloc): what is allocated here lives for good */
static bool plan_math(struct planner *planner, const struct selection *selection)
{
    struct signature *signature = NULL;
    const char *shape = "";
    for (size_t i = 0; i < MATH_COUNT; i++) {
        if (!selection->selected[math_functions[i].builtin]) {
            continue;
        }
        /* Neighbours of one shape share a signature. */
        if (!signature || strcmp(shape, math_functions[i].shape) != 0) {
            shape = math_functions[i].shape;
            signature = shapes_signature(shape);
        }
        if (!signature ||
            !add_plan(planner, &memo_builtins[math_functions[i].builtin], signature, true)) {
            return false;
        }
    }
    return true;
}

static bool plan_prototypes(struct planner *planner, const struct selection *selection)
{
    for (const struct prototype *each = selection->prototypes; each; each = each->next) {
        struct memo_function *function = calloc(1, sizeof *function);
        if (!function) {
            return false;
        }
        memo_register(function, each->name);
        if (!add_plan(planner, function, &each->signature, false)) {
            return false;
        }
    }
    return true;
}

static bool start(const struct selection *selection, struct text *error)
{
    size_t count = count_selected(selection);
    if (count == 0) {
        return true;
    }
    struct planner planner = {calloc(count, sizeof *planner.plans), 0};
    if (!planner.plans || !plan_math(&planner, selection) ||
        !plan_prototypes(&planner, selection)) {
        text_add(error, "SACACHE_FUNCTIONS: no memory for %zu functions", count);
        return false;
    }
    binder_start(planner.plans, planner.count);
    return true;
}
/* NOLINTEND(clang-analyzer-unix.Malloc) */

MODULE(calls) = {.start = start};
