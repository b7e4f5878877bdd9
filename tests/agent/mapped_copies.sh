#!/bin/bash
# A file that the store holds is mapped from there, and a shared mapping still shows members' writes.
# shellcheck disable=SC2016  # for the inner shells
# shellcheck source=tests/agent/common.sh
. "${top_srcdir:?}/tests/agent/common.sh"

names=(plain other own forked moved covered writable replaced locked evicted)
make_files 3000000 "${names[@]}"
make_files 5000 small
start_server
run cksum "${names[@]/#/$slow/}" >output

# expect_steps WHAT OUTPUT STEP...
expect_steps() {
    expect_equal "$1" "$2" "$(run "$mapper" "${@:3}" | xargs)"
}
overwrite() {
    echo "printf $2 | dd of=$slow/$1 conv=notrunc status=none bs=1 seek=${3:-0}"
}

expect_free plain
expect_equal "opens for a mapping" 0 "$(count open run "$mapper" open "$slow/plain" map shared touch all)"
expect_equal "bytes after a dup" 0 "$(count bytes run "$mapper" open "$slow/plain" dup - map shared touch all)"
expect_steps "a private mapping" "copy SSSS copy head" \
    open "$slow/plain" map private where - scribble 0 show 0 dup - map private where - show 0
expect_steps "after doubt and another file's change" "copy head" open "$slow/plain" map shared \
    shell "echo >$slow/new && rm $slow/new && env -u LD_PRELOAD true" where - show 0

expect_steps "another member's write" "copy head AAAA real BBBB" open "$slow/other" map shared close - \
    where - show 0 shell "$(overwrite other AAAA)" show 0 where - shell "$(overwrite other BBBB)" show 0
expect_steps "its own write" "copy WWWW" open "$slow/own" map shared where - write "$slow/own" show 0
expect_steps "in a child" "copy AAAA" open "$slow/forked" map shared fork - where - \
    shell "$(overwrite forked AAAA)" show 0
expect_steps "a mapping that was moved and split" "copy AAAA BBBB" open "$slow/moved" map shared move - where - \
    shell "$(overwrite moved AAAA) && $(overwrite moved BBBB 2000000)" show 0 show 2000000
expect_steps "other memory in its place" "copy mine" open "$slow/covered" map shared where - cover - \
    shell "$(overwrite covered AAAA)" show 0
expect_steps "a file that is replaced" "copy head" open "$slow/replaced" map shared where - \
    shell "echo newer >$slow/new && mv $slow/new $slow/replaced" show 0

expect_steps "a writable mapping" real open-writable "$slow/writable" map writable where - scribble 0
expect_equal "what it wrote" SSSS "$(head -c 4 source/writable)"

expect_steps "a mapping before and after a lock" "copy real real" \
    open "$slow/locked" map shared where - lock - where - unmap - map shared where - close - \
    shell "! flock -n -x $slow/locked true"

sum=$("$mapper" open source/evicted map shared touch all)
expect_steps "a copy that is removed while it is mapped" "copy $sum AAAA" open "$slow/evicted" map shared close - \
    shell "$sacache store clear $store >/dev/null" where - touch all shell "$(overwrite evicted AAAA)" show 0

mount -o remount,noexec memory
store=$scratch/memory/store
run cksum "$slow/small" >output
expect_equal "bytes for a small file that is made executable, with a store that is noexec" 0 \
    "$(count bytes run "$mapper" open "$slow/small" map private make-executable - show 0)"
