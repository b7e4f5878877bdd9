/* Adds up perf's stacks by function. */
#include "cli/suggest/hot_functions.h"

#include "cli/fail.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

struct samples {
    uint32_t *numbers;
    size_t count;
};

/* Any function of any file. */
struct symbol {
    char *name;
    char *file;
    struct samples all;
    struct samples from_outside; /* those in which another file called it */
    bool uses_files;
    struct symbol *next;
};

struct tally {
    void *by_name;
    struct symbol *first;
    uint32_t sample;       /* the number of the stack being read */
    struct symbol *callee; /* its last frame so far */
    bool in_profiler;      /* one of its frames so far is a wrapper */
};

static const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool begins_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* libc is left out: few of its costly functions are pure, and many that are not look as if. */
static bool is_library(const char *path)
{
    const char *name = base_name(path);
    return strstr(name, ".so") && !begins_with(name, "libc.so") && !begins_with(name, "libc-2.") &&
           !begins_with(name, "ld-") && !begins_with(name, "libpthread") &&
           !begins_with(name, "libsacache");
}

static int compare_symbols(const void *one, const void *other)
{
    const struct symbol *left = one;
    const struct symbol *right = other;
    int order = strcmp(left->name, right->name);
    return order ? order : strcmp(left->file, right->file);
}

static struct symbol *symbol_of(struct tally *tally, char *name, char *file)
{
    struct symbol wanted = {.name = name, .file = file};
    struct symbol **found = tfind(&wanted, &tally->by_name, compare_symbols);
    if (found) {
        return *found;
    }
    struct symbol *symbol = must_allocate(1, sizeof *symbol);
    *symbol = (struct symbol){
        .name = must_format("%s", name), .file = must_format("%s", file), .next = tally->first};
    if (!tsearch(symbol, &tally->by_name, compare_symbols)) {
        fail("out of memory");
    }
    return tally->first = symbol;
}

/* A recursion counts once. */
static void add_sample(struct samples *samples, uint32_t number)
{
    if (samples->count && samples->numbers[samples->count - 1] == number) {
        return;
    }
    if ((samples->count & (samples->count - 1)) == 0) {
        samples->numbers = must_resize(samples->numbers, 2 * samples->count, sizeof number);
    }
    samples->numbers[samples->count++] = number;
}

static void end_stack(struct tally *tally)
{
    tally->sample += tally->callee != NULL;
    tally->callee = NULL;
    tally->in_profiler = false;
}

static void add_frame(struct tally *tally, char *line)
{
    char *name = line + strspn(line, " \t");
    name += strcspn(name, " ");
    char *file = strstr(name, " (");
    char *end = strrchr(name, ')');
    if (!file || file == name || !end || end < file) {
        end_stack(tally);
        return;
    }
    *file = *end = '\0';
    name[strcspn(name, "@")] = '\0'; /* a version */
    struct symbol *symbol = symbol_of(tally, name + 1, file + strlen(" ("));
    add_sample(&symbol->all, tally->sample);
    if (tally->callee && strcmp(tally->callee->file, symbol->file) != 0) {
        add_sample(&tally->callee->from_outside, tally->sample);
    }
    symbol->uses_files |= tally->in_profiler;
    tally->in_profiler |= begins_with(base_name(symbol->file), "libsacache-profiler");
    tally->callee = symbol;
}

/* With debugging symbols, perf may name a local alias: __jn for jn. */
static const char *exported_name(const struct symbol *symbol, struct export *export)
{
    const char *name = symbol->name;
    *export = exports_find(symbol->file, name);
    if (!export->found && name[0] == '_') {
        name += strspn(name, "_");
        *export = exports_find(symbol->file, name);
    }
    return name;
}

static void keep_if_hot(struct hot_functions *functions, struct symbol *symbol,
                        const struct measurement *run, double sample_seconds)
{
    double each = sample_seconds / run->parallelism;
    if (!is_library(symbol->file) || !measurement_matters(run, each * (double)symbol->all.count)) {
        return;
    }
    struct export export;
    const char *name = exported_name(symbol, &export);
    struct samples *reached = export.is_bound_by_name ? &symbol->all : &symbol->from_outside;
    if (!export.found || !measurement_matters(run, each * (double)reached->count)) {
        return;
    }
    functions->all = must_resize(functions->all, functions->count + 1, sizeof *functions->all);
    functions->all[functions->count++] = (struct hot_function){
        .name = must_format("%s", name),
        .library = must_format("%s", symbol->file),
        .export = export,
        .uses_files = symbol->uses_files,
        .samples = reached->numbers,
        .sample_count = reached->count,
        .seconds = sample_seconds * (double)reached->count,
    };
    reached->numbers = NULL;
}

static void release_symbol(void *node)
{
    struct symbol *symbol = node;
    free(symbol->name);
    free(symbol->file);
    free(symbol->all.numbers);
    free(symbol->from_outside.numbers);
    free(symbol);
}

static int costliest_first(const void *one, const void *other)
{
    const struct hot_function *left = one;
    const struct hot_function *right = other;
    if (left->sample_count != right->sample_count) {
        return left->sample_count > right->sample_count ? -1 : 1;
    }
    return strcmp(left->name, right->name);
}

struct hot_functions hot_functions_find(const struct perf *perf, const struct measurement *run)
{
    struct tally tally = {0};
    FILE *stacks = perf_open_stacks(perf);
    char *line = NULL;
    size_t capacity = 0;
    while (getline(&line, &capacity, stacks) >= 0) {
        add_frame(&tally, line);
    }
    end_stack(&tally);
    free(line);
    struct hot_functions functions = {.failed = pclose(stacks) != 0 && !tally.sample};
    double sample_seconds = perf->stopped_early && tally.sample ? run->user_seconds / tally.sample
                                                                : seconds_of(PERF_PERIOD);
    for (struct symbol *symbol = tally.first; symbol; symbol = symbol->next) {
        keep_if_hot(&functions, symbol, run, sample_seconds * run->user_weight);
    }
    tdestroy(tally.by_name, release_symbol);
    if (functions.all) {
        qsort(functions.all, functions.count, sizeof *functions.all, costliest_first);
    }
    return functions;
}

void hot_functions_release(struct hot_functions *functions)
{
    for (size_t i = 0; i < functions->count; i++) {
        free(functions->all[i].name);
        free(functions->all[i].library);
        free(functions->all[i].samples);
    }
    free(functions->all);
}

bool hot_function_overlaps(const struct hot_function *inner, const struct hot_function *outer)
{
    size_t shared = 0;
    for (size_t i = 0, j = 0; i < inner->sample_count && j < outer->sample_count;) {
        uint32_t left = inner->samples[i];
        uint32_t right = outer->samples[j];
        shared += left == right;
        i += left <= right;
        j += right <= left;
    }
    return 2 * shared > inner->sample_count;
}
