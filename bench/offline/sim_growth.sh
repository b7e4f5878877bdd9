#!/bin/bash
# The time and the memory of sacache sim, at 10 and at 100 million requests to a million keys.
# shellcheck source=bench/support/common.sh
. "${top_srcdir:?}/bench/support/common.sh"
need jq jq
need /usr/bin/time time

"$sacache" gen zipf --keys 1e6 --requests 1e8 --format be32 --output long.be32
head -c 40000000 long.be32 >short.be32
sim=("$sacache" sim --entries 16384 --ways '64,full')

side_by_side "\`sim\`, 64-way and full LRU, 100 million requests" "10 million" '<=11' "" 3 \
    "${sim[@]}" short.be32 --vs "${sim[@]}" long.be32

# memory WORK OPTION...: the peak, beside the distinct keys that it should follow.
memory() {
    local length
    for length in short long; do
        /usr/bin/time -f %M -o $length.peak "${sim[@]}" "${@:2}" --json $length.be32 >$length.json
    done
    jq -rs --arg work "$1" '
        def cell(peak; run): "\(peak / 1024 | round) MiB, \(run.distinct / 1000 | round) thousand keys";
        "| Memory of `sim`, \($work), 100 million requests | 10 million | \(cell(.[0]; .[1])) "
        + "| \(cell(.[2]; .[3])) | \(.[2] / .[0] * 100 | round / 100)× the memory | | |"' \
        short.peak short.json long.peak long.json
}

memory "64-way and full LRU"
memory "64-way and full OPT" --policy opt
