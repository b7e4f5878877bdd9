#include "paths/edits.h"

#include "files/changes.h"
#include "paths/mounts.h"
#include "paths/system_calls.h"
#include "runtime/lazy.h"
#include "runtime/module.h"
#include "runtime/real.h"

#include <pthread.h>
#include <string.h>
#include <sys/stat.h>

struct edits edits;
LARGE _Atomic uint64_t edits_last_write[WRITE_SLOTS];

static bool watching_services;
LARGE atomic_bool edits_holds_service_file[WRITE_SLOTS];

uint32_t edits_slot_of(uint64_t identity)
{
    return hash_set(identity, WRITE_SLOTS);
}

static void file_changed(uint64_t identity)
{
    uint32_t slot = edits_slot_of(identity);
    _Atomic uint64_t *last = &edits_last_write[slot];
    uint64_t now = atomic_fetch_add(&edits.writes, 1) + 1;
    uint64_t seen = atomic_load(last);
    while (seen < now && !atomic_compare_exchange_weak(last, &seen, now)) {
    }
    if (watching_services && edits_holds_service_file[slot]) {
        edits_note(&edits.services);
    }
}

/* By name alone: asking where the file is would cost a system call for each file written. */
static bool is_service_file(const char *path)
{
    static const char names[][16] = {"passwd",    "group",    "hosts",       "services",
                                     "host.conf", "gai.conf", "resolv.conf", "nsswitch.conf"};
    const char *slash = strrchr(path, '/');
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (strcmp(slash ? slash + 1 : path, names[i]) == 0) {
            return true;
        }
    }
    return false;
}

void edits_note_name(int folder, const char *path)
{
    edits_note(&edits.names);
    if (!watching_services || !path || !is_service_file(path)) {
        return;
    }
    struct stat status = {0};
    if (KERNEL(newfstatat, folder, path, &status, 0) == 0) {
        edits_holds_service_file[edits_slot_of(file_identity(status.st_dev, status.st_ino))] = true;
    }
    edits_note(&edits.services);
}

void edits_note_identity(bool one_thread)
{
    if (one_thread) {
        edits.threads_differ = true;
    }
    edits_note(&edits.names);
    edits_note(&edits.services);
}

void edits_note_mounts(bool one_thread)
{
    mounts_forget();
    edits_note_identity(one_thread);
}

/* daemon() forks, and then changes the folder from inside libc. */
static void enter_child(void)
{
    edits_note(&edits.folder);
}

static bool start(const struct selection *selection, struct text *error)
{
    static const struct change_listener listener = {file_changed, edits_note_name,
                                                    system_calls_note};
    (void)error;
    watching_services = catalog_group_has_any(GROUP_USERS, selection->selected) ||
                        catalog_group_has_any(GROUP_HOSTS, selection->selected);
    if (watching_services || catalog_group_has_any(GROUP_STAT, selection->selected)) {
        changes_listen(&listener);
        pthread_atfork(NULL, NULL, enter_child);
    }
    return true;
}

MODULE(edits) = {.start = start};
