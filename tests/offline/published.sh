#!/bin/bash
# Every row of expected.tsv, for the public traces in the folder $TEST_TRACES.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?}/tests/support/common.sh"

[[ -f ${TEST_TRACES:-}/expected.tsv ]] ||
    skip "TEST_TRACES does not name a folder with the public traces and their expected.tsv"
need jq jq

rows() {
    tail -n +2 "$TEST_TRACES/expected.tsv"
}

# The different values of one column, split by commas.
list() {
    cut -f "$1" expected | sort -u | paste -sd,
}

matched=0
while read -r pattern; do
    rows | awk -F '\t' -v file="$pattern" '$1 == file' | cut -f 2- >expected
    compgen -G "$TEST_TRACES/$pattern" >files || fail "no file matches $pattern"
    while read -r file; do
        flags=()
        [[ $file != */web07.* ]] || flags=(--format be32)
        "$sacache" sim "$file" "${flags[@]}" --ways full --policy "$(list 3)" --entries "$(list 4)" \
            --json >results.json 2>errors
        expect_equal "what $file says on standard error" "" "$(cat errors)"
        jq -r '. as $all | .results[] | [$all.requests, $all.distinct, .policy, .entries, .misses]
               | @tsv' results.json >actual
        ! grep -vxFf actual expected || fail "$file lacks the rows above, and gave: $(cat actual)"
    done <files
    matched=$((matched + $(wc -l <expected)))
done < <(rows | cut -f 1 | uniq)

((matched > 0)) || fail "expected.tsv has no rows"
expect_equal "rows matched" "$(rows | wc -l)" "$matched"
