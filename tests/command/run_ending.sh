#!/bin/bash
# sacache run stands in for its command: status, signals and descriptors.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?}/tests/command/common.sh"

need python3 python3
mkdir temporary
export TMPDIR=$scratch/temporary
ulimit -c 0

# A shell cannot tell death by a signal from an exit with 128 and its number.
ending() {
    python3 -c 'import subprocess, sys; print(subprocess.call(sys.argv[1:]))' "$sacache" run "$@" 2>err
}

await() {
    local attempt
    for ((attempt = 0; attempt < 600; attempt++)); do
        ! "$@" || return 0
        sleep 0.05
    done
    fail "gave up waiting for: $*"
}

is_gone() {
    [[ ! -e /proc/$1 ]] || grep -qs '^State:.Z' "/proc/$1/status"
}

echo 'true' >not-executable
printf '#!/absent/interpreter\n' >orphan-script
chmod +x orphan-script

for mode in --no-quiet --quiet; do
    expect_equal "an exit status" 42 "$(ending $mode sh -c 'exit 42')"
    expect_equal "SIGTERM" -15 "$(ending $mode sh -c 'kill -TERM $$')"
    expect_equal "SIGSEGV" -11 "$(ending $mode sh -c 'kill -SEGV $$')"
    expect_equal "SIGKILL" -9 "$(ending $mode sh -c 'kill -KILL $$')"
    expect_refusal 127 "no-such-program: command not found" run $mode no-such-program
    expect_refusal 127 "its interpreter was not found" run $mode ./orphan-script
    expect_refusal 126 "Permission denied" run $mode ./not-executable
    expect_equal "lines about a command that never ran" 1 "$(wc -l <err)"

    expect_equal "descriptors" "$(ls /proc/self/fd 2>err)" "$("$sacache" run $mode ls /proc/self/fd 2>err)"
    signals=(grep -E '^Sig(Blk|Ign)' /proc/self/status)
    expect_equal "ignored and blocked signals" "$(trap '' CHLD USR1 && "${signals[@]}")" \
        "$(trap '' CHLD USR1 && "$sacache" run $mode "${signals[@]}" 2>err)"
done

"$sacache" run bash -c 'trap "exit 7" TERM; : >ready; for _ in {1..600}; do sleep 0.05; done' 2>err &
await test -e ready
kill -TERM $!
status=0
wait $! || status=$?
expect_equal "the status after a signal that was passed on" 7 $status
expect_text err "calls hit the cache"
expect_equal "what is left in TMPDIR" "" "$(ls -A temporary)"

"$sacache" run bash -c 'echo $$ >pid; exec sleep 60' 2>err &
await test -s pid
kill -KILL $!
await is_gone "$(cat pid)"

# The reader lets the command go on only once it has seen the end of the output.
"$sacache" run bash -c 'exec >&-; for _ in {1..600}; do [[ -e seen ]] && exit; sleep 0.05; done; exit 1' \
    2>err | { cat && : >seen; } || fail "the launcher held the command's output open"

# Signals are passed on lowest first, so by the time of the second the first would have come back.
# shellcheck disable=SC2016  # for the inner shell
"$sacache" run bash -c 'trap "exit 9" USR1; trap "exit 7" TERM; kill -USR1 $PPID; : >sent
    for _ in {1..600}; do sleep 0.05; done' 2>err &
await test -e sent
kill -TERM $! 2>/dev/null || true
wait $! && status=0 || status=$?
expect_equal "the status after the command signalled its launcher" 7 $status
