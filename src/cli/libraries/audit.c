/* Putting the audit module into a run, for --libraries. */
#include "cli/libraries/audit.h"

#include "cli/libraries/folders.h"
#include "cli/run/environment.h"
#include "cli/run/library.h"
#include "record/audit_hooks.h"
#include "util/display.h"
#include "util/fail.h"

#include <gnu/libc-version.h>
#include <libgen.h>
#include <stdlib.h>
#include <unistd.h>

static struct {
    int folder;
    char *parent;
    uint64_t refusals_before;
} copies = {.folder = -1};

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
    copy_folders_sweep(options->share_dir);
    char *module = find_module();
    copies.folder = module ? copy_folders_open(options->share_dir, run->table, run->name) : -1;
    if (copies.folder < 0) {
        free(module);
        return;
    }
    copies.parent = must_format("%s", options->share_dir);
    copies.refusals_before = copy_folders_read_ledger(copies.folder).refusals;
    if (!inherited) {
        enlarge_static_tls();
    }
    environment_set("LD_AUDIT", module);
}

void audit_finish(bool quiet)
{
    if (copies.folder < 0) {
        return;
    }
    struct copy_ledger ledger = copy_folders_read_ledger(copies.folder);
    if (!quiet && ledger.refusals > copies.refusals_before) {
        warn_user(
            "some libraries were loaded from their own folder, for lack of room: copies hold "
            "%s, and may take what the table has left of --memory, and half of what is free in %s",
            display_bytes(ledger.used).text, copies.parent);
    }
    close(copies.folder);
    copy_folders_sweep(copies.parent);
    free(copies.parent);
}
