#!/bin/bash
# Copies are private, bounded and removed with their table. Without them the real file is loaded.
# shellcheck source=tests/loader/common.sh
. "${top_srcdir:?}/tests/loader/common.sh"

plugin source/a.so 1
plugin source/b.so 2
ln -s a.so source/link.so
for name in large larger; do
    cp source/a.so "source/$name.so"
    truncate -s 3M "source/$name.so"
done
age_files

# A library that has been read through is in the store at once.
read_a=(shell "cksum $slow/a.so")
load_a=("$host" "${read_a[@]}" open "$slow/a.so" copies copies)
folders() {
    find "$memory" -name '.store-*' | wc -l
}

served -- "${load_a[@]}" >output
expect_copies "a run" a.so
expect_equal "folders after a run" 0 "$(folders)"

timed "$sacache" run --quiet --stable "$slow" -- "${load_a[@]}" >output
expect_copies "without --libraries" ""
served -- "$sacache" run --quiet --no-libraries -- "${load_a[@]}" >output
expect_copies "turned off by an inner run" ""
served -- "$host" "${read_a[@]}" shell "$sacache run --quiet true" open "$slow/a.so" copies copies >output
expect_copies "after an inner run has ended" a.so

(umask 777 && served --share kept -- "$host" "${read_a[@]}" open "$slow/a.so") >output
expect_equal "the copies of a named table" a.so "$(copy_files)"
expect_equal "the modes" "400 600 700" \
    "$(find "$memory" -path '*/.store-*' -printf '%m\n' | sort -u | xargs)"
expect_equal "the tables listed" '["kept"]' "$("$sacache" share list --json | jq -c '[.. | .name? // empty]')"
served --share other -- "$host" open "$slow/b.so" >output
"$sacache" share clear other
expect_equal "after clearing another table" a.so "$(copy_files)"

copy=$(find "$memory" -name a.so)
chmod u+w "$copy"
truncate -s 5000 "$copy"
served --share kept -- "$host" open "$slow/a.so" copies copies >output
expect_text output "value 1"
expect_copies "a truncated copy" ""
"$sacache" share clear kept
expect_equal "folders after share clear" 0 "$(folders)"

served --share kept -- "${load_a[@]}" shell "$sacache share clear kept" \
    open "$slow/link.so" open "$slow/b.so" >output
expect_copies "before it is cleared" a.so
expect_text output "object 0 value 1"
expect_text output "object 1 value 2"
expect_equal "constructors when cleared in mid-run" 2 "$(grep -c constructor output)"
expect_equal "folders after that" 0 "$(folders)"

# shellcheck disable=SC2016  # for the inner shell
served -- sh -c '"$@" && kill -9 $PPID' - "${load_a[@]}" >output 2>&1 || true
expect_equal "what a killed launcher leaves" a.so "$(copy_files)"
served -- true
expect_equal "folders after the next run" 0 "$(folders)"

timed "$sacache" run --stable "$slow" --libraries --memory 6M -- \
    "$host" "${read_a[@]}" shell "cksum $slow/large.so $slow/larger.so" \
    open "$slow/large.so" open "$slow/larger.so" open "$slow/a.so" copies copies >output 2>errors
expect_copies "within --memory" "a.so large.so"
expect_text errors "the store is full"
load_both=("$host" shell "cksum $slow/a.so $slow/large.so" open "$slow/large.so" open "$slow/a.so" copies copies)
served -- sh -c 'ulimit -f 1000 && exec "$@"' - "${load_both[@]}" >output
expect_copies "under ulimit -f" a.so

mount -o remount,size=4M "$memory"
served -- "${load_both[@]}" >output
expect_copies "in a small tmpfs" a.so
mount -o remount,size=4G "$memory"

members=()
for member in {1..16}; do
    served --share crowd -- "$host" open "$slow/large.so" open "$slow/b.so" >"member-$member" &
    members+=($!)
done
"$host" open "$slow/large.so" open "$slow/b.so" >expected
for member in {1..16}; do
    wait "${members[member - 1]}"
    cmp expected "member-$member"
done
for ((runs = 0; runs < 20 && $(copy_files | wc -w) < 2; runs++)); do
    served --share crowd -- "$host" open "$slow/large.so" open "$slow/b.so" >output
done
expect_equal "the copies of a crowd" "b.so large.so" "$(copy_files)"

served -- "$host" "${read_a[@]}" shell "chmod 755 $memory/sacache-$EUID" open "$slow/a.so" copies copies >output
expect_copies "in a folder that is open to others" ""
chmod 700 "$memory/sacache-$EUID"

# turned_off REASON OPTION...
turned_off() {
    served "${@:2}" -- "${load_a[@]}" >output 2>errors
    expect_text output "value 1"
    expect_text errors "$1"
    expect_copies "$1" ""
}
turned_off "the run has no shared table" --share off
turned_off "not on a tmpfs" --share-dir "$scratch"
mount -o remount,noexec "$memory"
turned_off "mounted noexec"
mount -o remount,exec "$memory"

fill_store
mount -o remount,bind,noexec "$slow"
alike "a stable folder that is mounted noexec" "" "$host" open "$slow/a.so"
expect_text actual "failed: "
