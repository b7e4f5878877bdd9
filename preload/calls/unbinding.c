/* Points callers past a stub, and later back at it. */
#include "calls/unbinding.h"

#include "calls/objects.h"
#include "runtime/activity.h"
#include "runtime/lazy.h"

#define TIME_UNBOUND (200 * MILLISECOND) /* to judge it anew loses under a millisecond */

enum {
    CALLERS_MAX = 32
};

/*
 * Only the objects that are listed before the dynamic linker, which can never be unloaded. To visit
 * others would take the linker's lock, and a call of exp must not wait for that.
 */
LARGE struct dl_phdr_info unbinding_callers[CALLERS_MAX];
static size_t caller_count;

static _Atomic int64_t rebind_at;

static int note_caller(struct dl_phdr_info *info, size_t size, void *unused)
{
    (void)size;
    (void)unused;
    if (info->dlpi_addr == _r_debug.r_ldbase || caller_count == CALLERS_MAX) {
        return 1;
    }
    unbinding_callers[caller_count++] = *info;
    return 0;
}

void unbinding_start(void)
{
    dl_iterate_phdr(note_caller, NULL);
}

/* Returns false if a slot had to be left as it was. */
static bool repoint(const struct binding *binding, const void *from, const void *to)
{
    const struct plan *plan = RACY_LOAD(binding->plan);
    bool whole = true;
    for (size_t i = 0; plan && i < caller_count; i++) {
        struct object object;
        if (!objects_open(&object, &unbinding_callers[i]) ||
            objects_holds(&object, (uintptr_t)bindings)) {
            continue;
        }
        struct reference reference = {.position = object.relocations[0].count};
        while (objects_next_reference(&object, &reference)) {
            if (reference.lazy && RACY_LOAD(*reference.slot) == (uintptr_t)from &&
                strcmp(reference.name, plan->function->name) == 0) {
                whole &= objects_replace(&object, reference.slot, (uintptr_t)from, (uintptr_t)to);
            }
        }
    }
    return whole;
}

static void rebind_if_due(void);

static void rebind_later(struct binding *binding)
{
    __atomic_store_n(&binding->unbound, true, __ATOMIC_SEQ_CST);
    if (!activity_hook) {
        rebind_at = clock_coarse() + TIME_UNBOUND;
        activity_hook = rebind_if_due;
    }
}

static void rebind_if_due(void)
{
    if (clock_coarse() < rebind_at || !atomic_exchange(&activity_hook, NULL)) {
        return;
    }
    for (size_t i = 0; i < RACY_LOAD(binding_end); i++) {
        struct binding *binding = &bindings[i];
        if (__atomic_exchange_n(&binding->unbound, false, __ATOMIC_SEQ_CST) &&
            !repoint(binding, binding->target, PROCESSOR_STUB(i))) {
            rebind_later(binding);
        }
    }
}

void unbinding_unbind(struct binding *binding)
{
    if (!RACY_LOAD(binding->unbound)) {
        repoint(binding, PROCESSOR_STUB((size_t)(binding - bindings)), binding->target);
        rebind_later(binding);
    }
}
