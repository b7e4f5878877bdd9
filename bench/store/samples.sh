# shellcheck shell=bash
# Rows from samples that were taken in turns, for work whose states cost too much to set up for each
# row. A series is a file with a line for each round, and a column for each quantity.

# compare WORK BESIDE TARGET NOTE UNIT THEIRS OURS: each of the last two is SERIES:COLUMN. The unit is
# µs, bytes or empty. The ratio is the median of the rounds' ratios, and its target an upper limit.
# The longer series is cut to the other.
compare() {
    paste <(cut -d ' ' -f "${6##*:}" "${6%:*}") <(cut -d ' ' -f "${7##*:}" "${7%:*}") |
        awk 'NF == 2' |
        awk -v work="$1" -v beside="$2" -v target="$3" -v note="$4" -v unit="$5" '
            function insert(list, value,    i) {
                for (i = NR; i > 1 && list[i - 1] > value; i--) list[i] = list[i - 1]
                list[i] = value
            }
            function quartile(list, which) { return list[int(((NR - 1) * which + 2) / 4) + 1] }
            function figure(value,    names, last, i) {
                if (!unit) return value
                last = split(unit == "bytes" ? "B kB MB GB" : "µs ms s", names, " ")
                for (i = 1; i < last && value >= 999.5; i++) value /= 1000
                return sprintf("%.3g %s", value, names[i])
            }
            { insert(theirs, $1 + 0); insert(ours, $2 + 0); insert(ratios, $2 / $1) }
            END {
                ratio = quartile(ratios, 2)
                printf "| %s | %s | %s | %s | %.3f× (%.3f–%.3f) | %s | %s |\n", work, beside,
                    figure(quartile(theirs, 2)), figure(quartile(ours, 2)), ratio,
                    quartile(ratios, 1), quartile(ratios, 3), note,
                    !target ? "" : "≤ " target ": " (ratio <= target + 0 ? "met" : "**missed**")
            }'
}

# median SERIES COLUMN
median() {
    cut -d ' ' -f "$2" "$1" | sort -n | awk '{ list[NR] = $1 } END { print list[int(NR / 2) + 1] }'
}
