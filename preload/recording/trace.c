/* Buffers a trace's records and appends them to its file. */
#include "recording/trace.h"

#include "cache/shared/share.h"
#include "record/trace_format.h"
#include "recording/writer_id.h"
#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/say.h"
#include "runtime/signal_mask.h"

enum {
    RECORDS_MAX = 32768
};

struct trace {
    struct output output;
    bool created;
    bool failed;
    bool forked;
    bool has_requests;
    uint64_t next_sequence;
    size_t count;
    struct trace_record records[RECORDS_MAX + 2]; /* and two marks */
};

static struct trace *trace;

bool trace_start(void)
{
    trace = pages_map(sizeof *trace);
    if (trace) {
        output_init(&trace->output, settings.trace);
    }
    return trace != NULL;
}

void trace_restart(void)
{
    trace->created = trace->failed = trace->has_requests = false;
    trace->forked = !memo_is_sharing();
    trace->count = 0;
}

bool trace_is_empty(void)
{
    return !trace->has_requests;
}

static int write_header(int fd)
{
    uint64_t share = memo_is_sharing() ? share_id(memo_main_table) : 0;
    size_t id_size = share ? sizeof share : 0;
    struct trace_header header = {
        .magic = TRACE_MAGIC,
        .version = share ? TRACE_VERSION_SHARED : TRACE_VERSION,
        .header_size = (uint32_t)(sizeof header + id_size),
        .entries = settings.table.entries,
        .rehash_period = settings.table.rehash_period,
        .seed = settings.table.seed,
        .ways = settings.table.ways,
        .rehash = settings.table.rehash,
        .block = (uint32_t)settings.table.entry_size,
        .pid = writer_self.pid,
        .flags = (trace->forked ? TRACE_FLAG_FORKED : 0U) |
                 (settings.adapt ? TRACE_FLAG_ADAPT : 0U) |
                 (settings.policy == SACACHE_POLICY_S3FIFO ? TRACE_FLAG_S3FIFO : 0U) |
                 (settings.policy == SACACHE_POLICY_KEEP ? TRACE_FLAG_KEEP : 0U),
    };
    writer_format(&writer_self, header.writer);
    int error = write_without_signals(fd, &header, sizeof header);
    return error ? error : write_without_signals(fd, &share, id_size);
}

static int write_name(int fd, const struct memo_function *function)
{
    size_t length = strlen(function->name);
    struct trace_record record = {function->number + (length << 16), TRACE_RECORD_NAME};
    int error = write_without_signals(fd, &record, sizeof record);
    return error ? error : write_without_signals(fd, function->name, length);
}

static int write_records(int fd)
{
    return write_without_signals(fd, trace->records, trace->count * sizeof *trace->records);
}

static int create(enum claim claim)
{
    int fd = output_begin(&trace->output);
    if (fd < 0) {
        return -fd;
    }
    int error = write_header(fd);
    for (const struct memo_function *each = memo_functions; each && !error; each = each->next) {
        error = write_name(fd, each);
    }
    return -output_finish(&trace->output, fd, error ? error : write_records(fd), claim);
}

static int append(void)
{
    int fd = output_reopen(&trace->output);
    if (fd < 0) {
        return -fd;
    }
    int error = write_records(fd);
    int closed = (int)KERNEL(close, fd);
    return error ? error : -closed;
}

void trace_flush(bool whole, enum claim claim)
{
    uint64_t mask = signals_block();
    if (whole) {
        trace->records[trace->count++] = (struct trace_record){.function = TRACE_RECORD_END};
    }
    if (!trace->failed && trace->count) {
        int error = trace->created ? append() : create(claim);
        trace->created = claim != CLAIM_IF_NONE;
        /* A trace with a hole in it would replay wrongly, so it ends here. */
        trace->failed = error != 0;
        if (error) {
            say_failure("cannot write the trace", trace->output.name, error);
        }
    }
    trace->count = 0;
    signals_restore(mask);
}

static void add(struct trace_record record)
{
    trace->records[trace->count] = record;
    keep_store_order();
    trace->count++;
}

void trace_note(const struct memo_function *function, uint64_t fingerprint, uint64_t sequence)
{
    if (trace->count >= RECORDS_MAX) {
        trace_flush(false, writer_leads_run ? CLAIM_FIRST : CLAIM_ANY);
    }
    if (memo_is_sharing() && (sequence != trace->next_sequence || !trace->has_requests)) {
        add((struct trace_record){sequence, TRACE_RECORD_SEQUENCE});
    }
    add((struct trace_record){fingerprint, function->number});
    trace->next_sequence = sequence + 1;
    trace->has_requests = true;
}
