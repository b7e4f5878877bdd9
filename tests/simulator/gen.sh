#!/bin/bash
# The workloads of sacache gen.
# shellcheck source=tests/simulator/common.sh
. "${top_srcdir:?}/tests/simulator/common.sh"

keys() {
    "$sacache" gen "$@" | paste -sd ' '
}

expect_equal loop "0 1 2 0 1 2 0" "$(keys loop --keys 3 --requests 7)"
expect_equal passes "0 1 0 1" "$(keys loop --keys 2 --passes 2)"
expect_equal scan "$(seq -s ' ' 0 19999)" "$(keys scan -n 2e4)"
expect_equal adversary "0 1 2 0 1 2 3 4 5 3 4 5" \
    "$(keys adversary --entries 4 --delta 0.25 --phases 2 --passes 2)"
expect_equal be32 0000000000000001 "$("$sacache" gen scan -n 2 --format be32 | od -An -tx1 | tr -d ' ')"

for kind in zipf uniform; do
    [[ $(keys $kind -n 99 --seed 1) == "$(keys $kind -n 99 --seed 1)" ]] || fail "$kind varies"
    [[ $(keys $kind -n 99 --seed 1) != "$(keys $kind -n 99 --seed 2)" ]] || fail "the seed is unused"
done
"$sacache" gen uniform --keys 10 -n 10000 | sort -n | uniq -c >counts
expect_equal "keys near a tenth each" "$(seq 0 9)" "$(awk '$1 > 880 && $1 < 1120 {print $2}' counts)"
"$sacache" gen zipf --keys 3 --exponent 2 -n 49000 | sort -n | uniq -c >counts
expect_equal "thousands of each key" "36 9 4" "$(awk '{printf "%.0f\n", $1 / 1000}' counts | xargs)"

"$sacache" gen zipf --keys 1e12 --exponent 0.5 -n 9999 -o wide.be64 --format be64
expect_equal "be64 against text" "$("$sacache" sim wide.be64 --by-set --csv)" \
    "$("$sacache" gen zipf --keys 1e12 --exponent 0.5 -n 9999 | "$sacache" sim - --by-set --csv)"

# s = 16 exp(8 * 0.01 * 2 / 0.9) = 19.1, rounded up, and t = 3 * 2 * 20^2.
small=(adversary --entries 20 --ways 2 --delta 0.1 --ratio 3)
expect_equal "s and t" "864,000 requests: s = 20 phases of t = 2,400 passes over 18 keys" \
    "$("$sacache" gen "${small[@]}" --dry-run)"
"$sacache" gen "${small[@]}" -o adversary
json sim adversary --entries 18,20 --ways full,2
expect_json out.json '.requests == 864000 and .distinct == 360
    and (.results | .[0].misses == 360 and .[3].misses > 3 * 360)'

refused 2 "would make 1.9e342 requests (s = 2.4e112 phases" gen adversary --entries 4K --ways 64
refused 2 "could never finish" gen adversary --entries 4K --phases 1e12 --passes 1e12 -o never
[[ ! -e never ]] || fail "a refused trace left a file"
refused 2 "needs --entries" gen adversary
refused 2 "KIND is 'pareto'" gen pareto
refused 2 "--exponent has no meaning for loop" gen loop --exponent 2
refused 2 "--exponent is 'nan'" gen zipf --exponent nan
refused 2 "--requests is '1e13'" gen scan --requests 1e13
refused 2 "do not fit in be32" gen uniform --keys 1e10 --format be32
refused 1 "cannot write /dev/full" gen scan -n 1e12 -o /dev/full
