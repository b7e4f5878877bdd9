/* The subcommand `sacache advise`. */
#include "cli/offline/advise.h"

#include "cli/command.h"
#include "cli/offline/flags.h"

#include <stdlib.h>

enum {
    SEEDS_MAX = 100
};

static const struct flag flags[] = {
    {"tolerance", "SHARE",
     .help = "How far misses may exceed those of full LRU, such as 0.05 or 5%. The default is 1%"},
    {"entries", "K",
     .help = "Find the ways for this size, rather than for where the curve flattens"},
    {"rehash", "MODE",
     .help = "One of off, full and incremental. The default is the recorded run's, or incremental"},
    {"rehash-period", "P",
     .help = "Misses between rehashes. The default is the recorded run's, or 16x"},
    {"seed", "N", .help = "The first seed of the hash. The default is the recorded run's, or 0"},
    {"seeds", "COUNT", .help = "The ways must do under this many seeds. The default is 10"},
    {"delta", "D", .help = "Show the guarantee against a full LRU with 1 - D of the entries"},
    {"json", .help = "Print JSON"},
    REPLAY_FLAGS,
    {0},
};

static struct question parse_question(const struct arguments *arguments, const struct input *input)
{
    struct question question = {
        .tolerance = flag_share(arguments, "tolerance", 0.01),
        .entries = flag_count(arguments, "entries", 0, SACACHE_ENTRIES_MAX),
        .seed_count = flag_count(arguments, "seeds", 10, SEEDS_MAX),
        .settings = input_settings(input),
        .period = flag_period(arguments),
    };
    struct sacache_config *settings = &question.settings;
    settings->rehash = values_rehash(arguments_value(arguments, "rehash"), settings->rehash);
    settings->seed = values_seed(arguments_value(arguments, "seed"), settings->seed);
    return question;
}

static int run(const struct arguments *arguments)
{
    double delta = flag_share(arguments, "delta", -1);
    struct replay replay;
    replay_from_flags(&replay, arguments);
    struct question question = parse_question(arguments, &replay.input);
    if (replay.input.reader.recording.adapted) {
        warn_user("%s: lacks the calls that SACACHE_ADAPT bypassed. To see all the reuse, record "
                  "with SACACHE_ADAPT=0",
                  replay.input.name);
    }
    struct answer answer = {
        .replay = &replay, .question = &question, .advice = size_advice_find(&replay, &question)};
    if (answer.advice.knee > 0) {
        const struct step *chosen = &answer.advice.chosen;
        answer.guarantee = guarantee_of(chosen->entries, chosen->ways, delta);
        answer.policy = policy_advice_find(&replay, &question, chosen);
    }
    (arguments_switch(arguments, "json") ? advise_print_json : advise_print_text)(&answer);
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
        "another policy misses less. Prints them as settings to paste, beside what the paper "
        "guarantees. TRACE may be compressed with gzip, xz or zstd, and - is standard input.\n"
        "\n"
        "  sacache run --trace app.trace --no-adapt -- ./app\n"
        "  sacache advise app.trace",
    .flags = flags,
    .run = run,
};

REGISTER_COMMAND(advise_command)
