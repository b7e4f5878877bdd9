#!/bin/bash
# The summary advises --libraries where several programs load them from a stable folder on a server.
# shellcheck source=tests/loader/common.sh
. "${top_srcdir:?}/tests/loader/common.sh"

plugin source/0.so 1
for each in {1..5}; do
    cp source/0.so "source/$each.so"
done
age_files

# advice FOLDER PROGRAMS [OPTION]: after that many have loaded six libraries each.
advice() {
    local steps=() each
    for each in "$1"/*.so; do
        steps+=(open "$each")
    done
    timed "$sacache" run --stable "$1" "${@:3}" -- \
        bash -c "for _ in \$(seq $2); do ${host@Q} ${steps[*]@Q}; done" >output 2>errors
    expect_equal "the libraries that were loaded" $((6 * $2)) "$(grep -c 'value 1' output)"
    tr -s '\n ' ' ' <errors | sed -n 's/.*loaded \([0-9]*\) libraries.*--libraries serves.*/\1/p'
}

expect_equal "on a server" 18 "$(advice "$slow" 3)"
expect_equal "for one program" "" "$(advice "$slow" 1)"
expect_equal "with the option given" "" "$(advice "$slow" 3 --libraries)"
expect_equal "on a local disk" "" "$(advice "$scratch/source" 3)"

"$sacache" run --stable "$slow" --verify 1 -- cat "$slow"/0.so "$slow"/0.so 2>errors >/dev/null
expect_text errors "since --verify made every real call"
! grep 'sacache suggest' errors || fail "verifying drew advice to profile"
