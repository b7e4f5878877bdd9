# shellcheck shell=bash
# What the tests of sacache suggest share.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?run this through make check}/tests/command/common.sh"

# shellcheck disable=SC2034  # for the scripts that source this one
repeat=${top_builddir:?}/tests/suggest/repeat

# The library reads the clock before and after a call, so each takes one step.
share_fake_clock
export FAKE_CLOCK_STEP=10000

# ask ARGUMENT...: of sacache suggest. Leaves its JSON in the file `answer`.
ask() {
    expect_status 0 timed "$sacache" suggest --json "$@"
    tail -n 1 out >answer
    expect_json answer '[.suggestions[] | select(.variable != "SACACHE_LIBRARIES").saves_seconds]
        | . == (sort | reverse)'
}

# mount_server SOURCE MOUNT_POINT: a request takes 3 ms. The kernel would forget answers by the real
# clock, so it keeps them for the whole test.
mount_server() {
    SLOWFS_DELAY=3000 timed mount_slowfs "$@" -o attr_timeout=3600,entry_timeout=3600
}

# expect_first WHAT VARIABLE=VALUE: of the last answer. With no suggestion that is "none".
expect_first() {
    local first
    first=$(jq -r '.suggestions[0] | if . then "\(.variable)=\(.value)" else "none" end' answer)
    [[ $first == "$2" ]] || fail "$1: expected $2 first: $(cat answer)"
}

# expect_note TEXT
expect_note() {
    [[ $(jq -r '.notes[]' answer) == *"$1"* ]] || fail "no note has '$1': $(cat answer)"
}
