#!/bin/bash
# Bash completion offers what the command takes.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?}/tests/command/common.sh"

# shellcheck source=packaging/completion.bash
. "$top_srcdir/packaging/completion.bash"

# offers WORD...: what Tab offers for the last one.
offers() (
    set +eu
    COMP_WORDS=("$sacache" "$@")
    COMP_CWORD=$#
    _sacache "$sacache" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
    echo "${COMPREPLY[*]}"
)

expect_equal "commands" "run report" "$(offers r)"
expect_equal "options" "--rehash --rehash-period" "$(offers run --ways 4 --stats --reh)"
expect_equal "an option with a letter" "--quiet" "$(offers run --ways = 4 --q)"
expect_equal "options of report" "--html --help" "$(offers report log.json --h)"
expect_equal "a value" "incremental" "$(offers run --rehash i)"
expect_equal "an attached value" "full" "$(offers run --rehash = f)"
expect_equal "functions" "preadv preadv2" "$(offers run --functions preadv)"
expect_equal "a list" "lru,fifo lru,fwf" "$(offers sim --policy lru,f)"
expect_equal "a list of functions" "read;users" "$(offers run --functions 'read;us')"
expect_equal "a file, which is left to readline" "" "$(offers run --log '')"
[[ $(offers run --ways 4 -- cksu) == cksum* ]] || fail "the program after --"
[[ $(offers run -q cksu) == cksum* ]] || fail "the program after a switch"
expect_equal "the program's own options" "" "$(offers run ls --w)"

# expect_all_offered WORD...: after these, Tab offers the values that a refusal lists.
expect_all_offered() {
    expect_status 2 "$sacache" "$@" nonsense
    expect_equal "the values after $*" \
        "$(sed -nE 's/lru-K \(such as (.*)\)/\1/; s/.*but accepts //p' err |
            sed -E 's/(,| or) /\n/g' | sort)" \
        "$(offers "$@" '' | tr ' ' '\n' | sort)"
}

echo 1 >trace
for flag in --policy --rehash --rehash-by --format; do
    expect_all_offered sim trace $flag
done
expect_all_offered run --rehash
expect_all_offered gen
expect_all_offered gen zipf --format
