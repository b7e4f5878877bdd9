#!/bin/bash
# A trace of format 1, kept as it was written, beside the counts that its run logged.
# shellcheck source=tests/simulator/common.sh
. "${top_srcdir:?}/tests/simulator/common.sh"
sample=$top_srcdir/tests/logs/samples/format-1.trace
log=$top_srcdir/tests/logs/samples/format-1.json
size=$(stat -c %s "$sample")

expect_replay "$sample" "$log"
expect_json out.json '.results[0] | .entries == 48 and .ways == 6 and .rehash == "incremental"
    and .rehash_period == 96 and .seed == "18446744073709551557" and .rehashes > 1
    and (.functions | map([.name, .requests]) | sort) == [["pread", 400], ["read", 200]]'
gzip <"$sample" >sample.gz
expect_replay sample.gz "$log"

# What the options leave open follows the run: the period stays twice the entries.
json sim "$sample" --entries 96,4
expect_json out.json '.results | map([.ways, .rehash_period]) == [[6, 192], [4, 8]]'

# Cut anywhere, it is read up to the cut. Its last 10 bytes are the end mark.
for lost in 1 10 11 19 20 21 3000; do
    head -c $((size - lost)) "$sample" >short
    json sim short
    expect_json out.json ".requests == 600 - (($lost - 1) / 10 | floor)"
    expect_text errors "short: is cut short"
done
head -c 140 "$sample" >short
refused 1 "holds no requests" sim short
head -c 100 "$sample" >short
refused 1 "cut short within its header" sim short

# patched OFFSET BYTES
patched() {
    cat "$sample" >patched
    printf '%b' "$2" | dd of=patched bs=1 seek="$1" conv=notrunc status=none
}

patched 8 '\x03'
refused 1 "is a trace of format 3" sim patched
patched 40 '\x00'
refused 1 "has a damaged header" sim patched
patched $((size - 12)) '\xf0\x7f'
refused 1 "byte $((size - 20)): a request is of a function that the trace has not named" sim patched
cat "$sample" "$sample" >twice
refused 1 "byte $size: a second trace begins here" sim twice
refused 1 "has no lines or columns" sim "$sample" --column 2

# More may follow an end mark, as after an exec that failed.
(cat "$sample" && tail -c 30 "$sample") >longer
json sim longer
expect_json out.json '.requests == 602'
expect_no_warning

# A name stays text, whatever is in it.
name='=1+1,"<script>alert(1)</script>&'
{
    head -c 128 "$sample"
    printf '\0\0%b\0\0\0\0\0\xff\xff%s\xff\e' "\\x$(printf %02x $((${#name} + 2)))" "$name"
    printf 'AAAAAAAA\0\0AAAAAAAA\0\0\0\0\0\0\0\0\0\0\xfe\xff'
} >named
json sim named --by-function --html page.html
expect_equal "the name in JSON" "$name��" "$(jq -r '.results[0].functions[0].name' out.json)"
expect_text page.html "&#60;script&#62;alert(1)"
! grep -q '<script' page.html || fail "the page runs a name"
"$sacache" sim named --by-function --csv >table.csv
expect_text table.csv ",\"'=1+1,\"\"<script>alert(1)</script>&��\",2,1,1,"
"$sacache" sim named --by-function >table
! grep -q $'\e' table || fail "an escape reached the terminal"
