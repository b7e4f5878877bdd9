# shellcheck shell=bash
# Runs the scenarios of a program (see unit.h), each in a process and a folder of its own, once on
# each side: without the library, say, and under it. Source it after common.sh, and define:
#
#   prepare NAME                 fills the working folder, whose files are then aged
#   on_SIDE NAME [SETTING]...    runs the scenario there
#
# A scenario passes if it succeeds on every side, with the same output and no word on standard error.
# SCENARIO, a regular expression, picks some. scenarios_at_once says how many may run together.

# judge_scenario SIDES NAME [SETTING]...: in the scenario's folder. Prints one verdict.
judge_scenario() {
    local side status name=$2 first=${1%% *}
    for side in $1; do
        # Every side works at the same path.
        mv "$side" current
        (cd current/work && "on_$side" "${@:2}") >"$side.out" 2>errors &
        wait $! && status=0 || status=$?
        mv current "$side"
        if ((status == 77)) && [[ $side == "$first" ]]; then
            echo "skipped $name: $(cat "$side.out" errors | sed -n 's/^skipped: //p')"
            return
        elif ((status != 0)) || [[ -s errors ]]; then
            echo "FAILED $name ($side, status $status): $(<errors)"
            return
        elif ! diff "$first.out" "$side.out" >differences; then
            echo "FAILED $name ($side) prints something else: $(<differences)"
            return
        fi
    done
    echo "passed $name"
}

# run_scenarios PROGRAM SIDE...
run_scenarios() {
    local name settings side
    "$1" --list >all || fail "$1 cannot list its scenarios"
    grep -E "${SCENARIO:-.}" all >chosen || fail "no scenario matches '${SCENARIO:-.}'"
    while read -r name _; do
        for side in "${@:2}"; do
            mkdir -p "scenarios/$name/$side/work"
            cd "scenarios/$name/$side/work" || exit
            prepare "$name"
            cd "${scratch:?}" || exit
        done
    done <chosen
    age_files

    while read -r name settings; do
        while (($(jobs -r | wc -l) >= ${scenarios_at_once:-12})); do
            wait -n || true
        done
        # shellcheck disable=SC2086  # the settings are several words
        (cd "scenarios/$name" && judge_scenario "${*:2}" "$name" $settings) </dev/null &
    done <chosen >>verdicts
    wait
    grep '^passed\|^skipped' verdicts | sort || true
    ! grep -v '^passed\|^skipped' verdicts || fail "a scenario failed"
    expect_equal "the number of verdicts" "$(wc -l <chosen)" "$(wc -l <verdicts)"
    grep -q ^passed verdicts || skip "no scenario can run here"
}
