# shellcheck shell=bash
# Sourced by every benchmark, which prints rows of one Markdown table and nothing else.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?run this through make bench}/tests/support/common.sh"

# shellcheck disable=SC2034  # for the scripts that source this one
preload=LD_PRELOAD=$library

# side_by_side [--self-timed] WORK BESIDE TARGET HITS ROUNDS THEIRS... --vs OURS...
side_by_side() {
    "$top_builddir/bench/support/side_by_side" "$@"
}

# hit_ratio [VARIABLE=VALUE]... COMMAND...: of all its calls, in one more run with the log on.
hit_ratio() {
    local logs
    logs=$(mktemp -d "$scratch/logs.XXXXXX")
    cached SACACHE_LOG="$logs/%p.json" "$@" >/dev/zero
    jq -rs '[.[].functions[]] | ([.[].hits] | add // 0) / ([.[].calls] | add // 1 | [., 1] | max)
            | "\(. * 1000 | round / 10)%"' "$logs"/*.json*
}

# not_measured WORK REASON
not_measured() {
    echo "| $1 | not measured: $2 | | | | | |"
}
