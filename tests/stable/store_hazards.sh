#!/bin/bash
# Programs get the right bytes whatever happens to their store meanwhile.
# shellcheck disable=SC2016  # for perl and the inner shells
# shellcheck source=tests/stable/common.sh
. "${top_srcdir:?}/tests/stable/common.sh"
need perl perl-base
need jq jq

mkdir -p server/data
for i in {1..100}; do
    head -c $((60000 + i * 1000)) /dev/urandom >"server/data/$i"
done
for name in large changing; do
    head -c 20000000 /dev/urandom >"server/$name"
done
age_files
SLOWFS_INODES=1 SLOWFS_REQUESTS=$scratch/requests mount_slowfs server s
files=(s/data/{1..100} s/large)
cksum "${files[@]}" >expected

stored() {
    cached SACACHE_STABLE="$PWD/s" SACACHE_STORE="$PWD/$store" SACACHE_STORE_SIZE="${size:-100M}" "$@"
}

# expect_store CONDITION: on what `store show` says.
expect_store() {
    "$sacache" store show --json "$store" >shown
    expect_json shown "$1"
}

expect_all_held() {
    local before
    before=$(slowfs_requests requests bytes)
    stored cksum "${files[@]}" | cmp expected
    expect_equal "bytes fetched $1" "$before" "$(slowfs_requests requests bytes)"
}

# Three processes fill the disk, and one line says so.
mkdir disk
mount -t tmpfs -o size=64m tmpfs disk
store=disk/store size=40M
stored cksum s/data/1 >/dev/null
head -c $(($(stat -f -c '%a * %S' disk) - 4000000)) /dev/zero >disk/filler
thrice=(sh -c 'cksum "$@" && cksum "$@" && cksum "$@"' - "${files[@]}")
for way in preloaded quiet summarized; do
    case $way in
    preloaded) stored "${thrice[@]}" ;;
    quiet) stored "$sacache" run --quiet -- "${thrice[@]}" ;;
    summarized) stored "$sacache" run -- "${thrice[@]}" ;;
    esac >output 2>errors
    cat expected expected expected | cmp - output
    expect_equal "lines on a full disk, $way" 1 "$(grep -c 'file system is full' errors)"
    [[ $way == summarized ]] || expect_equal "all lines, $way" 1 "$(wc -l <errors)"
done
expect_store '.files > 10 and .refusals.disk_full > 0'
rm disk/filler
stored cksum "${files[@]}" 2>errors | cmp expected
expect_equal "what is said with space again" "" "$(<errors)"
expect_all_held "with space again"

# at_once: eight runs, which read in pieces of different sizes and begin at different files.
at_once() {
    local run runs=()
    for run in {0..7}; do
        stored perl -e '$run = shift; push @ARGV, splice @ARGV, 0, $run % 4 * 25;
            for (@ARGV) {
                open my $file, "<", $_ or die "$_: $!";
                open my $real, "<", s/^s/server/r or die;
                while (sysread $file, my $bytes, (4096, 10007, 131072, 3000000)[$run / 2]) {
                    read $real, my $right, length $bytes;
                    $bytes eq $right or die "$_ differs";
                }
                eof $real or die "$_ is short";
            }' "$run" "${files[@]}" &
        runs+=($!)
    done
    for run in "${runs[@]}"; do
        wait "$run" || fail "one of many runs has failed"
    done
}
store=crowded size=100M
at_once
expect_all_held "after many runs at once"
expect_store '.files == 101 and .parts == 0 and .damaged == 0'
stored "$sacache" run --quiet -- true
[[ -e $store/agent ]] || fail "the store lacks some of the files that it may have"
for loss in 'truncate -s 0' 'shred -n 0 -z -x' rm; do
    $loss "$store/format"
    expect_all_held "after $loss of its format"
done
store=overcrowded size=8M
at_once
at_once
expect_store '.used <= .size * 17 / 16 and .damaged == 0'
store=cleared size=100M
stored true
while [[ ! -e stop ]]; do "$sacache" store clear "$store" >/dev/null; done &
at_once
touch stop
wait $!

# interrupted FILE COMMAND: prints the file, and in its midst runs the command outside the cache.
interrupted() {
    stored perl -e 'open $file, "<", shift or die;
        sysread $file, $bytes, (-s $file) > 1 << 23 ? 1 << 23 : 30000; print $bytes;
        open $go, "<", "go" or die; <$go>;
        print $bytes while sysread $file, $bytes, 1 << 20' "$1" >output &
    local reader=$!
    { "${@:2}" >/dev/null; } 9>go
    wait "$reader"
}
mkfifo go

# Those who have a copy open keep its bytes.
store=removed size=8M
displace() {
    for _ in {1..5}; do
        stored cksum s/data/{2..100}
    done
}
clear_store() {
    "$sacache" store clear "$store"
}
for removal in clear_store displace; do
    stored cksum s/data/1 >/dev/null
    copy=$store/files/$("$sacache" store list --json "$store" | jq -r '.[0].version')
    [[ -f $copy ]] || fail "there is no copy before $removal"
    interrupted s/data/1 "$removal"
    [[ ! -e $copy ]] || fail "the copy is still there after $removal"
    cmp server/data/1 output
done

# A large copy that is damaged while it is still a part.
store=damaged size=100M
zero_parts() {
    shred -n 0 -z -x "$store"/files/*.part
}
interrupted s/large zero_parts
cmp server/large output
stored cat s/large | cmp server/large

# An outsider writes to a file while it is read. No mixture is kept, even for those who never check.
store=torn
overwrite() {
    dd if=server/large of=server/changing conv=notrunc status=none
}
interrupted s/changing overwrite
expect_store '.files == 0'
age_files
stored SACACHE_REVALIDATE=never cat s/changing | cmp server/changing
stored cat s/changing | cmp server/changing
