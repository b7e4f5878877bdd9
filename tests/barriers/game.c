/*
 * The order of play. A file that was just written is not cached, so each turn has an old file of
 * its own, and goes like this:
 *
 *   the next player   rereads that file until it hits the cache, and cues the holder
 *   the holder        reads and writes at random, that file too, tells the channel, and cues back
 *   the next player   hears the channel, in one call, and reads that file
 *
 * The library cannot see a cue, so that one call is all that stands between a hit and a stale read.
 */
#include "barriers/game.h"

#include "barriers/files.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    PLAYERS = 3,
    TURNS = FILE_COUNT,
    SECONDS_MAX = 120,
};

enum cue {
    CUE_NEXT,
    CUE_WARM,
    CUE_TOLD,
    CUE_HEARD,
    CUE_KINDS
};

int turn;
pid_t listener;

static int cues[CUE_KINDS][PLAYERS][2];

static void call_if_set(void (*step)(void))
{
    if (step) {
        step();
    }
}

static void send_cue(enum cue kind, int player)
{
    pid_t sender = getpid();
    CHECK(unseen(SYS_write, cues[kind][player][1], &sender, sizeof sender) == sizeof sender);
}

/* Returns the sender. */
static pid_t await_cue(enum cue kind, int player)
{
    pid_t sender = 0;
    while (unseen(SYS_read, cues[kind][player][0], &sender, sizeof sender) != sizeof sender) {
        CHECK(errno == EINTR);
    }
    return sender;
}

static bool cue_comes_soon(enum cue kind, int player)
{
    struct pollfd wanted = {.fd = cues[kind][player][0], .events = POLLIN};
    return unseen(SYS_ppoll, &wanted, 1, &(struct timespec){.tv_nsec = 2000000}, NULL, 0) == 1;
}

static void hold_turn(const struct channel *channel, int holder, int next)
{
    send_cue(CUE_NEXT, next);
    listener = await_cue(CUE_WARM, holder);
    files_play(turn);
    if (channel->is_fleeting) {
        send_cue(CUE_TOLD, next);
        do {
            channel->tell();
        } while (!cue_comes_soon(CUE_HEARD, holder));
    } else {
        channel->tell();
        send_cue(CUE_TOLD, next);
    }
    await_cue(CUE_HEARD, holder);
}

/* Returns whether the cache was hitting just before the holder wrote. */
static bool await_turn(const struct channel *channel, int holder, int next)
{
    await_cue(CUE_NEXT, next);
    call_if_set(channel->expect);
    bool was_hitting = files_warm(turn);
    send_cue(CUE_WARM, holder);
    await_cue(CUE_TOLD, next);
    channel->hear();
    send_cue(CUE_HEARD, holder);
    files_follow(turn);
    files_check(turn);
    return was_hitting;
}

static int hits_required(const struct channel *channel)
{
    const char *adapt = getenv("SACACHE_ADAPT");
    if (!getenv("LD_PRELOAD")) {
        return 0;
    }
    if (adapt && strcmp(adapt, "0") == 0) {
        return TURNS / PLAYERS;
    }
    return channel->may_bypass ? 0 : 1;
}

static void play_as(const struct channel *channel, int player, uint64_t seed)
{
    int turns_with_hits = 0;
    alarm(SECONDS_MAX);
    files_open(seed);
    call_if_set(channel->join);
    if (channel->is_lock && player == 0) {
        channel->hear();
    }
    for (turn = 0; turn < TURNS; turn++) {
        snprintf(check_context, sizeof check_context, "in turn %d", turn);
        int holder = turn % PLAYERS;
        int next = (turn + 1) % PLAYERS;
        if (player == holder) {
            hold_turn(channel, holder, next);
        } else if (player == next) {
            turns_with_hits += await_turn(channel, holder, next);
        } else {
            files_follow(turn);
        }
    }
    CHECK(turns_with_hits >= hits_required(channel));
}

/* The first to fail would leave the others waiting. */
static int reap(pid_t players[PLAYERS])
{
    int result = EXIT_SUCCESS;
    int status;
    for (pid_t ended; (ended = wait(&status)) > 0;) {
        if (status != 0 && result == EXIT_SUCCESS) {
            result = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
        }
        for (int player = 0; player < PLAYERS; player++) {
            if (players[player] == ended) {
                players[player] = 0;
            } else if (players[player] && result != EXIT_SUCCESS) {
                kill(players[player], SIGKILL);
            }
        }
    }
    return result;
}

void game_prepare(void)
{
    files_create();
}

int game_play(const struct channel *channel, uint64_t seed)
{
    pid_t players[PLAYERS];
    for (int kind = 0; kind < CUE_KINDS; kind++) {
        for (int player = 0; player < PLAYERS; player++) {
            CHECK(pipe(cues[kind][player]) == 0);
        }
    }
    call_if_set(channel->create);
    for (int player = 0; player < PLAYERS; player++) {
        players[player] = fork();
        CHECK(players[player] >= 0);
        if (players[player] == 0) {
            play_as(channel, player, seed);
            exit(EXIT_SUCCESS);
        }
    }
    int result = reap(players);
    call_if_set(channel->destroy);
    return result;
}

static void tell_nothing(void)
{
}

/* The control. It must read stale bytes, or something other than the channels is a barrier. */
CHANNEL(silence, true, .tell = tell_nothing)
