#!/bin/bash
# The options and the outputs of sacache sim.
# shellcheck disable=SC2016  # variables of jq
# shellcheck source=tests/simulator/common.sh
. "${top_srcdir:?}/tests/simulator/common.sh"

"$sacache" gen zipf --keys 5000 --requests 100000 -o zipf
"$sacache" gen loop --keys 100 --passes 10 -o loop

json sim loop
expect_json out.json '.requests == 1000 and .distinct == 100 and (.results | length == 1)
    and (.results[0] | .policy == "lru" and .entries == 65536 and .ways == 64 and .rehash == "off"
         and .misses == 100 and .cold == 100 and .capacity == 0 and .conflict == 0)'

# A loop that fits has conflict misses alone, and one that does not has none.
json sim loop --entries 99,100 --ways 1,full
expect_json out.json '.results | map([.entries, .ways, .capacity > 0, .conflict > 0]) ==
    [[99, 1, true, false], [99, 99, true, false], [100, 1, false, true], [100, 100, false, false]]
    and .[1].misses == 1000'

all=(--policy 'lru,lru-2,lfu,lfu-resident,fifo,clock,fwf,reuse,opt' --entries 256 --ways '4,full'
    --rehash 'off,full,incremental' --delta 0.25 --by-set)
json sim zipf "${all[@]}"
expect_no_warning
expect_json out.json '.results | length == 9 * 4 and all(
    .cold + .capacity + .conflict == .misses
    and .hits + .misses == 100000 and ([.sets[].conflict] | add) == .conflict
    and .baseline_entries == 192 and .misses <= .baseline_misses + .bad_evictions
    and (.rehashes == if .rehash == "off" then 0 else .misses / 4096 | floor end))'
expect_json out.json '.distinct as $keys | .results | all(.cold == $keys)
    and min_by(.misses).policy == "opt" and (map(.full_lru_misses) | unique | length == 1)
    and (map(select(.fully_associative)) | map(.rehash) | unique) == ["off"]'
mv out.json expected.json
for threads in 1 7; do
    json sim - "${all[@]}" --threads $threads < <(cat zipf)
    cmp out.json expected.json
done

# The baseline is the same policy in a smaller full cache.
json sim zipf --policy lfu,opt --entries 192 --ways full
expect_equal "the baselines" "$(jq -c '[.results[].misses]' out.json)" "$(jq -c '[.results[]
    | select(.fully_associative and (.policy | IN("lfu", "opt"))).baseline_misses]' expected.json)"

# lru-1 is simulated, where full lru is read off the curve.
json sim zipf --policy lru,lru-1 --entries 1,77,3000 --ways full --curve
expect_json out.json '.curve as $curve | (.results | map(del(.policy)) | .[:3] == .[3:])
    and all(.results[]; .entries as $k | .misses == ($curve | map(select(.entries <= $k))[-1].misses))
    and $curve[-1].misses == .distinct'

json sim zipf --entries 250 --ways 7,auto --rehash full --rehash-period 'k^2' --rehash-by misses,accesses
expect_json out.json '.results | map([.entries, .ways, .rehash_period, .rehash_by, .rehashes]) ==
    [[252, 7, 63504, "misses", 0], [256, 32, 65536, "misses", 0],
     [252, 7, 63504, "accesses", 1], [256, 32, 65536, "accesses", 1]]'

json sim zipf --entries 256 --ways 2 --seed 7
seventh=$(jq '.results[0].misses' out.json)
json sim zipf --entries 256 --ways 2 --seed 5 --seeds 4
expect_json out.json ".results[0] | .misses == .spread.misses[0] and (.spread | .seeds == 4
    and .misses[2] == $seventh and .min == (.misses | min) and .max == (.misses | max)
    and .min < .max and .mean == (.misses | add / 4) and (.mean as \$mean
    | (.misses | map(pow(. - \$mean; 2)) | add / 3 | sqrt) - .stddev | fabs < 1e-6))"

"$sacache" sim zipf --entries 256 --ways 2 --seed 5 --seeds 4 --csv >table
expect_equal "the CSV" "$(jq -r '.results[0] | del(.spread) | keys_unsorted, map(tostring)
    | join(",")' out.json)" "$(head -n 2 table)"
expect_equal "its rows" 5 "$(wc -l <table)"
expect_equal "the curve" "entries,misses,miss_ratio 1,1000,1 100,100,0.1" \
    "$("$sacache" sim loop --curve --csv | xargs)"
expect_equal "rows of sets" $((1 + 8 + 4)) \
    "$("$sacache" sim loop --entries 8 --ways 1,2 --by-set --csv | wc -l)"
"$sacache" sim loop --entries 99 --ways full | tr -s ' ' >table
expect_text table "loop (text): 1,000 requests, 100 distinct keys"
expect_text table "lru 99 full off 1,000 100% 100 900 0 1.000"

# The page adds OPT and other ways for its charts, but not to the results.
json sim zipf --entries 256 --html page.html
expect_json out.json '.results | length == 1'
for text in "Misses against ways" ">full LRU<" ">OPT<" "log₂ k = 8" "Miss-ratio curve" \
    "Conflict misses by set" " at 128</title>"; do
    expect_text page.html "$text"
done
! grep -E '<script|<link|src=|href=|url\(' page.html || fail "the page needs something else"

json sim loop --entries 4,64 --ways 8
expect_text errors "left out 1 cache with more ways than entries"
refused 2 "--ways is above --entries" sim loop --entries 4 --ways 8
refused 2 "TRACE" sim
refused 2 "--entries is '0'" sim loop --entries 0
refused 2 "--entries is ''" sim loop --entries 8,
refused 2 "--ways is 'many'" sim loop --ways many
refused 2 "--policy is 'arc'" sim loop --policy lru,arc
refused 2 "--rehash is 'on'" sim loop --rehash on
refused 2 "--rehash-period is '0'" sim loop --rehash-period 0
refused 2 "--delta is '1'" sim loop --delta 1
refused 2 "--format is 'xml'" sim loop --format xml
refused 2 "--column is for CSV" sim loop --format text --column 1
refused 2 "limit of 10000 caches" sim loop --ways 1,2 --seeds 6000
refused 2 "only one of" sim loop --json --csv
refused 2 "CSV holds one table" sim loop --csv --curve --by-set
refused 2 "would be overwritten" sim loop --html loop
refused 1 "names no functions" sim loop --by-function
refused 1 "cannot write absent/page" sim loop --html absent/page
TMPDIR=absent refused 1 "temporary file in absent" sim loop --policy opt
(cat loop && echo broken) >broken
cp page.html earlier.html
refused 1 "line 1001" sim broken --html page.html
cmp page.html earlier.html

# The bar is for a terminal alone, and is wiped before the results. The pause makes it due.
need script bsdutils
slowly="(cat zipf; sleep 0.5; cat zipf) | '$sacache' sim - --csv"
TERM=xterm script -qec "$slowly" /dev/null >screen </dev/null
expect_text screen $' requests\e[K\r\e[Kpolicy,'
sh -c "$slowly" >table 2>errors
expect_no_warning

# Under S3-FIFO a conflict miss is still one that a full LRU of the same size would have hit.
"$sacache" gen loop --keys 1000 --passes 20 -o brim
json sim brim --entries 512,1024 --ways 64 --policy s3fifo
expect_json out.json '.results[0] | .conflict == 0 and .misses < 0.7 * .full_lru_misses'
expect_json out.json '.results[1] | .conflict > 0 and .conflict == .misses - 1000 and .capacity == 0'
json sim brim --entries 2K --ways 64,full --policy s3fifo --delta 0.25
expect_json out.json '.results | all(.misses == 1000 and .bad_evictions == 0)'
