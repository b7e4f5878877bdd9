/* Samples the signs of each server's use, and remembers when they last moved. */
#include "agent/traffic.h"

#include "cache/system_call.h"
#include "store/contents/io.h"
#include "store/copying/process_maps.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* A call that lasts longer is taken for that of a member that was killed. */
#define CALL_TIME_MAX (INT64_C(5) * SECOND)

enum {
    SAMPLE_PERIOD = 2 * MILLISECOND,
    FIELDS_TO_MAJOR_FAULTS = 9, /* from the state, in /proc/PID/stat */
};

static struct server {
    int64_t sampled_at;
    int64_t moved_at;
    uint64_t signs;
    uint32_t calls_lost;
    bool has_seen_end;
} servers[BACKLOG_SERVERS];

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/* Moves with each fault that had to wait, and while its first thread is waiting in the kernel. */
static uint64_t signs_of_process(pid_t process, int64_t now)
{
    char line[512] = "";
    long fd = process_open(process, "stat");
    SYSTEM_CALL(read, fd, line, sizeof line - 1);
    io_close(fd);
    const char *field = strrchr(line, ')');
    if (field && strncmp(field, ") D", 3) == 0) {
        return (uint64_t)now;
    }
    for (int i = 0; field && i <= FIELDS_TO_MAJOR_FAULTS; i++) {
        field = strchr(field + 1, ' ');
    }
    return field ? strtoull(field, NULL, 10) : 0;
}

static uint64_t signs_of_server(const struct backlog *backlog, uint32_t server, int64_t now)
{
    uint64_t signs = (uint64_t)backlog->calls[server].begun + backlog->calls[server].ended;
    pid_t mappers[BACKLOG_SLOTS];
    size_t count = 0;
    for (uint32_t index = 0; index < backlog_end(backlog); index++) {
        const struct backlog_slot *slot = &backlog->slots[index];
        pid_t mapper = backlog->states[index] >= SLOT_POSTED ? slot->mapper : 0;
        bool is_new = mapper > 0 && backlog_server_of(slot->post.status.st_dev) == server;
        for (size_t i = 0; is_new && i < count; i++) {
            is_new = mappers[i] != mapper;
        }
        if (is_new) {
            mappers[count++] = mapper;
            signs += signs_of_process(mapper, now);
        }
    }
    return signs;
}

bool traffic_is_quiet(struct backlog *backlog, uint64_t device, bool has_ended)
{
    uint32_t number = backlog_server_of(device);
    struct server *server = &servers[number];
    pthread_mutex_lock(&lock);
    int64_t now = backlog_now();
    uint32_t calls = backlog->calls[number].begun - backlog->calls[number].ended;
    bool starts_anew = has_ended && !server->has_seen_end;
    if (starts_anew || now - server->sampled_at >= SAMPLE_PERIOD) {
        uint64_t signs = signs_of_server(backlog, number, now);
        server->moved_at = starts_anew ? 0 : signs == server->signs ? server->moved_at : now;
        server->signs = signs;
        server->sampled_at = now;
        server->has_seen_end |= has_ended;
        server->calls_lost = now - server->moved_at > CALL_TIME_MAX ? calls : server->calls_lost;
    }
    bool is_quiet =
        now - server->moved_at >= TRAFFIC_QUIET && (int32_t)(calls - server->calls_lost) <= 0;
    pthread_mutex_unlock(&lock);
    return is_quiet;
}

void traffic_note(uint64_t device)
{
    pthread_mutex_lock(&lock);
    servers[backlog_server_of(device)].moved_at = backlog_now();
    pthread_mutex_unlock(&lock);
}
