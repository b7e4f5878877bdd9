# shellcheck shell=bash
# What the tests of sacache suggest share.
# shellcheck source=tests/cli/common.sh
. "${top_srcdir:?run this through make check}/tests/cli/common.sh"

# shellcheck disable=SC2034  # for the scripts that source this one
repeat=${top_builddir:?}/tests/suggest/repeat

# ask ARGUMENT...: of sacache suggest. Leaves its JSON in the file `answer`.
ask() {
    expect_status 0 "$sacache" suggest --json "$@"
    tail -n 1 out >answer
    expect_json answer '[.suggestions[] | select(.variable != "SACACHE_LIBRARIES").saves_seconds]
        | . == (sort | reverse)'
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
