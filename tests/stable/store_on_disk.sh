#!/bin/bash
# SACACHE_STORE outlasts runs, remounts, namespaces and restarts, and never gives a wrong byte.
# shellcheck disable=SC2016  # for perl and the inner shells
# shellcheck source=tests/stable/common.sh
. "${top_srcdir:?}/tests/stable/common.sh"
need perl perl-base
need jq jq
store=$scratch/store

mkdir -p server/data
for i in {1..30}; do
    head -c $((50000 + i)) /dev/urandom >"server/data/$i"
done
head -c 9000000 /dev/urandom >server/large
head -c 9000000 /dev/urandom >server/sampled
age_files

serve() {
    SLOWFS_INODES=1 SLOWFS_REQUESTS=$scratch/requests mount_slowfs server s
}
serve

stored() {
    cached SACACHE_STABLE="$PWD/s" SACACHE_STORE="$store" SACACHE_STORE_SIZE="${size:-200M}" "$@"
}

cost() {
    local before
    before=$(slowfs_requests requests "$1")
    "${@:2}" >output
    echo $(($(slowfs_requests requests "$1") - before))
}

job=(cksum s/data/{1..30} s/large)
uncached=$(cost read "${job[@]}")
cp output expected

# expect_free WHAT KIND COMMAND...
expect_free() {
    expect_equal "$1" 0 "$(cost "${@:2}" "${job[@]}")"
    cmp expected output
}

(($(cost read stored "${job[@]}") <= uncached)) || fail "a first run reads in smaller pieces"
cmp expected output
expect_free "opens in the next run" open stored
expect_free "requests with never" all stored SACACHE_REVALIDATE=never
expect_free "opens under the launcher" open cached "$sacache" run --quiet --stable s --store store --
expect_free "bytes on a named table" bytes stored SACACHE_SHARE=test
expect_free "bytes on a private table" bytes stored SACACHE_SHARE=off
expect_free "bytes in another namespace" bytes stored unshare --mount
"$sacache" store show --json "$store" >shown
expect_json shown '.files == 31 and .held == 10500465'
(($(du -s --block-size 1 "$store/files" | cut -f 1) < 10500465 * 115 / 100)) || fail "a byte is held twice"

# A restart: another boot id, an empty tmpfs, and a new mount with another device number.
restart() {
    umount s
    mkdir "taken$((++restarts))"
    mount -t tmpfs tmpfs "taken$restarts"
    serve
    rm -rf "${SACACHE_SHARE_DIR:?}"/*
    cat /proc/sys/kernel/random/uuid >"taken$restarts/boot"
    mount --bind "taken$restarts/boot" /proc/sys/kernel/random/boot_id
}
restarts=0
restart
expect_free "opens after a restart" open stored
restart
spent=$(cost all stored SACACHE_REVALIDATE=never "${job[@]}")
cmp expected output
(($(stat -c %i server) < 65536 || spent <= 3)) || fail "$spent requests after a restart, with never"
expect_equal "device and inode after that" "$(stat -c %d:%i s/data/1)" \
    "$(stored SACACHE_REVALIDATE=never stat -c %d:%i s/data/1)"
expect_equal "a member's write after that" more \
    "$(stored SACACHE_REVALIDATE=never sh -c 'printf "\nmore\n" >>s/data/30; tail -n 1 s/data/30')"
age_files
"${job[@]}" >expected

# A part of a large file is held as a part.
sample=(perl -e 'open my $file, "<", "s/sampled" or die; for (1 .. 20) {
    sysseek $file, $_ * 400003, 0; sysread $file, my $bytes, 1000 * $_; print $bytes }')
bytes=$(cost bytes "${sample[@]}")
cp output sample
(($(cost bytes stored "${sample[@]}") <= bytes * 11 / 10)) || fail "it fetched what was not asked for"
expect_equal "bytes for the same sample" 0 "$(cost bytes stored "${sample[@]}")"
cmp sample output
expect_equal "the rest" "$(cksum <s/sampled)" "$(stored cksum s/sampled | cut -d ' ' -f 1,2)"
"$sacache" store list --json "$store" >listed
expect_json listed '.[] | select(.path | endswith("/sampled")) | .whole'

# Whatever happens to its files, the program gets the right bytes, and they are stored again.
stored "${job[@]}" >/dev/null
for damage in 'rm -f' 'truncate -s 100' 'truncate -s 0' 'shred -n 0 -z -x'; do
    for part in "$store"/files "$store"/ledger "$store"/table "$store"/.changes-*; do
        # shellcheck disable=SC2086  # a command with its options
        find "$part" -type f -exec chmod u+w {} + -exec $damage {} +
        stored "${job[@]}" >output 2>errors
        cmp expected output || fail "after $damage $part"
        stored "${job[@]}" >/dev/null
        expect_free "bytes after $damage $part" bytes stored
    done
done
rm -r "$store"
stored "${job[@]}" >/dev/null
expect_equal "its mode" 700 "$(stat -c %a "$store")"

# A withdrawn permission, and a new version.
no_capabilities=(setpriv --inh-caps=-all --ambient-caps=-all --bounding-set=-all)
mkdir local
echo secret >local/file
age_files
read_local() {
    stored SACACHE_STABLE="$PWD/local" SACACHE_ADAPT=0 "${no_capabilities[@]}" head local/file
}
expect_equal "a readable file" "secret secret" "$(read_local) $(read_local)"
chmod 0 local/file
! read_local 2>/dev/null || fail "a file that may no longer be read is served"
head -c 9000000 /dev/urandom >server/large
expect_equal "a new version" "$(cksum <server/large)" "$(stored cksum s/large | cut -d ' ' -f 1,2)"

# Epochs over twice its size.
mkdir server/set
for i in {1..200}; do
    head -c 100K /dev/zero >"server/set/$i"
done
age_files
epoch=(perl -MList::Util=shuffle -e 'srand shift; local $/; for (shuffle 1 .. 200) { open my $f, "<", "s/set/$_"; <$f> }')
for seed in 1 2 3; do
    bytes=$(store=$scratch/small size=10M cost bytes stored "${epoch[@]}" $seed)
done
held=$("$sacache" store show --json small | jq .held)
((held > 8000000 && bytes <= 200 * 102400 - held * 9 / 10)) || fail "an epoch fetched $bytes bytes, with $held held"

# refused REASON OPTION...: one line, and the program runs.
refused() {
    expect_equal "the output ($1)" "$(cksum s/data/1)" \
        "$(cached "$sacache" run --quiet --stable s "${@:2}" -- sh -c 'cksum s/data/1; :' 2>errors)"
    expect_equal "lines ($1)" 1 "$(wc -l <errors)"
    expect_text errors "$1"
}
mkdir -m 777 open
refused "open to other users" --store open
refused "FUSE" --store s/cache
refused "at least" --store new --store-size 4K
refused "No such file" --store no/such/folder
