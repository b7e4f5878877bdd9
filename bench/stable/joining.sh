#!/bin/bash
# What joining a share, and finding a stable folder, add to the start of a process.
# shellcheck source=bench/support/common.sh
. "${top_srcdir:?}/bench/support/common.sh"

SACACHE_SHARE_DIR=$(mktemp -d /dev/shm/sacache-bench.XXXXXX)
export SACACHE_SHARE_DIR
trap 'cd / && rm -rf "$scratch" "$SACACHE_SHARE_DIR"' EXIT
touch file

# added WORK LIMIT COMMAND...: the row of side_by_side, with the difference in µs as its target.
added() {
    side_by_side "$1" "no share" '<=' "" "${ROUNDS:-1001}" "$preload" "${@:3}" --vs \
        "$preload" SACACHE_SHARE=joined SACACHE_STABLE="$PWD" "${@:3}" |
        awk -F '|' -v OFS='|' -v limit="$2" '
            function microseconds(cell) { return cell * (cell ~ /ms/ ? 1000 : 1) }
            { more = microseconds($5) - microseconds($4)
              $8 = sprintf(" %+.0f µs%s ", more, !limit ? "" : \
                           ", ≤ " limit ": " (more <= limit ? "met" : "**missed**"))
              print }'
}

added "Starting \`/bin/true\` as a member of a share" 200 /bin/true
added "Starting \`test -e\` on a file in a stable folder" "" "$(type -P test)" -e "$PWD/file"
