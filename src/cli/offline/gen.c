/* The subcommand `sacache gen`, which writes synthetic traces. */
#include "cli/command.h"
#include "cli/offline/flags.h"
#include "cli/output.h"
#include "model/bounds.h"
#include "model/workload.h"
#include "record/quantity.h"
#include "util/display.h"
#include "util/progress.h"

#include <endian.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define REQUESTS_MAX UINT64_C(1000000000000) /* hours of work, and terabytes */

enum {
    CHUNK = 8192,      /* requests to each write */
    KEY_BYTES_MAX = 21 /* 20 digits and a newline */
};

static const struct flag flags[] = {
    {"requests", "N", .letter = 'n', .help = "How many to write. The default is 1e6"},
    {"keys", "N", .help = "How many different keys to draw from or loop over. The default is 1e5"},
    {"exponent", "S",
     .help = "For zipf: key i, from 0, has the weight 1/(i+1)^S. The default is 1"},
    {"seed", "N", .help = "For zipf and uniform. The default is 0"},
    {"entries", "K", .help = "For adversary: the size of the cache to defeat"},
    {"ways", "A", .help = "For adversary: its associativity"},
    {"delta", "D", .help = "For adversary: each phase has (1 - D) K keys. The default is 0.5"},
    {"ratio", "C", .help = "For adversary: the competitive ratio to exceed. The default is 1"},
    {"phases", "S",
     .help = "For adversary: the paper's s. The default is 16 exp(8 D^2 A / (1 - D))"},
    {"passes", "T",
     .help = "For loop: how often to go round, in place of --requests. For adversary: the paper's "
             "t, by default C A S^2"},
    {"format", "F", .help = "One of text (the default), be32 and be64"},
    {"output", "FILE", .letter = 'o', .help = "Write here rather than to standard output"},
    {"dry-run", .help = "Only say how long the trace would be"},
    {0},
};

static const struct kind {
    const char *name;
    enum workload_kind kind;
    const char *flags; /* its own, each between spaces */
} kinds[] = {
    {"zipf", WORKLOAD_ZIPF, " requests keys exponent seed "},
    {"uniform", WORKLOAD_UNIFORM, " requests keys seed "},
    {"loop", WORKLOAD_LOOP, " requests keys passes seed "},
    {"scan", WORKLOAD_SCAN, " requests seed "},
    {"adversary", WORKLOAD_ADVERSARY, " entries ways delta ratio phases passes seed "},
};

struct job {
    struct workload workload;
    uint64_t requests;
    uint64_t key_count; /* no key reaches it */
    size_t key_bytes;   /* 0 for text */
};

static const struct kind *find_kind(const char *name)
{
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        if (quantity_is_word(name, kinds[i].name)) {
            return &kinds[i];
        }
    }
    fail_usage("KIND is '%s', but accepts zipf, uniform, loop, scan or adversary", name);
}

static void refuse_foreign_flags(const struct arguments *arguments, const struct kind *kind)
{
    for (const struct flag *flag = flags; flag->name; flag++) {
        char *word = must_format(" %s ", flag->name);
        bool known = strstr(kind->flags, word) || strstr(" format output dry-run ", word);
        free(word);
        if (!known && arguments_value(arguments, flag->name)) {
            fail_usage("--%s has no meaning for %s", flag->name, kind->name);
        }
    }
}

/* A number known by its logarithm, rounded up. It is exact while a trace could be that long. */
struct magnitude {
    double log;
    uint64_t value; /* 0 if it is too large */
};

static struct magnitude magnitude_of(double log)
{
    /* The nudge keeps a whole number from rounding up to the next. */
    uint64_t value = log < 13 ? (uint64_t)ceil(pow(10, log) * (1 - 1e-14)) : 0;
    return (struct magnitude){value ? log10((double)value) : log, value};
}

static struct magnitude magnitude_from_flag(const struct arguments *arguments, const char *name,
                                            double fallback_log)
{
    uint64_t given = flag_count(arguments, name, 0, REQUESTS_MAX);
    return given ? (struct magnitude){log10((double)given), given} : magnitude_of(fallback_log);
}

static struct figure show(struct magnitude number)
{
    struct figure figure = display_count(number.value);
    if (!number.value) {
        double exponent = floor(number.log + 0.002); /* 9.96 shows as 1.0e1, not as 10.0e0 */
        snprintf(figure.text, sizeof figure.text, "%.1fe%.0f", pow(10, number.log - exponent),
                 exponent);
    }
    return figure;
}

static void plan_adversary(struct job *job, const struct arguments *arguments)
{
    uint64_t entries = flag_count(arguments, "entries", 0, SACACHE_ENTRIES_MAX);
    uint64_t ways = flag_count(arguments, "ways", 0, entries ? entries : SACACHE_ENTRIES_MAX);
    double delta = flag_share(arguments, "delta", BOUNDS_DELTA_MAX);
    double ratio = flag_real(arguments, "ratio", 1, 1, 1e9);
    if (!entries || (!ways && !(arguments_value(arguments, "phases") &&
                                arguments_value(arguments, "passes")))) {
        fail_usage("adversary needs --entries, and --ways or else both --phases and --passes");
    }
    uint64_t keys = bounds_smaller_cache(entries, delta);
    struct magnitude phases =
        magnitude_from_flag(arguments, "phases", adversary_log_phases(ways, delta));
    struct magnitude passes =
        magnitude_from_flag(arguments, "passes", adversary_log_passes(ways, ratio, phases.log));
    struct magnitude length = magnitude_of(phases.log + passes.log + log10((double)keys));
    length.value = length.value ? phases.value * passes.value * keys : 0;
    char *sum = must_format("s = %s phases of t = %s passes over %s keys", show(phases).text,
                            show(passes).text, display_count(keys).text);
    if (arguments_switch(arguments, "dry-run")) {
        printf("%s requests: %s\n", show(length).text, sum);
    } else if (!length.value || length.value > REQUESTS_MAX) {
        fail_usage("the adversary would make %s requests (%s), which could never finish: the limit "
                   "is 1e12. Give --phases and --passes, or a smaller --delta or --ways",
                   show(length).text, sum);
    }
    free(sum);
    job->workload.keys = keys;
    job->workload.passes = passes.value;
    job->requests = length.value;
    job->key_count = phases.value * keys;
}

static void plan_simple(struct job *job, const struct arguments *arguments)
{
    struct workload *workload = &job->workload;
    workload->keys = flag_count(arguments, "keys", 100000, REQUESTS_MAX);
    workload->exponent = flag_real(arguments, "exponent", 1, 0, 100);
    job->requests = flag_count(arguments, "requests", 1000000, REQUESTS_MAX);
    if (arguments_value(arguments, "passes")) {
        if (arguments_value(arguments, "requests")) {
            fail_usage("--passes and --requests both set the length: give one");
        }
        job->requests =
            flag_count(arguments, "passes", 0, REQUESTS_MAX / workload->keys) * workload->keys;
    }
    job->key_count = workload->kind == WORKLOAD_SCAN ? job->requests : workload->keys;
    if (arguments_switch(arguments, "dry-run")) {
        printf("%s requests\n", display_count(job->requests).text);
    }
}

static size_t parse_format(const char *text, uint64_t key_count)
{
    if (!text || quantity_is_word(text, "text")) {
        return 0;
    }
    if (quantity_is_word(text, "be64")) {
        return sizeof(uint64_t);
    }
    if (!quantity_is_word(text, "be32")) {
        arguments_refuse("format", text, "text, be32 or be64");
    }
    if (key_count > UINT64_C(1) << 32) {
        fail_usage("%s keys do not fit in be32: use be64", display_count(key_count).text);
    }
    return sizeof(uint32_t);
}

/* These may write up to KEY_BYTES_MAX, and return the size that counts. */
static size_t put_line(char *out, uint64_t key)
{
    char digits[2 * KEY_BYTES_MAX] = {[KEY_BYTES_MAX - 1] = '\n'};
    size_t start = KEY_BYTES_MAX - 1;
    do {
        digits[--start] = (char)('0' + key % 10);
        key /= 10;
    } while (key > 0);
    memcpy(out, digits + start, KEY_BYTES_MAX);
    return KEY_BYTES_MAX - start;
}

static size_t put_packed(char *out, uint64_t key, size_t size)
{
    uint64_t bytes = htobe64(key << 8 * (sizeof key - size));
    memcpy(out, &bytes, sizeof bytes);
    return size;
}

static void write_trace(struct job *job, FILE *out)
{
    struct progress progress = progress_start("Writing");
    char *bytes = must_allocate(CHUNK, KEY_BYTES_MAX);
    workload_start(&job->workload);
    for (uint64_t done = 0; done < job->requests && !ferror(out);) {
        size_t size = 0;
        for (size_t i = 0; i < CHUNK && done < job->requests; i++, done++) {
            uint64_t key = workload_next(&job->workload);
            size += job->key_bytes ? put_packed(bytes + size, key, job->key_bytes)
                                   : put_line(bytes + size, key);
        }
        fwrite(bytes, 1, size, out);
        /* On standard output the bar would cross the keys, or that of the reader. */
        if (out != stdout) {
            progress_update(&progress, done, done, job->requests);
        }
    }
    progress_end(&progress);
    free(bytes);
}

static int run(const struct arguments *arguments)
{
    const struct kind *kind = find_kind(arguments_only_operand(arguments, "KIND"));
    refuse_foreign_flags(arguments, kind);
    struct job job = {
        .workload.kind = kind->kind,
        .workload.seed = values_seed(arguments_value(arguments, "seed"), 0),
    };
    (kind->kind == WORKLOAD_ADVERSARY ? plan_adversary : plan_simple)(&job, arguments);
    if (arguments_switch(arguments, "dry-run")) {
        return EXIT_SUCCESS;
    }
    job.key_bytes = parse_format(arguments_value(arguments, "format"), job.key_count);
    const char *path = arguments_value(arguments, "output");
    struct output output = output_open(path ? path : "-");
    if (job.key_bytes && isatty(fileno(output.stream))) {
        fail_usage("a binary trace is not for a terminal: give --output FILE, or a pipe");
    }
    write_trace(&job, output.stream);
    output_close(&output);
    return EXIT_SUCCESS;
}

static const struct command gen_command = {
    .name = "gen",
    .rank = 50,
    .synopsis = "KIND [options]",
    .summary = "write a synthetic trace, or the paper's adversary",
    .description =
        "Writes a trace whose keys count from 0. The same options give the same trace. KIND is one "
        "of:\n"
        "\n"
        "  zipf       independent draws, a few keys far more often than the rest\n"
        "  uniform    independent draws, all keys alike\n"
        "  loop       the keys in order, again and again\n"
        "  scan       never the same key twice\n"
        "  adversary  S phases, each T passes over keys of its own, to defeat any one hash\n"
        "\n"
        "A count may be written as 1000000, 1e6 or, for powers of two, 64K and 1M. A trace of more "
        "than 1e12 requests is refused.\n"
        "\n"
        "  sacache gen zipf --keys 1e6 --requests 1e7 | sacache sim - --entries 16K",
    .flags = flags,
    .run = run,
};

REGISTER_COMMAND(gen_command)
