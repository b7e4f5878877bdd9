/* Adds up perf's stacks by function. */
#include "analysis/profile/hot_functions.h"

#include "util/fail.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

struct samples {
    uint32_t *numbers;
    size_t count;
};

struct file {
    char *path;
    struct elf_file elf;
    struct file *next;
};

/* Any function of any file. */
struct symbol {
    char *name;
    const struct file *file;
    struct samples all;
    struct samples reached; /* those in which it was called by name, or from another file */
    bool uses_files;
    struct symbol *next;
};

struct call_site {
    const struct file *file;
    uint64_t offset;
    const char *callee; /* NULL unless it goes through the dynamic linker */
};

struct stack_counts {
    struct file *files;
    void *call_sites;
    void *symbols;
    struct symbol *first;
    uint32_t sample;       /* the number of the stack being read */
    struct symbol *callee; /* its last frame so far */
    bool in_library;       /* one of its frames so far is a wrapper */
};

static bool begins_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* libc is left out: few of its costly functions are pure, and many that are not look as if. */
static bool is_library(const char *path)
{
    const char *name = basename(path);
    return strstr(name, ".so") && !begins_with(name, "libc.so") && !begins_with(name, "libc-2.") &&
           !begins_with(name, "ld-") && !begins_with(name, "libpthread") &&
           !begins_with(name, "libsacache");
}

static const struct file *file_of(struct stack_counts *counts, const char *path)
{
    struct file *file = counts->files;
    while (file && strcmp(file->path, path) != 0) {
        file = file->next;
    }
    if (!file) {
        file = must_allocate(1, sizeof *file);
        *file = (struct file){must_format("%s", path), elf_file_open(path), counts->files};
        counts->files = file;
    }
    return file;
}

/* Returns the tree's item that equals `wanted`, which is added as a copy if there is none. */
static void *find_or_add(void **tree, const void *wanted, size_t size,
                         int (*compare)(const void *, const void *), bool *is_new)
{
    void **place = tsearch(wanted, tree, compare);
    if (!place) {
        fail("out of memory");
    }
    *is_new = *place == wanted;
    if (*is_new) {
        *place = memcpy(must_allocate(1, size), wanted, size);
    }
    return *place;
}

static int compare_symbols(const void *one, const void *other)
{
    const struct symbol *left = one;
    const struct symbol *right = other;
    int order = strcmp(left->name, right->name);
    return order ? order : strcmp(left->file->path, right->file->path);
}

static struct symbol *symbol_of(struct stack_counts *counts, const char *name,
                                const struct file *file)
{
    struct symbol wanted = {.name = (char *)name, .file = file, .next = counts->first};
    bool is_new = false;
    struct symbol *symbol =
        find_or_add(&counts->symbols, &wanted, sizeof wanted, compare_symbols, &is_new);
    if (is_new) {
        symbol->name = must_format("%s", name);
        counts->first = symbol;
    }
    return symbol;
}

static int compare_call_sites(const void *one, const void *other)
{
    const struct call_site *left = one;
    const struct call_site *right = other;
    if (left->offset != right->offset) {
        return left->offset < right->offset ? -1 : 1;
    }
    return strcmp(left->file->path, right->file->path);
}

static const char *callee_at(struct stack_counts *counts, const struct file *file, uint64_t offset)
{
    struct call_site wanted = {file, offset, NULL};
    bool is_new = false;
    struct call_site *site =
        find_or_add(&counts->call_sites, &wanted, sizeof wanted, compare_call_sites, &is_new);
    if (is_new) {
        site->callee = elf_file_callee(&file->elf, offset);
    }
    return site->callee;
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

static void end_stack(struct stack_counts *counts)
{
    counts->sample += counts->callee != NULL;
    counts->callee = NULL;
    counts->in_library = false;
}

/*
 * The name that was called is the one to cache. The callee's frame may have another, or none: it
 * may be an alias, the choice of an IFUNC, or what the function jumped to at its end.
 */
static void add_call(struct stack_counts *counts, const struct file *caller, uint64_t offset)
{
    const char *name = callee_at(counts, caller, offset);
    struct symbol *called = name ? symbol_of(counts, name, counts->callee->file) : counts->callee;
    if (name || caller != called->file) {
        add_sample(&called->all, counts->sample);
        add_sample(&called->reached, counts->sample);
        called->uses_files |= counts->in_library;
    }
}

static void add_frame(struct stack_counts *counts, char *line)
{
    char *name = line;
    uint64_t offset = strtoull(line, &name, 16);
    char *path = strstr(name, " (");
    char *end = strrchr(name, ')');
    if (!path || path == name || !end || end < path) {
        end_stack(counts);
        return;
    }
    *path = *end = '\0';
    name[strcspn(name, "@")] = '\0'; /* a version */
    const struct file *file = file_of(counts, path + strlen(" ("));
    if (counts->callee) {
        add_call(counts, file, offset);
    }
    counts->callee = symbol_of(counts, name + 1, file);
    add_sample(&counts->callee->all, counts->sample);
    counts->callee->uses_files |= counts->in_library;
    counts->in_library |= begins_with(basename(file->path), "libsacache.so");
}

static void keep_if_hot(struct hot_functions *functions, struct symbol *symbol,
                        const struct measurement *run, double sample_seconds)
{
    double each = sample_seconds / run->parallelism;
    if (!is_library(symbol->file->path) ||
        !measurement_matters(run, each * (double)symbol->all.count)) {
        return;
    }
    struct elf_export definition = elf_file_export(&symbol->file->elf, symbol->name);
    struct samples *reached = definition.is_bound_by_name ? &symbol->all : &symbol->reached;
    if (!definition.found || !measurement_matters(run, each * (double)reached->count)) {
        return;
    }
    functions->all = must_resize(functions->all, functions->count + 1, sizeof *functions->all);
    functions->all[functions->count++] = (struct hot_function){
        .name = symbol->name,
        .library = symbol->file->path,
        .definition = definition,
        .uses_files = symbol->uses_files,
        .samples = reached->numbers,
        .sample_count = reached->count,
        .seconds = sample_seconds * (double)reached->count,
    };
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
    struct stack_counts counts = {0};
    FILE *stacks = perf_open_stacks(perf);
    char *line = NULL;
    size_t capacity = 0;
    while (getline(&line, &capacity, stacks) >= 0) {
        add_frame(&counts, line);
    }
    end_stack(&counts);
    free(line);
    struct hot_functions functions = {.failed = pclose(stacks) != 0 && !counts.sample};
    double sample_seconds = perf->stopped_early && counts.sample ? run->user_seconds / counts.sample
                                                                 : seconds_of(PERF_PERIOD);
    for (struct symbol *symbol = counts.first; symbol; symbol = symbol->next) {
        keep_if_hot(&functions, symbol, run, sample_seconds * run->user_weight);
    }
    if (functions.all) {
        qsort(functions.all, functions.count, sizeof *functions.all, costliest_first);
    }
    return functions;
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
