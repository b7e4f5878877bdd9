/* Where the shared words live, and how subjects map to them. */
#include "stable/subjects.h"

#include "cache/chunks.h"
#include "cache/shared/share.h"
#include "cache/system_call.h"
#include "runtime/lazy.h"
#include "runtime/memo.h"
#include "runtime/module.h"
#include "runtime/random.h"
#include "runtime/real.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/shm.h>
#include <unistd.h>

/* With no shared table, this tells a process's descendants where its words are. */
#define SEGMENT_VARIABLE "_SACACHE_GENERATIONS="

/* A word counts holds in its low bits, and changes above them. */
#define HOLDS_SATURATED (UINT64_C(1) << 19)
#define ONE_CHANGE (UINT64_C(1) << 20)

enum {
    OWN_WORDS = 1 << 16,
    WORD_TOKEN = 3, /* tells our segment from another that got its number */
    TALLY_MAX = 0xffff,
};

HOT _Atomic uint64_t *subject_words;

/* An eighth of the words is for tallies, one for trees, and one to mark those. */
static uint32_t eighth;

uint64_t subject_within(uint64_t folder, const char *name, size_t length)
{
    uint64_t hash = hash_mix(folder + length);
    for (size_t i = 0; i < length; i++) {
        hash = (hash ^ ((unsigned char)name[i] | 0x20U)) * UINT64_C(0x100000001b3);
    }
    return hash_mix(hash);
}

uint64_t subject_path(const char *path)
{
    uint64_t hash = 0;
    while (*(path += strspn(path, "/"))) {
        size_t length = strcspn(path, "/");
        hash = subject_within(hash, path, length);
        path += length;
    }
    return hash;
}

static _Atomic uint64_t *word_among(uint32_t first, uint32_t count, uint64_t hash)
{
    return &subject_words[WORDS_RESERVED + first + ((hash & UINT32_MAX) * count >> 32)];
}

/*
 * A subject has two words, as in a count-min sketch. Its generation is the lesser of theirs, and a
 * hold is believed only if both show one. So it takes a collision in each to disturb it.
 */
static _Atomic uint64_t *word_of(uint64_t subject, bool second)
{
    uint64_t hash = second ? subject >> 31 : subject;
    if (!(subject & SUBJECT_HASHED)) {
        return &subject_words[SUBJECT_EVERYTHING];
    }
    return subject & 1 ? word_among(eighth, eighth, hash)
                       : word_among(3 * eighth, 5 * eighth, hash);
}

static uint64_t lesser_count(uint64_t word, uint64_t other)
{
    return (word < other ? word : other) / ONE_CHANGE;
}

uint64_t subject_generation(uint64_t subject)
{
    _Atomic uint64_t *first = word_of(subject, false);
    uint64_t word = *first;
    uint64_t other = *word_of(subject, true);
    if (word % ONE_CHANGE) {
        if (other % ONE_CHANGE) {
            return 0;
        }
        word = *first; /* the hold may have been ours, and have ended since */
    }
    return lesser_count(word, other) + 1;
}

static void add_holds(_Atomic uint64_t *word, int holds)
{
    uint64_t seen = *word;
    while (!(seen & HOLDS_SATURATED) && (holds > 0 || seen % ONE_CHANGE) &&
           !atomic_compare_exchange_weak(word, &seen, seen + (uint64_t)holds)) {
    }
}

void subject_hold(uint64_t subject)
{
    add_holds(word_of(subject, true), 1);
    add_holds(word_of(subject, false), 1);
    subject_words[WORD_CHANGES]++;
}

static void raise_count(_Atomic uint64_t *word, uint64_t count)
{
    uint64_t seen = *word;
    while (seen / ONE_CHANGE < count &&
           !atomic_compare_exchange_weak(word, &seen, count * ONE_CHANGE + seen % ONE_CHANGE)) {
    }
}

/*
 * The total moves before, so that whoever reads the new generation can tell that it is new, and
 * after, so that nothing that was derived from the old one is kept under the final total.
 */
void subject_outdate(uint64_t subject)
{
    _Atomic uint64_t *first = word_of(subject, false);
    _Atomic uint64_t *second = word_of(subject, true);
    subject_words[WORD_CHANGES]++;
    uint64_t count = lesser_count(*first, *second) + 1;
    raise_count(first, count);
    raise_count(second, count);
    subject_words[WORD_CHANGES]++;
}

static _Atomic uint64_t *mark_of(uint64_t tree, uint64_t *bit)
{
    uint64_t hash = hash_mix(tree);
    *bit = UINT64_C(1) << (hash >> 32) % 64;
    return word_among(2 * eighth, eighth, hash);
}

void subject_mark_tree(uint64_t tree)
{
    uint64_t bit;
    _Atomic uint64_t *word = mark_of(tree, &bit);
    if (!(*word & bit)) {
        *word |= bit;
    }
}

static bool is_relied_on(uint64_t subject)
{
    uint64_t bit;
    const _Atomic uint64_t *word = mark_of(subject, &bit);
    return !(subject & 1) || *word & bit;
}

void subject_release(uint64_t subject, bool changed)
{
    if (changed && is_relied_on(subject)) {
        subject_outdate(subject);
    }
    add_holds(word_of(subject, false), -1);
    add_holds(word_of(subject, true), -1);
}

/* Until now its files were written with no hold, so a status that was just read may be old. */
void subjects_add_device(uint64_t device)
{
    if (!subjects_have_device(device)) {
        subject_words[WORD_DEVICES] |= UINT64_C(1) << subjects_device_bit(device);
        subject_words[WORD_CHANGES]++;
    }
}

unsigned subjects_tally(uint64_t key)
{
    _Atomic uint64_t *word = word_among(0, eighth, key);
    uint64_t seen = *word;
    uint64_t count = (seen | TALLY_MAX) == (key | TALLY_MAX) ? seen & TALLY_MAX : 0;
    count += count < TALLY_MAX;
    *word = (key & ~(uint64_t)TALLY_MAX) | count;
    return (unsigned)count;
}

static bool names_segment(const char *assignment)
{
    return strncmp(assignment, SEGMENT_VARIABLE, strlen(SEGMENT_VARIABLE)) == 0;
}

static _Atomic uint64_t *join_segment(const char *text)
{
    char *end = NULL;
    long segment = strtol(text, &end, 10);
    struct shmid_ds about = {0};
    if (*end != ':' || KERNEL(shmctl, segment, IPC_STAT, &about) < 0 ||
        about.shm_segsz != OWN_WORDS * sizeof(uint64_t) || about.shm_perm.cuid != KERNEL(geteuid)) {
        return NULL;
    }
    _Atomic uint64_t *words = system_call_address(KERNEL(shmat, segment, NULL, 0));
    if (words && words[WORD_TOKEN] != strtoull(end + 1, NULL, 10)) {
        KERNEL(shmdt, words);
        return NULL;
    }
    return words;
}

/* By hand, since a host such as bash has a setenv of its own, which is not ready yet. */
static bool announce_segment(long segment, uint64_t token)
{
    static char assignment[sizeof SEGMENT_VARIABLE + 48];
    struct text text = TEXT_OVER(assignment);
    text_add(&text, SEGMENT_VARIABLE "%d:%" PRIu64, (int)segment, token);
    size_t count = 0;
    while (environ[count] && !names_segment(environ[count])) {
        count++;
    }
    char **entries = environ[count] ? environ : pages_map((count + 2) * sizeof *environ);
    if (entries) {
        memmove(entries, environ, count * sizeof *environ);
        entries[count] = assignment;
        environ = entries;
    }
    return entries != NULL;
}

/* It is marked for removal at once, so it ends with the last process that has it. */
static _Atomic uint64_t *make_segment(void)
{
    long segment = KERNEL(shmget, IPC_PRIVATE, OWN_WORDS * sizeof(uint64_t), 0600);
    if (segment < 0) {
        return NULL;
    }
    _Atomic uint64_t *words = system_call_address(KERNEL(shmat, segment, NULL, 0));
    KERNEL(shmctl, segment, IPC_RMID, NULL);
    if (!words) {
        return NULL;
    }
    words[WORD_TOKEN] = random_word() / 2;
    return announce_segment(segment, words[WORD_TOKEN]) ? words : NULL;
}

static _Atomic uint64_t *find_segment(void)
{
    char **entry = environ;
    while (*entry && !names_segment(*entry)) {
        entry++;
    }
    _Atomic uint64_t *words = *entry ? join_segment(*entry + strlen(SEGMENT_VARIABLE)) : NULL;
    return words ? words : make_segment();
}

bool subjects_start(void)
{
    size_t count = 2 * OWN_WORDS;
    _Atomic uint64_t *words =
        memo_is_sharing() ? share_words(memo_main_table, &count) : find_segment();
    count /= 2; /* the upper half is the doorkeeper's */
    if (!words || count < 2 * WORDS_RESERVED) {
        return false;
    }
    eighth = (uint32_t)(count - WORDS_RESERVED) / 8;
    subject_words = words;
    return true;
}
