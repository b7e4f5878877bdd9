#!/bin/bash
# sacache sim on 10 million requests in text, Zipf 1.0 over a million keys, with 16,384 entries.
# shellcheck source=bench/support/common.sh
. "${top_srcdir:?}/bench/support/common.sh"
need jq jq

"$sacache" gen zipf --keys 1e6 --requests 1e7 --output zipf
sim=("$sacache" sim zipf --entries 16384)
textbook=("$top_builddir/bench/offline/textbook_lru" 16384 zipf)
expect_equal "the misses" "$("${textbook[@]}")" \
    "$("${sim[@]}" --ways full --json | jq '.results[0].misses')"

# compare WORK TARGET ROUNDS OPTION...
compare() {
    local hits
    hits=$("${sim[@]}" "${@:4}" --json | jq -r '.results[0] | "\(.hits / 1e4 | round / 10)%"')
    side_by_side "\`sim\`, Zipf 1.0, 10 million requests, $1" "a full LRU in C++, as a map and a list" \
        "$2" "$hits" "$3" "${textbook[@]}" --vs "${sim[@]}" "${@:4}"
}

compare "full LRU" '>=3.6' 7 --ways full
compare "full LRU, one thread" '>=2.5' 3 --ways full --threads 1
compare "64-way LRU" '>=3.6' 7 --ways 64
compare "64-way S3-FIFO" '>=1' 3 --ways 64 --policy s3fifo
compare "OPT" '>=' 3 --ways full --policy opt

sweep=("${sim[@]}" --ways '1,2,4,8,16,32,64,128')
side_by_side "\`sim\`, 8 caches in one sweep, $(nproc) threads" "one thread" '>=' "" 3 \
    "${sweep[@]}" --threads 1 --vs "${sweep[@]}"
