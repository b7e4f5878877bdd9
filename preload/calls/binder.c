/* Finds the definitions of the selected functions, and redirects them to stubs. */
#include "calls/binder.h"

#include "calls/binding.h"
#include "calls/gate.h"
#include "calls/identity.h"
#include "calls/objects.h"
#include "calls/shared_results.h"
#include "calls/signgam.h"
#include "calls/verification.h"
#include "compat/architecture.h"
#include "runtime/activity.h"
#include "runtime/lazy.h"
#include "runtime/real.h"
#include "runtime/symbols.h"
#include "stable/rehearsal.h"

#include <dlfcn.h>
#include <errno.h>
#include <gnu/lib-names.h>
#include <sys/auxv.h>

LARGE struct binding bindings[BINDING_COUNT];
LARGE struct paced_account binder_accounts[BINDING_COUNT];

/* After start-up, these change only under the lock that dl_iterate_phdr holds. */
static const struct plan *_Atomic plans;
size_t binding_end;
static unsigned long long loads_seen;
static unsigned long long unloads_seen;

struct scan {
    size_t objects_to_skip;
    bool incomplete;        /* another thread is still loading something */
    uintptr_t target_first; /* of the fresh bindings */
    uintptr_t target_last;
    struct library_identity library; /* of the object at hand */
};

static struct binding *binding_at(uintptr_t address)
{
    size_t as_stub = (address - (uintptr_t)sacache_stubs) / STUB_SIZE;
    size_t as_resolver = (address - (uintptr_t)sacache_resolvers) / STUB_SIZE;
    size_t index = as_stub < BINDING_COUNT ? as_stub : as_resolver;
    return index < BINDING_COUNT ? &bindings[index] : NULL;
}

static size_t first_free_binding(void)
{
    size_t index = 0;
    while (index < binding_end && bindings[index].plan) {
        index++;
    }
    return index;
}

static struct static_data static_data_of(const struct object *object)
{
    const Elf64_Phdr *thread_data = objects_segment(object, PT_TLS);
    return (struct static_data){object->start, object->end - object->start,
                                (uint32_t)object->info->dlpi_tls_modid,
                                thread_data ? (uint32_t)thread_data->p_memsz : 0};
}

static void bind(struct scan *scan, const struct object *object, const struct plan *plan,
                 Elf64_Sym *symbol)
{
    uintptr_t base = object->info->dlpi_addr;
    void *address = (void *)(base + symbol->st_value);
    bool indirect = ELF64_ST_TYPE(symbol->st_info) == STT_GNU_IFUNC;
    size_t index = first_free_binding();
    int *signgam = NULL;
    plan->function->missing = false;
    if (index == BINDING_COUNT || !signgam_locate(object, plan->function->name, &signgam)) {
        return;
    }
    struct binding *binding = &bindings[index];
    *binding = (struct binding){
        .target = indirect ? ifunc_resolve(address) : address,
        .result_class = plan->convention.result_class,
        .server = gate_serve_first,
        .account = &binder_accounts[index],
        .plan = plan,
        .space = memo_new_space(),
        .seen = true,
        .fresh = true,
        .signgam = signgam,
        .static_data = static_data_of(object),
    };
    uintptr_t target = (uintptr_t)binding->target;
    binding->shared =
        shared_results_allowed(plan) &&
        identity_of_function(&binding->identity, &scan->library, object, plan, symbol, target);
    void *stub = indirect ? PROCESSOR_RESOLVER(index) : PROCESSOR_STUB(index);
    if (!binding->target ||
        !objects_replace(object, &symbol->st_value, symbol->st_value, (uintptr_t)stub - base)) {
        binding->plan = NULL;
        return;
    }
    verification_restart(plan);
    binding_end += index == binding_end;
    scan->target_first = target < scan->target_first ? target : scan->target_first;
    scan->target_last = target > scan->target_last ? target : scan->target_last;
}

static void bind_definitions(struct scan *scan, const struct object *object,
                             const struct plan *plan)
{
    Elf64_Sym *symbol = NULL;
    while (
        (symbol = objects_next_definition(object, plan->function->name, plan->name_hash, symbol))) {
        struct binding *bound = binding_at(object->info->dlpi_addr + symbol->st_value);
        if (bound) {
            bound->seen = true;
        } else {
            bind(scan, object, plan, symbol);
        }
    }
}

static bool is_own(const struct object *object)
{
    return objects_holds(object, (uintptr_t)bindings);
}

/* A library is listed from when it is mapped, but known to _dl_find_object only once relocated. */
static bool is_relocated(const struct object *object)
{
    int (*find)(void *address, void *found) = REAL_AS(__typeof__(find), "_dl_find_object");
    uint64_t found[16]; /* a struct dl_find_object, which came with glibc 2.35 */
    return !real_exists((void *)find) || find((void *)object->start, found) == 0;
}

static bool open_foreign(struct object *object, const struct dl_phdr_info *info, struct scan *scan)
{
    if (!objects_open(object, info) || is_own(object) ||
        objects_holds(object, getauxval(AT_SYSINFO_EHDR))) {
        return false;
    }
    bool ready = is_relocated(object);
    scan->incomplete |= !ready;
    return ready;
}

static int bind_object(struct dl_phdr_info *info, size_t size, void *context)
{
    (void)size;
    struct scan *scan = context;
    struct object object;
    if (scan->objects_to_skip) {
        scan->objects_to_skip--;
    } else if (open_foreign(&object, info, scan)) {
        scan->library = (struct library_identity){0};
        bool is_libm = strcmp(object.soname, LIBM_SO) == 0;
        for (const struct plan *plan = plans; plan; plan = plan->next) {
            if (is_libm || !plan->libm_only) {
                bind_definitions(scan, &object, plan);
            }
        }
    }
    return 0;
}

static void redirect(const struct object *object, const struct reference *reference,
                     uintptr_t address)
{
    for (size_t i = 0; i < binding_end; i++) {
        const struct binding *binding = &bindings[i];
        if (binding->plan && binding->fresh && (uintptr_t)binding->target == address &&
            strcmp(reference->name, binding->plan->function->name) == 0) {
            objects_replace(object, reference->slot, address, (uintptr_t)PROCESSOR_STUB(i));
            return;
        }
    }
}

static int redirect_object(struct dl_phdr_info *info, size_t size, void *context)
{
    (void)size;
    struct scan *scan = context;
    struct object object;
    struct reference reference = {0};
    bool usable = open_foreign(&object, info, scan);
    while (usable && objects_next_reference(&object, &reference)) {
        uintptr_t address = __atomic_load_n(reference.slot, __ATOMIC_RELAXED);
        if (address >= scan->target_first && address <= scan->target_last) {
            redirect(&object, &reference, address);
        }
    }
    return 0;
}

static int count_object(struct dl_phdr_info *info, size_t size, void *count)
{
    (void)info;
    (void)size;
    ++*(size_t *)count;
    return 0;
}

/* New libraries join the end of the list. */
static size_t count_old_objects(unsigned long long loads)
{
    size_t count = 0;
    dl_iterate_phdr(count_object, &count);
    return loads - loads_seen < count ? count - (size_t)(loads - loads_seen) : 0;
}

/* Only for the lock and the counts, so it stops at the first object. */
static int scan_if_changed(struct dl_phdr_info *info, size_t size, void *unused)
{
    (void)size;
    (void)unused;
    if (info->dlpi_adds == loads_seen) {
        return 1;
    }
    /* After an unload all are looked at, to learn which bindings have lost their library. */
    bool unloaded = info->dlpi_subs != unloads_seen;
    struct scan scan = {unloaded ? 0 : count_old_objects(info->dlpi_adds),
                        .target_first = UINTPTR_MAX};
    dl_iterate_phdr(bind_object, &scan);
    if (scan.target_last) {
        dl_iterate_phdr(redirect_object, &scan);
    }
    for (struct binding *binding = bindings; binding < bindings + binding_end; binding++) {
        if (unloaded && !binding->seen && !scan.incomplete) {
            binding->plan = NULL;
        }
        binding->seen = binding->fresh = false;
    }
    if (!scan.incomplete) {
        loads_seen = info->dlpi_adds;
        unloads_seen = info->dlpi_subs;
    }
    return 1;
}

static bool is_selected(const char *name)
{
    uint32_t hash = symbols_hash(name);
    for (const struct plan *plan = plans; plan; plan = plan->next) {
        if (plan->name_hash == hash && strcmp(plan->function->name, name) == 0) {
            return true;
        }
    }
    return false;
}

/* Our own lazy calls, to strlen say, must never come to a stub. So they are resolved first. */
static int resolve_own_calls(struct dl_phdr_info *info, size_t size, void *unused)
{
    (void)size;
    (void)unused;
    struct object object;
    struct reference reference = {0};
    if (!objects_open(&object, info) || !is_own(&object)) {
        return 0;
    }
    while (objects_next_reference(&object, &reference)) {
        void *address = reference.lazy && is_selected(reference.name)
                            ? symbols_search(symbols_first_object(), reference.name)
                            : NULL;
        if (address) {
            objects_replace(&object, reference.slot, *reference.slot, (uintptr_t)address);
        }
    }
    return 1;
}

void binder_start(const struct plan *first)
{
    plans = first;
    dl_iterate_phdr(resolve_own_calls, NULL);
    dl_iterate_phdr(scan_if_changed, NULL);
}

/*
 * The start-up code of every library calls this hook of gprof's, if anyone defines it, after
 * relocation and before the constructors. So dlopen needs no wrapper, and keeps its real caller.
 */
EXPORT void __gmon_start__(void);

AT_START EXPORT void __gmon_start__(void)
{
    if (plans) {
        int saved_errno = errno;
        dl_iterate_phdr(scan_if_changed, NULL);
        activity_note();
        errno = saved_errno;
    } else if (profiling_is_on()) {
        rehearsal_note_libraries();
    }
}
