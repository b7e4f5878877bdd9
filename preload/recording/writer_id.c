/* Finds out which run this process belongs to. */
#include "recording/writer_id.h"

#include "cache/chunks.h"
#include "cache/hash.h"
#include "record/text.h"
#include "runtime/clock.h"
#include "runtime/module.h"
#include "runtime/real.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define TAG_PREFIX "sacache:"

enum {
    PROC_FILE_MAX = 1 << 20,
    ANCESTORS_MAX = 256,
    STAT_FIELD_PARENT = 4,
    STAT_FIELD_START = 22,
};

struct writer writer_self;
bool writer_leads_run;
int64_t writer_run_started;

/* Leaves two zeros after the contents, which ends a list of strings as well as one string. */
static bool read_proc(long pid, const char *name, char *contents)
{
    char path[64];
    struct text text = TEXT_OVER(path);
    text_add(&text, "/proc/%ld/%s", pid, name);
    long fd = KERNEL(openat, AT_FDCWD, path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        return false;
    }
    long size = KERNEL(read, fd, contents, PROC_FILE_MAX - 2);
    KERNEL(close, fd);
    if (size <= 0) {
        return false;
    }
    contents[size] = contents[size + 1] = '\0';
    return true;
}

static long stat_field(long pid, int field, char *scratch)
{
    /* The second field is a name in brackets, and may hold anything. */
    const char *at = read_proc(pid, "stat", scratch) ? strrchr(scratch, ')') : NULL;
    for (int i = 2; at && i < field; i++) {
        at = strchr(at + 1, ' ');
    }
    return at ? strtol(at, NULL, 10) : 0;
}

static const char *after_prefix(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

static bool was_started_like_us(long pid, char *scratch)
{
    const char *variable = settings.log ? "SACACHE_LOG=" : "SACACHE_TRACE=";
    const char *ours = settings.log ? settings.log : settings.trace;
    bool preloaded = false;
    bool same_output = false;
    if (!read_proc(pid, "environ", scratch)) {
        return false;
    }
    for (const char *entry = scratch; *entry; entry += strlen(entry) + 1) {
        const char *theirs = after_prefix(entry, variable);
        preloaded |= after_prefix(entry, "LD_PRELOAD=") && strstr(entry, "sacache");
        same_output |= theirs && strcmp(theirs, ours) == 0;
    }
    return preloaded && same_output;
}

/* The run is named after the eldest ancestor that was started like this process. */
static void identify_run(char *scratch)
{
    long leader = writer_self.pid;
    for (int i = 0; i < ANCESTORS_MAX; i++) {
        long parent = stat_field(leader, STAT_FIELD_PARENT, scratch);
        if (parent <= 0 || !was_started_like_us(parent, scratch)) {
            break;
        }
        leader = parent;
    }
    long ticks = stat_field(leader, STAT_FIELD_START, scratch);
    writer_leads_run = leader == writer_self.pid;
    writer_self.run = hash_mix((uint64_t)ticks << 24 ^ (uint64_t)leader);
    if (ticks) {
        writer_run_started += ticks * (SECOND / sysconf(_SC_CLK_TCK)) - clock_read(CLOCK_BOOTTIME);
    }
}

void writer_restart(void)
{
    writer_self.pid = (uint32_t)KERNEL(getpid);
    writer_self.image = hash_mix((uint64_t)clock_read(CLOCK_REALTIME));
    writer_leads_run = false;
}

void writer_start(void)
{
    writer_restart();
    writer_run_started = clock_read(CLOCK_REALTIME);
    writer_self.run = writer_self.image;
    char *scratch = pages_map(PROC_FILE_MAX);
    if (scratch) {
        identify_run(scratch);
        pages_unmap(scratch, PROC_FILE_MAX);
    }
}

void writer_format(const struct writer *writer, char tag[WRITER_TAG_SIZE])
{
    struct text text = text_over(tag, WRITER_TAG_SIZE);
    text_add(&text, TAG_PREFIX "%016" PRIx64 ":%08" PRIx32 ":%016" PRIx64, writer->run, writer->pid,
             writer->image);
}

bool writer_parse(struct writer *writer, const char *bytes, size_t size)
{
    const char *found = memmem(bytes, size, TAG_PREFIX, strlen(TAG_PREFIX));
    if (!found || (size_t)(bytes + size - found) < WRITER_TAG_SIZE - 1) {
        return false;
    }
    char tag[WRITER_TAG_SIZE] = {0};
    memcpy(tag, found, WRITER_TAG_SIZE - 1);
    char *at = tag + strlen(TAG_PREFIX);
    writer->run = strtoull(at, &at, 16);
    writer->pid = *at == ':' ? (uint32_t)strtoul(at + 1, &at, 16) : 0;
    writer->image = *at == ':' ? strtoull(at + 1, &at, 16) : 0;
    return *at == '\0';
}
