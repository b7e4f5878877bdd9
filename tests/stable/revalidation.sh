#!/bin/bash
# A run sees its stable folders as they were at its start, or later, and doubt costs only checks.
# shellcheck disable=SC2016  # for the inner shells
# shellcheck source=tests/stable/common.sh
. "${top_srcdir:?}/tests/stable/common.sh"
need perl perl-base
files=40

mkdir -p server/{many,listed,out,packages,one,two}
for ((i = 0; i < files; i++)); do
    echo "$i" | tee "server/packages/$i" "server/listed/$i" >/dev/null
    ln "server/packages/$i" "server/many/$i" # as in a conda environment
done
seq 100000 >server/large
seq 30000 >server/medium
echo one >server/one/version
echo two >server/two/version
ln -s one server/current
echo x >server/out/a
ln server/out/{a,b}
age_files

# The client would keep what it has for an hour, so only a forced check shows a change.
serve() {
    SLOWFS_REQUESTS=$scratch/requests mount_slowfs server s -o "attr_timeout=$1,entry_timeout=$1"
}
serve 3600

run() {
    cached "$sacache" run --quiet --stable "${stable:-s}" --share "${share:-test}" --memory 64M "$@"
}

# cost KIND COMMAND...: prints the requests of that kind, and leaves the command's output in `output`.
cost() {
    local before
    before=$(slowfs_requests requests "$1")
    "${@:2}" >output
    echo $(($(slowfs_requests requests "$1") - before))
}

# expect_cost WHAT MOST KIND COMMAND...
expect_cost() {
    local spent
    spent=$(cost "${@:3}")
    ((spent <= $2)) || fail "$1: $spent of '$3', and not $2 at most"
}

read_all=(perl -e 'for (@ARGV) { open my $file, "<", $_ or die "$_: $!"; print <$file> }')
many=("${read_all[@]}" s/many/*)

run -- "${many[@]}" >expected
expect_equal "checks in the next run" $((files + 2)) "$(cost all run -- "${many[@]}")"
cmp expected output
expect_equal "checks in two passes" $((files + 2)) "$(cost all run -- "${many[@]}" s/many/*)"
expect_equal "requests with never" 0 "$(cost all run --revalidate never -- "${many[@]}")"
expect_equal "requests within the time" 0 "$(cost all run --revalidate 1h -- "${many[@]}")"
expect_equal "checks after it" $((files + 2)) \
    "$(FAKE_CLOCK_AGED=$(date -d '2 hours' +%s%N) cost all run --revalidate 1h -- "${many[@]}")"
expect_equal "checks by processes that share a run without the launcher" $((files + 2)) \
    "$(cost all member SACACHE_MEMORY=64M sh -c '"$@"; "$@"' - "${many[@]}")"
! run --revalidate sometimes -- true 2>errors || fail "a bad value is taken"
expect_text errors "start, never, or a time"

run -- cksum s/large >/dev/null
expect_cost "a large file in the next run" 0 bytes run -- cksum s/large

# Events that cast doubt. None may cost bytes.
expect_warm() {
    expect_cost "after $1" 0 open run "${@:2}" -- "${many[@]}"
    cmp expected output
}
umount s
serve 3600
expect_warm "a remount"
umount s
serve 0
expect_warm "a remount, with never" --revalidate never
slowfs_fail getattr ETIMEDOUT /many
stable=s/many run -- cat /etc/passwd >/dev/null
! run -- "${many[@]}" >/dev/null 2>&1 || fail "a failing server went unnoticed"
slowfs_recover
expect_warm "a failed call"
run -- sh -c 'echo y >>s/out/a'
expect_warm "a write to another file with hard links"
expect_cost "after a child without the library" 0 open run -- sh -c '"$@"; env -i true; "$@"' - "${many[@]}"

# A member's write by one name is seen by the others, which FUSE numbers apart.
expect_equal "a write by another hard link" "1 1 more" \
    "$(run -- sh -c 'cat s/many/1; echo more >>s/packages/1; cat s/many/1' | xargs)"

# What passes is not believed in the next run.
slowfs_cut 10 /listed
expect_equal "a listing that is cut short" 10 "$(run -- ls s/listed | wc -l)"
slowfs_recover
expect_equal "its names in the next run" $files \
    "$(run -- perl -e 'print scalar grep { -e "s/listed/$_" } 0 .. 99')"
slowfs_fail access EACCES /listed
! run -- /usr/bin/test -r s/listed/1 || fail "the fault had no effect"
slowfs_recover
run -- /usr/bin/test -r s/listed/1 || fail "a passing EACCES is still believed"

# A file that is read once, whole or in part, costs no more than uncached.
for reader in 'cat s/listed/[0-9]*' 'head -c 100 s/medium' 'cksum s/medium'; do
    uncached=$(cost all sh -c "$reader")
    bytes=$(cost bytes sh -c "$reader")
    # Each folder on the way, and the listing, is asked about once.
    share=once$((++i)) expect_cost "$reader" $((uncached + 6)) all run -- sh -c "$reader"
    share=once$((++i)) expect_cost "$reader" "$bytes" bytes run -- sh -c "$reader"
done

# Upgrades from another client.
umount s
serve 3600
look=(sh -c 'cat s/many/2 s/many/added s/many/3; readlink s/current; head -n 1 s/large; ls s/one')
run -- "${look[@]}" >before 2>/dev/null
echo new | tee server/many/{2,added} server/one/added >/dev/null
rm server/many/3
ln -sfn two server/current
seq 2 100001 >server/large
age_files
expect_equal "with never" "$(<before)" "$(run --revalidate never -- sh -c 'cat s/many/2 s/many/3; readlink s/current
    head -n 1 s/large; ls s/one')"
expect_equal "after an upgrade" "new new two 2 added version" "$(run -- "${look[@]}" 2>/dev/null | xargs)"

# A rewrite that leaves the size and the mtime, and one that follows within a tick of the clock.
cp -p server/listed/5 saved
run -- cat s/listed/5 >/dev/null
echo 6 >server/listed/5
touch -r saved server/listed/5
expect_equal "a rewrite that hides its time" 6 "$(run -- cat s/listed/5)"
expect_equal "bytes fetched again while the stamps are new" 2 "$(cost bytes run -- cat s/listed/5)"

# The stable folder itself is a link that is repointed.
versions=(sh -c 'cat s/current/version "$(realpath s/current/version)"; cd s/current && cat version')
stable=s/current run -- "${versions[@]}" >/dev/null
ln -sfn one server/current
expect_equal "by a repointed link" "one one one" "$(stable=s/current run -- "${versions[@]}" | xargs)"

# In one long run, a check is trusted for the given time.
expect_equal "a change within a run" "7 late" "$(FAKE_CLOCK_AGED=0 run --revalidate 20ms -- perl -e '
    sub show { open my $file, "<", "s/listed/7" or die; print <$file> }
    show; show; system "sh", "-c", "echo late >server/listed/7"; select undef, undef, undef, 0.05; show' |
    uniq | xargs)"

# A real call that contradicts the cache.
expect_equal "a folder that mkdir finds" "no yes" "$(run -- perl -e '
    sub show { print -d "s/made" ? "yes " : "no " }
    show; mkdir "server/made"; mkdir "s/made" and die; show' | xargs)"

# The table is cleared under a member, whose children then join another.
expect_equal "after a clear" new "$(run -- sh -c '"$0" share clear test; head s/listed/9 s/listed/9 >/dev/null
    echo new >s/listed/9; head s/listed/9' "$sacache")"
