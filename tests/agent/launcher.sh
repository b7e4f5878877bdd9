#!/bin/bash
# The agent keeps out of the way of the command, and of whoever started it.
# shellcheck disable=SC2016  # for the inner shells
# shellcheck source=tests/agent/common.sh
. "${top_srcdir:?}/tests/agent/common.sh"

make_files 4M mapped{1..9} long
make_files 900000 begun
SLOWFS_MBPS=2 start_server

surroundings='ls /proc/$$/fd; cat /proc/$$/task/*/children | wc -w; grep -E "^Sig(Blk|Ign|Pnd)" /proc/self/status'
expect_equal "descriptors, children and signals" "$(timed sh -c "$surroundings")" "$(run sh -c "$surroundings")"

status=0
run bash -c 'await agent_of $PPID >agent; exit 7' || status=$?
expect_equal "the status" 7 "$status"
[[ ! -e /proc/$(<agent) ]] || fail "the agent outlives its run"

mkfifo hold
for signal in TERM KILL; do
    launch sleep 60 &
    agent=$(await agent_of $!)
    kill -$signal $!
    status=0
    wait $! || status=$?
    expect_equal "the status after SIG$signal" $((128 + $(kill -l $signal))) "$status"
    await has_gone "$agent"
done

# The reader ends when the command closes its streams, and only then lets the command end.
launch sh -c 'exec >&- 2>&- 3>&-; cat hold >/dev/null' 2>&1 3>&1 | { cat && : >hold; }

# A signal for the whole group is the command's to deal with.
run setsid "$sacache" run --quiet bash -c \
    'agent=$(await agent_of $PPID); trap "" USR1; kill -USR1 0; sleep 0.2; ! has_gone $agent'

# With nothing to do it is killed at once, which needs no help from it.
strace=(strace -o calls -e 'trace=kill,futex')
if "${strace[@]}" true 2>/dev/null; then
    timed "${strace[@]}" "$sacache" run --quiet --stable "$slow" --store "$store" true
    expect_equal "the launcher's wake-ups and kills" "0 1" "$(grep -c 'FUTEX_WAKE,' calls) $(grep -c SIGKILL calls)"
fi

# A file is posted, and the agent is let go while the program is in the middle of one long read.
run "$mapper" shell "$(in_bash 'await agent_of $launcher >agent; kill -STOP "$(<agent)"')" \
    open "$slow/begun" map shared unmap - open "$slow/long" shell "$(in_bash '
        start=$(requests_of bytes)
        echo "$(requests_of open) $((start + 4000000))" >before
        { await has_served bytes $((start + 300000)); kill -CONT "$(<agent)"
          await has_served bytes $((start + 2000000)); cp requests sample; } &')" \
    read 4000000 shell "$(in_bash 'await test -s sample; await is_whole begun')"
read -r opens end_of_read <before
if (($(slowfs_requests sample bytes) < end_of_read)); then
    expect_equal "opens while the program waits for the server" "$opens" "$(slowfs_requests sample open)"
fi

before=$(requests_of bytes)
steps=()
for each in {1..9}; do
    steps+=(open "$slow/mapped$each" map shared)
done
run "$mapper" "${steps[@]}" shell "$(in_bash 'await agent_of $launcher >agent')"
await has_gone "$(<agent)"
expect_at_most "bytes while a run with much left to copy ends" $((18 * MiB)) $(($(requests_of bytes) - before))
