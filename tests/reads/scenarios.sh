#!/bin/bash
# Runs every scenario (see scenarios/scenario.h) without the library and under it. Both print the same.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?}/tests/support/common.sh"
program=${scenario_program:-$top_builddir/tests/reads/scenarios/scenarios}
use_fake_clock

"$program" --list | grep -E "${SCENARIO:-.}" >list
while read -r name _; do
    for side in plain cached; do
        mkdir -p "$side/$name"
        (cd "$side/$name" && "$program" --prepare)
    done
done <list
settle

# run SIDE NAME SETTINGS: it must succeed, and nothing may be said on standard error.
run() {
    local status=0 preload=()
    [[ $1 == plain ]] || preload=("LD_PRELOAD=$library")
    [[ $1 == plain || $3 != *SACACHE_ADAPT=1* ]] || preload=("LD_PRELOAD=$library $fake_clock")
    cd "$1/$2"
    # shellcheck disable=SC2086  # the settings are several words
    env "${preload[@]}" SACACHE_TTL=inf SACACHE_ADAPT=0 $3 "$program" "$2" <a >output 2>errors ||
        status=$?
    if ((status == 77)); then
        echo "skipped $2: $(<output)"
    elif ((status != 0)) || [[ -s errors ]]; then
        echo "FAILED $2 ($1, status $status): $(<errors)"
    else
        echo "passed $2 ($1)"
    fi
}

while read -r name settings; do
    while (($(jobs -r | wc -l) >= 12)); do
        wait -n || true
    done
    run plain "$name" "$settings" &
    run cached "$name" "$settings" &
done <list >>results
wait
sort -r results
while read -r name _; do
    expect_equal "the output of $name" "$(<"plain/$name/output")" "$(<"cached/$name/output")"
done <list
expect_equal "scenarios that passed or were skipped" $((2 * $(wc -l <list))) \
    "$(grep -cE '^(passed|skipped)' results)"
grep -q '^passed.*(cached)' results || skip "no scenario can run here"
