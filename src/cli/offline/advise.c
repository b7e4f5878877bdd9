/* The subcommand `sacache advise`: its flags, and its answer as text or JSON. */
#include "analysis/traces/guarantee.h"
#include "analysis/traces/policy_advice.h"
#include "analysis/traces/sizing.h"
#include "cache/geometry.h"
#include "cli/command.h"
#include "cli/offline/flag_values.h"
#include "cli/offline/sim_tables.h"
#include "record/options.h"
#include "util/display.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    SEEDS_MAX = 100,
    RARE_REUSE = 100 /* fewer repeats than one request in this many are hardly worth a cache */
};

static const struct flag flags[] = {
    {"tolerance", "SHARE",
     "How far misses may exceed those of full LRU, such as 0.05 or 5%. The default is 1%", 0, 0},
    {"entries", "K", "Find the ways for this size, rather than for where the curve flattens", 0, 0},
    {"rehash", "MODE",
     "One of off, full and incremental. The default is the recorded run's, or "
     "incremental",
     0, 0},
    {"rehash-period", "P", "Misses between rehashes. The default is the recorded run's, or 16x", 0,
     0},
    {"seed", "N", "The first seed of the hash. The default is the recorded run's, or 0", 0, 0},
    {"seeds", "COUNT", "The ways must do under this many seeds. The default is 10", 0, 0},
    {"delta", "D", "Show the guarantee against a full LRU with 1 - D of the entries", 0, 0},
    {"json", NULL, "Print JSON", 0, 0},
    REPLAY_FLAGS,
    {0},
};

struct answer {
    const struct replay *replay;
    const struct question *question;
    struct advice advice;
    struct guarantee guarantee;
    struct policy_advice policy;
};

static void print_entries(const struct document *terminal, const struct answer *answer)
{
    const struct curve *curve = &answer->replay->curve;
    uint64_t repeats = curve->requests - curve->distinct;
    uint64_t knee = answer->advice.knee;
    document_heading(terminal, "Entries");
    document_paragraph(
        terminal,
        "The curve flattens at %s entr%s. There a full LRU hits %s of the requests, "
        "and a cache without bound %s.",
        display_count(knee).text, knee == 1 ? "y" : "ies",
        display_percent(curve->requests - curve_misses(curve, knee), curve->requests).text,
        display_percent(repeats, curve->requests).text);
    if (repeats < curve->requests / RARE_REUSE) {
        document_paragraph(terminal, "So few requests repeat that caching will hardly help.");
    }
}

static void print_sizing(const struct document *terminal, const struct sizing *sizing,
                         const struct question *question)
{
    static const struct column columns[] = {
        {"ways", true}, {"misses", true}, {"full LRU", true}, {"excess", true}, {"", false}, {0},
    };
    struct table table = table_create(columns);
    for (size_t i = 0; i < sizing->step_count; i++) {
        const struct step *step = &sizing->steps[i];
        table_add_count(&table, step->ways);
        table_add_count(&table, step->misses);
        table_add_count(&table, step->full_lru_misses);
        table_add(&table, "%+.2f%%", 100 * step_excess(step));
        if (sizing->met && i + 1 == sizing->step_count) {
            table_add(&table, "within %g%%", 100 * question->tolerance);
        } else {
            table_add(&table, "%s", "");
        }
    }
    char *heading = must_format("Ways at %s entries (rehash %s, the worst of up to %zu seed%s)",
                                display_count(sizing->entries).text,
                                options_rehash_name(question->settings.rehash),
                                question->seed_count, question->seed_count == 1 ? "" : "s");
    document_heading(terminal, heading);
    document_table(terminal, &table);
    free(heading);
}

/* With whatever else the measurement took for granted, unless it is the default. */
static void print_settings(const struct answer *answer)
{
    const struct sacache_config *settings = &answer->question->settings;
    const struct step *chosen = &answer->advice.chosen;
    const struct comparison *s3fifo = policy_advice_s3fifo(&answer->policy);
    uint64_t entries = s3fifo ? s3fifo->entries : chosen->entries;
    uint64_t period = values_period(answer->question->period, settings, entries);
    printf("\nSACACHE_ENTRIES=%" PRIu64 "\nSACACHE_WAYS=%" PRIu32 "\n", entries,
           s3fifo ? s3fifo->ways : chosen->ways);
    if (s3fifo) {
        puts("SACACHE_POLICY=s3fifo");
    }
    if (settings->entry_size != GEOMETRY_DEFAULT_ENTRY_SIZE) {
        printf("SACACHE_BLOCK=%" PRIu64 "\n", settings->entry_size);
    }
    if (settings->rehash != SACACHE_REHASH_INCREMENTAL) {
        printf("SACACHE_REHASH=%s\n", options_rehash_name(settings->rehash));
    }
    if (settings->rehash != SACACHE_REHASH_OFF &&
        period != GEOMETRY_DEFAULT_PERIOD_FACTOR * entries) {
        printf("SACACHE_REHASH_PERIOD=%" PRIu64 "\n", period);
    }
}

static void print_verdict(const struct document *terminal, const struct answer *answer)
{
    const struct advice *advice = &answer->advice;
    const struct sizing *last = &advice->sizings[advice->sizing_count - 1];
    const struct input *input = &answer->replay->input;
    double tolerance = 100 * answer->question->tolerance;
    document_heading(terminal, "Advice");
    if (policy_advice_s3fifo(&answer->policy)) {
        if (!advice->met) {
            document_paragraph(
                terminal,
                "No number of ways comes within %g%% of full LRU. More entries may do "
                "better than either policy.",
                tolerance);
        }
        document_paragraph(terminal, "Use S3-FIFO, with as many ways as it was measured with.");
    } else if (!advice->met) {
        document_paragraph(
            terminal,
            "No number of ways comes within %g%% of full LRU. The settings below come "
            "closest, at %+.2f%%. More entries, or rarer rehashing, may do better.",
            tolerance, 100 * step_excess(&advice->chosen));
    } else if (advice->sizing_count > 1 && !advice->sizings[0].met) {
        document_paragraph(terminal,
                           "No number of ways comes within %g%% at %s entries, so the cache "
                           "needs to be larger.",
                           tolerance, display_count(advice->chosen.entries / 2).text);
    }
    if (advice->met && last->met && last->entries > advice->chosen.entries) {
        document_paragraph(terminal,
                           "Wide sets are slower to search. With twice the entries, %s ways "
                           "would do.",
                           display_count(last->steps[last->step_count - 1].ways).text);
    }
    if (input_is_recording(input) || reader_paging(&input->reader).page_size) {
        uint64_t bytes = advice->chosen.entries * answer->question->settings.entry_size;
        document_paragraph(terminal, "Full of file blocks, this cache takes %s.",
                           display_bytes(bytes).text);
    }
    print_settings(answer);
}

static void print_answer(const struct answer *answer)
{
    struct document terminal = {stdout, false};
    sim_tables_introduce(answer->replay);
    if (answer->advice.knee == 0) {
        puts("\nNo key is requested twice, so caching will not help.");
        return;
    }
    print_entries(&terminal, answer);
    for (size_t i = 0; i < answer->advice.sizing_count; i++) {
        print_sizing(&terminal, &answer->advice.sizings[i], answer->question);
    }
    guarantee_print(&answer->guarantee);
    policy_advice_print(&answer->policy);
    print_verdict(&terminal, answer);
}

static void emit_step(struct emitter *emitter, const struct step *step)
{
    emit_count(emitter, "entries", step->entries);
    emit_count(emitter, "ways", step->ways);
    emit_count(emitter, "misses", step->misses);
    emit_count(emitter, "full_lru_misses", step->full_lru_misses);
}

static void emit_advice(struct emitter *emitter, const struct answer *answer)
{
    const struct advice *advice = &answer->advice;
    emit_count(emitter, "knee", advice->knee);
    emit_step(emitter, &advice->chosen);
    emit_real(emitter, "tolerance", answer->question->tolerance);
    emit_flag(emitter, "within_tolerance", advice->met);
    emit_text(emitter, "rehash", options_rehash_name(answer->question->settings.rehash));
    emit_begin_list(emitter, "measured");
    for (size_t i = 0; i < advice->sizing_count; i++) {
        for (size_t j = 0; j < advice->sizings[i].step_count; j++) {
            emit_begin(emitter, NULL);
            emit_step(emitter, &advice->sizings[i].steps[j]);
            emit_end(emitter);
        }
    }
    emit_end_list(emitter);
    guarantee_emit(emitter, &answer->guarantee);
    policy_advice_emit(emitter, &answer->policy);
}

static void print_json(const struct answer *answer)
{
    struct emitter emitter = {.style = EMIT_JSON};
    emit_begin(&emitter, NULL);
    emit_count(&emitter, "requests", answer->replay->curve.requests);
    emit_count(&emitter, "distinct", answer->replay->curve.distinct);
    emit_flag(&emitter, "reuse", answer->advice.knee > 0);
    if (answer->advice.knee > 0) {
        emit_advice(&emitter, answer);
    }
    emit_end(&emitter);
}

static struct question parse_question(const struct arguments *arguments, const struct input *input)
{
    struct question question = {
        .tolerance = flag_share(arguments, "tolerance", 0.01),
        .entries = flag_count(arguments, "entries", 0, SACACHE_ENTRIES_MAX),
        .seed_count = flag_count(arguments, "seeds", 10, SEEDS_MAX),
        .settings = input_settings(input),
        .period = arguments_value(arguments, "rehash-period"),
    };
    struct sacache_config *settings = &question.settings;
    settings->rehash = values_rehash(arguments_value(arguments, "rehash"), settings->rehash);
    settings->seed = values_seed(arguments_value(arguments, "seed"), settings->seed);
    values_period(question.period, settings, 1); /* refuses a bad one before the trace is read */
    return question;
}

static int run(const struct arguments *arguments)
{
    double delta = flag_share(arguments, "delta", -1);
    struct replay replay;
    replay_open(&replay, arguments);
    struct question question = parse_question(arguments, &replay.input);
    if (replay.input.reader.recording.adapted) {
        warn_user("%s: lacks the calls that SACACHE_ADAPT bypassed. To see all the reuse, record "
                  "with SACACHE_ADAPT=0",
                  replay.input.name);
    }
    struct answer answer = {
        .replay = &replay, .question = &question, .advice = advice_find(&replay, &question)};
    if (answer.advice.knee > 0) {
        const struct step *chosen = &answer.advice.chosen;
        answer.guarantee = guarantee_of(chosen->entries, chosen->ways, delta);
        answer.policy = policy_advice_find(&replay, &question, chosen);
    }
    (arguments_switch(arguments, "json") ? print_json : print_answer)(&answer);
    replay_close(&replay);
    return EXIT_SUCCESS;
}

static const struct command advise_command = {
    .name = "advise",
    .rank = 40,
    .synopsis = "TRACE... [options]",
    .summary = "say which entries, ways and policy a trace needs",
    .description =
        "Finds the entries at which the miss-ratio curve flattens, and then the fewest ways whose "
        "misses stay within the tolerance of a full LRU, each as a power of two, and whether "
        "S3-FIFO misses less. Prints them as "
        "settings to paste, beside what the paper guarantees. TRACE may be compressed with gzip, "
        "xz or zstd, and - is standard input.\n"
        "\n"
        "  sacache run --trace app.trace --no-adapt -- ./app\n"
        "  sacache advise app.trace",
    .flags = flags,
    .run = run,
};

REGISTER_COMMAND(advise_command)
