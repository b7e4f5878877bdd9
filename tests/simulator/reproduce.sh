#!/bin/bash
# The example that reproduces the paper, at its small sizes, finds what the paper proves.
# shellcheck disable=SC2016  # variables of jq
# shellcheck source=tests/simulator/common.sh
. "${top_srcdir:?}/tests/simulator/common.sh"
need python3 python3

python3 "$top_srcdir/examples/paper/reproduce.py" --build "$top_builddir" --output . --quick >tables

# holds NAME CONDITION: of its plot's numbers, as a list of each series' values.
holds() {
    jq -Rn '[inputs / "\t"][1:] | reduce .[] as [$name, $x, $y] ({}; .[$name] += [$y | tonumber])' \
        "$1.tsv" >"$1.json"
    expect_json "$1.json" "$2"
    expect_equal "lines in $1.svg" "$(jq length "$1.json")" "$(grep -c '<polyline' "$1.svg")"
}

holds overfull 'length == 3 and all(first == 1 and last == 0)'
holds threshold '.measured[0] + 3 < .measured[1] and .measured[1] + 3 < .measured[2]
    and ([.[]] | transpose | all(.[0] - .[1] | fabs < 3))'
holds fixed-hash '[.[]] | transpose | all(.[0] > .[1])'
for name in adversary one-loop; do
    holds $name 'map_values(last / first) | .["by misses, full"] < 1.3
        and .["by misses, incremental"] < 1.3 and .["no rehash"] > 3 and .["by accesses"] > 3
        and .["by accesses, rarely"] > 3'
done
holds opt '.["theory: r / (r - 1)"] as $bound | map_values([., $bound] | transpose | all(.[0] <= .[1]))
    | .["worst loop, 512 ways"] and .["Zipf 1.0, 64 ways"] and (.["worst loop, 8 ways"] | not)'
expect_text tables "| 16,384 |"

python3 "$top_srcdir/examples/paper/reproduce.py" --build absent 2>errors && fail "ran with no build"
expect_text errors "nothing is built in absent"
