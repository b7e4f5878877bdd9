/* How a folder of interceptors joins in the life of the process. */
#ifndef SACACHE_RUNTIME_MODULE_H
#define SACACHE_RUNTIME_MODULE_H

#include "cache/lock.h"
#include "cache/pages.h"
#include "prototype/selection.h"
#include "record/options.h"

/* The settings in force: all zero before start-up. Their strings are good only during it. */
extern struct options settings;
extern struct selection selection;
extern char **program_arguments; /* main's, which a host may overwrite */

/* A start that puts one line here leaves the program uncached. */
extern struct text start_error;

struct module {
    /* Optional. Runs in the constructor, with the table made and every function still off. */
    void (*start)(void);

    /*
     * Optional. Frees the module's locks that `owner` will never release (cache/lock.h): a thread
     * that left the guard by a jump or a cancellation, or LOCK_ANY_OWNER in the child of a fork.
     */
    void (*recover)(uint32_t owner);
    struct lock *lock; /* in place of that, for one whose data is sound after every store */

    /* Optional. In the child of a fork, after that. */
    void (*enter_child)(void);
};

/* The linker gathers the modules in one section, and marks its ends. */
__attribute__((visibility("hidden"))) extern const struct module __start_sacache_modules[];
__attribute__((visibility("hidden"))) extern const struct module __stop_sacache_modules[];
#define MODULES_BEGIN __start_sacache_modules
#define MODULES_END __stop_sacache_modules

/* MODULE(reads) = {.start = ...}; */
#define MODULE(name)                                                                               \
    __attribute__((used, section("sacache_modules"),                                               \
                   aligned(sizeof(void *)))) static const struct module name##_module

#endif
