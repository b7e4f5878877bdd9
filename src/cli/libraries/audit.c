/* Putting the audit module into a run, for --libraries. */
#include "cli/libraries/audit.h"

#include "cli/run/environment.h"
#include "cli/run/library.h"
#include "record/audit_hooks.h"
#include "util/fail.h"

#include <gnu/libc-version.h>
#include <libgen.h>
#include <stdlib.h>
#include <sys/statvfs.h>
#include <unistd.h>

/* Beside the library in a build tree, and in a folder below it when installed. */
static char *find_module(void)
{
    static const char *const near[] = {"", "/sacache"};
    char *library = library_find();
    const char *base = dirname(library);
    char *found = NULL;
    for (size_t i = 0; !found && i < sizeof near / sizeof *near; i++) {
        char *candidate = must_format("%s%s/" AUDIT_MODULE_NAME, base, near[i]);
        found = realpath(candidate, NULL);
        free(candidate);
    }
    if (!found) {
        warn_user("--libraries is off, since " AUDIT_MODULE_NAME " is not in %s or %s/sacache",
                  base, base);
    }
    free(library);
    return found;
}

/* An enclosing run's. */
static bool is_our_module(const char *list)
{
    return !strchr(list, ':') && strcmp(strrchr(list, '/') ?: "", "/" AUDIT_MODULE_NAME) == 0;
}

static const char *obstacle(const struct options *options, const struct run_table *run,
                            const char *auditors)
{
    if (!options->stable) {
        return "no folder is stable. Give --stable";
    }
    if (!run->table) {
        return "the run has no shared table";
    }
    struct statvfs system;
    if (!run->store) {
        return must_format("there is no store for the copies: %s", run->why_no_store);
    }
    if (statvfs(store_folder(run->store), &system) == 0 && system.f_flag & ST_NOEXEC) {
        return "the store's folder is mounted noexec. Give --store, or another --share-dir";
    }
    if (strverscmp(gnu_get_libc_version(), "2.35") < 0) {
        return "before glibc 2.35 an audit module slows every call between libraries";
    }
    return *auditors && !is_our_module(auditors) ? "LD_AUDIT names another module" : NULL;
}

/* Of two values for one tunable, glibc takes the last. */
static void enlarge_static_tls(void)
{
    const char *tunables = getenv("GLIBC_TUNABLES") ?: "";
    unsigned long size = AUDIT_TLS_DEFAULT;
    for (const char *at = tunables; (at = strstr(at, AUDIT_TLS_TUNABLE));) {
        at += strlen(AUDIT_TLS_TUNABLE);
        size = strtoul(at, NULL, 0);
    }
    environment_set("GLIBC_TUNABLES", must_format("%s%s" AUDIT_TLS_TUNABLE "%lu", tunables,
                                                  *tunables ? ":" : "", size + AUDIT_TLS_EXTRA));
}

void audit_start(const struct options *options, const struct run_table *run)
{
    const char *auditors = getenv("LD_AUDIT") ?: "";
    bool inherited = is_our_module(auditors);
    if (!options->libraries) {
        if (inherited) {
            unsetenv("LD_AUDIT");
        }
        return;
    }
    const char *reason = obstacle(options, run, auditors);
    if (reason) {
        warn_user("--libraries is off, since %s", reason);
        return;
    }
    char *module = find_module();
    if (!module) {
        return;
    }
    if (!inherited) {
        enlarge_static_tls();
    }
    environment_set("LD_AUDIT", module);
}
