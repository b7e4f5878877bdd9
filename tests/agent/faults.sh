#!/bin/bash
# The program is right, and its run ends, whatever happens to the agent, the server or the file.
# shellcheck disable=SC2016  # for the inner shells
# shellcheck source=tests/agent/common.sh
. "${top_srcdir:?}/tests/agent/common.sh"

make_files 8M killed stopped heir
make_files 4M stalled changed long{1..12}
make_files 900000 swapped
SLOWFS_MBPS=10 start_server

await_open=$(in_bash 'await has_open "$(await agent_of $launcher)" "$name"')
await_whole=$(in_bash 'await is_whole "$name"')
signal_agent() {
    in_bash "agent=\$(await agent_of \$launcher); echo \$agent >agent; kill -$1 \$agent"
}
export name

for signal in KILL:killed STOP:stopped; do
    name=${signal#*:}
    run "$mapper" open "$slow/$name" map shared shell "$await_open" touch 2 \
        shell "$(signal_agent "${signal%:*}")" touch all >output
    expect_equal "with the agent $name" "$("$mapper" open "source/$name" map shared touch 2 touch all)" "$(<output)"
    await has_gone "$(<agent)"
done

# The first run's agent serves the second, until it is killed.
exec {hold}> >(launch cat)
first=$!
first_agent=$(await agent_of $first)
export first_agent
name=heir
run "$mapper" open "$slow/heir" map shared shell "$(in_bash '
    await has_open $first_agent heir
    has_closed "$(await agent_of $launcher)" heir
    kill -KILL $first_agent')" shell "$await_open" touch all shell "$await_whole" >output
exec {hold}>&-
wait $first
expect_free heir

# The change is made once the agent has fetched some of the file.
name=changed
run "$mapper" open "$slow/changed" map shared shell "$await_open" shell "$(in_bash "
    await has_served bytes $(($(requests_of bytes) + 500000))
    kill -STOP \$(agent_of \$launcher)
    is_whole changed && touch too-late
    printf HEAD | dd of=source/changed conv=notrunc status=none
    printf TAIL | dd of=source/changed conv=notrunc status=none bs=1 seek=4000000
    kill -CONT \$(agent_of \$launcher)
    await has_closed \$(agent_of \$launcher) changed")"
[[ -e too-late ]] || expect_equal "what is held of a file that changed" 0 "$(held changed)"

# What is opened is checked first, since a FIFO would wake its writer.
name=swapped
run "$mapper" shell "$(signal_agent STOP)" open "$slow/swapped" map shared unmap - shell "$(in_bash '
    mv source/swapped source/was-swapped && mkfifo source/swapped
    await env -u LD_PRELOAD test -p $slow/swapped
    env -u LD_PRELOAD sh -c ": >$slow/swapped; touch woken" &
    sleep 0.3
    kill -CONT "$(<agent)"
    sleep 0.3')"
[[ ! -e woken ]] || fail "the agent has opened a FIFO"
cat "$slow/swapped" >output
await test -e woken

# More than a run's end allows: each run adds to what the last has left.
steps=()
for each in {1..12}; do
    steps+=(open "$slow/long$each" map shared)
done
total_held() {
    "$sacache" store list --json "$store" | jq '[.[] | select(.path | test("long")) | .held] | add // 0'
}
before=$(requests_of bytes)
run "$mapper" "${steps[@]}"
(($(total_held) < 48 * MiB)) || fail "the run waited for all copies"
for ((runs = 1; $(total_held) < 48 * MiB; runs++)); do
    ((runs < 60)) || fail "the runs get no further than $(total_held) bytes"
    run "$mapper" "${steps[@]}"
done
expect_at_most "bytes in $runs runs" $((48 * MiB + runs * 6 * MiB)) $(($(requests_of bytes) - before))

# The server stalls as it reads its list of faults. A request that it has taken cannot be killed.
name=stalled
status=0
run "$mapper" shell "$(signal_agent STOP)" open "$slow/stalled" map shared close - unmap - shell "$(in_bash '
    mkfifo slowfs.faults
    { touch is-stalled; exec sleep 60; } >slowfs.faults &
    echo $! >staller
    kill -CONT "$(<agent)"
    await test -e is-stalled')" shell 'exit 1' 2>errors | cat || status=$?
expect_equal "the status with the server stalled" 1 "$status"
slowfs_recover
kill "$(<staller)"
await has_gone "$(<agent)"
run "$mapper" open "$slow/stalled" map shared touch all shell "$await_whole" >output
