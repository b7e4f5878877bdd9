#!/bin/bash
# The summary of sacache run counts every process, says what is missing, and stays short.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?}/tests/command/common.sh"
reader=$top_builddir/tests/support/reader
ulimit -c 0

head -c $((64 * 4096)) /dev/urandom >data
age_files
work=("$reader" open:data loop:0:10:3)

expect_status 0 timed "$sacache" run --no-adapt -- "${work[@]}"
grep -qE '^sacache: (saved|lost) about [0-9.]+ m?s in a run of [0-9.]+ m?s' <(sed -n 2p err) ||
    fail "the summary does not open with the time: $(cat err)"
expect_prose err "20 of 30 calls hit the cache (66.7%) pread: 20 of 30"
(($(wc -l <err) <= 8)) || fail "the summary is long: $(cat err)"
expect_absent err misses
expect_status 0 timed "$sacache" run --no-adapt --verbose -- "${work[@]}" open:/proc/version loop:0:1:2
expect_prose err "Hits stood in for"
expect_prose err "pread 32 20 10 2 62.5%"
expect_prose err "2 in /proc, /sys or their like"

# Nothing is said of pipes, however many reads there were, and no group is named.
seq 100000 | expect_status 0 timed "$sacache" run --functions 'read;stat' -- dd bs=64 of=/dev/null status=none
expect_prose err "suggest -- dd bs=64"
! grep -qiE 'pip(e|ing)|\bstat\b' <(grep -v ' suggest -- ' err) || fail "needless advice: $(cat err)"

expect_status 137 timed "$sacache" run --no-adapt -- "${work[@]}" kill
expect_prose err "20 of 30 calls hit the cache"
expect_prose err "killed by SIGKILL"
expect_status 139 timed "$sacache" run -- sh -c 'kill -SEGV $$'
expect_prose err "killed by SIGSEGV"
expect_status 137 timed "$sacache" run --no-adapt --log log.json -- "${work[@]}" loop:0:10:100 kill
expect_prose err "1,020 of 1,030 calls hit the cache"
expect_prose err "The logs lack"

expect_status 0 timed "$sacache" run --no-adapt -- "${work[@]}" fork loop:0:10:1
expect_prose err "40 of 50 calls hit the cache (80.0%), in 2 processes"

# What may yet be called is not called "never called".
mkfifo leave
named=(--functions 'int abs(int)')
expect_status 0 timed "$sacache" run "${named[@]}" -- sh -c 'read -r _ <leave &'
echo >leave
expect_prose err "still running: 1"
expect_absent err "never called"
expect_status 0 timed "$sacache" run "${named[@]}" -- true
expect_prose err "abs was never called"
expect_status 0 timed "$sacache" run -- "$sacache" run -- true
expect_prose err "under a run of their own: 1"

expect_status 0 timed "$sacache" run -- "$reader" share-memory open:data loop:0:10:3
expect_prose err "30 bypassed: the process uses shared memory"
if in_memory=$(mktemp /dev/shm/sacache-test.XXXXXX); then
    cp data "$in_memory"
    timed "$sacache" run -- "$reader" "open:$in_memory" loop:0:10:3 >out 2>err || true
    rm "$in_memory"
    expect_prose err "30 bypassed: the file is in memory already"
fi

need cc gcc
cat >slow.c <<'END'
#include <string.h>
#include <unistd.h>
int slow(const char *text) { usleep(20000); return (int)strlen(text); }
END
cat >main.c <<'END'
#include <string.h>
int slow(const char *text);
int main(void) {
    static char text[8192];
    for (int i = 0; i < 103; i++) slow(&"abc"[i % 3]);
    memset(text, 'x', sizeof text - 1);
    for (int i = 0; i < 20; i++) slow(text);
}
END
cc -shared -fPIC -o libslow.so slow.c
cc -o main main.c -L. -lslow -Wl,-rpath,"$PWD"

# A hundred hits on a function that takes 20 ms.
use_fake_clock
for mode in --adapt --no-adapt; do
    expect_status 0 timed "$sacache" run $mode --functions 'int slow(const char *text)' -- ./main
    expect_prose err "slow: 100 of 123"
    awk '$2 == "saved" && $5 == "s" && $4 >= 1.9 { n++ } END { exit !n }' err ||
        fail "the saving: $(cat err)"
    expect_prose err "Raise SACACHE_BLOCK"
done
