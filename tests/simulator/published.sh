#!/bin/bash
# Every row of expected.tsv, and what S3-FIFO gains, for the public traces in the folder $TEST_TRACES.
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
        [[ $file != *.csv ]] || flags=(--size-column none)
        "$sacache" sim "$file" "${flags[@]}" --ways full --policy "$(list 3)" --entries "$(list 4)" \
            --json >results.json 2>errors
        expect_equal "what $file says on standard error" "" "$(cat errors)"
        jq -r '. as $all | .results[] | [$all.requests, $all.distinct, .policy, .entries, .misses]
               | @tsv' results.json >actual
        ! grep -vxFf actual expected || fail "$file lacks the rows above, and gave: $(cat actual)"
    done <files
    "$sacache" sim "$(tail -n 1 files)" "${flags[@]}" --ways 64 --policy s3fifo --json \
        --entries "$(list 4)" | jq -c --arg trace "${pattern%%.*}" \
        '.results[] | {$trace, entries, ratio: (.misses / .full_lru_misses)}' >>s3fifo.jsonl
    matched=$((matched + $(wc -l <expected)))
done < <(rows | cut -f 1 | uniq)

((matched > 0)) || fail "expected.tsv has no rows"
expect_equal "rows matched" "$(rows | wc -l)" "$matched"

# The 1,011 keys of the loop overfill some of 16 sets under any policy.
jq -s 'map(select(.trace != "loop" or .entries != 1024))' s3fifo.jsonl >s3fifo.json
expect_json s3fifo.json 'map(.ratio | log) | add / length | exp <= 0.88'
expect_json s3fifo.json 'map(.ratio) | max < 1.05'

json=$("$sacache" sim "$TEST_TRACES/cloudPhysicsIO.csv" --page-size 4K --ways full --json)
expect_equal "cloudPhysicsIO.csv in pages: requests, keys, and percent missed at 64K" \
    '[1141869,269210,75]' \
    "$(jq -c '[.requests, .distinct, (100 * .results[0].misses / .requests | round)]' <<<"$json")"
