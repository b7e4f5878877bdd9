#!/bin/bash
# The command runs as it would alone, sacache suggest ends as it did, and the 5% rule holds.
# shellcheck source=tests/suggest/common.sh
. "${top_srcdir:?}/tests/suggest/common.sh"
mkdir work
export TMPDIR=$scratch/work

expect_refusal 2 'COMMAND is missing' suggest
SACACHE_TTL=soon expect_refusal 2 SACACHE_TTL suggest -- true
expect_refusal 127 'no-such-command: command not found' suggest --json -- no-such-command
touch not-executable
expect_refusal 126 'Permission denied' suggest -- ./not-executable

expect_status 3 "$sacache" suggest --no-perf -- sh -c 'exit 3'
expect_prose out 'The command ended with status 3.'
# shellcheck disable=SC2016  # for the inner shell
expect_status $((128 + 15)) "$sacache" suggest --json -- sh -c 'kill -TERM $$'
tail -n 1 out >answer
expect_note 'The command ended with a signal (Terminated).'

# Its streams and descriptors are its own, and the JSON gets a line to itself.
printf 'no line break' | ask -- cat
expect_equal "the command's output" 'no line break' "$(head -n 1 out)"
ask -- ls /proc/self/fd
expect_equal 'its descriptors' "$(ls /proc/self/fd)" "$(head -n -2 out)"

# The same repeats are worth a suggestion alone, and none in a run that mostly waits.
ask --no-perf -- "$repeat" 2000 /dev/null user
expect_first 'only repeats' SACACHE_FUNCTIONS=users
expect_json answer '.suggestions[0] | keys == ["reason", "saves_seconds", "value", "variable"]'
expect_json answer '.suggestions[0].saves_seconds <= .run_seconds'
expect_status 0 timed "$sacache" suggest --no-perf -- "$repeat" 2000 /dev/null user wait
expect_prose out 'Nothing that was measured would gain 5%.'
expect_absent out 'sacache run'

# The line to paste runs.
expect_status 0 timed "$sacache" suggest --no-perf -- "$repeat" 2000 '/dev/ null' user
PATH=$top_builddir:$PATH sh -c "$(grep '^ *sacache run --functions users -- ' out) 2>&1" >summary
[[ -s summary ]] || fail "no line to paste ran: $(cat out)"

# Without perf it does the rest, and says so.
mkdir empty
PATH=$scratch/empty timed "$sacache" suggest --json -- "$repeat" 2000 /dev/null user >answer
expect_first 'without perf' SACACHE_FUNCTIONS=users
expect_note 'were left out: perf is not installed'

# A library that is already preloaded caches nothing meanwhile.
ask --no-perf -- env SACACHE_FUNCTIONS=users sh -c \
    "LD_PRELOAD=\$LD_PRELOAD:$library '$repeat' 2000 /dev/null user"
expect_first 'with the library preloaded' SACACHE_FUNCTIONS=users

# An installed tree that has been moved, to a name that LD_PRELOAD cannot hold.
mkdir 'a b'
cp "$sacache" 'a b/sacache-moved'
cp "$library" 'a b'
sacache='a b/sacache-moved' ask --no-perf -- "$repeat" 2000 /dev/null user
expect_first 'moved' SACACHE_FUNCTIONS=users

# shellcheck disable=SC2016  # for the inner shell
expect_status $((128 + 9)) "$sacache" suggest -- sh -c 'kill -KILL $PPID'
for ((tries = 0; tries < 200; tries++)); do
    [[ $(ls work) ]] || break
    sleep 0.05
done
expect_equal 'files left behind' '' "$(ls work)"
