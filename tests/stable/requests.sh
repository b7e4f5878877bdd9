#!/bin/bash
# Counts what reaches the server of a FUSE mount.
# shellcheck source=tests/stable/common.sh
. "${top_srcdir:?}/tests/stable/common.sh"
need jq jq
need perl perl-base

mkdir -p server/d
for i in {1..20}; do
    seq "$i" 2000 >"server/d/$i"
done
seq 100000 >server/large
ln -s d/1 server/link
SLOWFS_REQUESTS=$scratch/requests mount_slowfs server s -o attr_timeout=3600,entry_timeout=3600

export SACACHE_REVALIDATE=never # revalidation.sh counts the checks

# counted COMMAND...: leaves its output in `output`, and the number of requests in $spent.
counted() {
    local before
    before=$(slowfs_requests "$scratch/requests")
    "$@" >output
    spent=$(($(slowfs_requests "$scratch/requests") - before))
}

stable() {
    member SACACHE_ADAPT=1 "$@"
}

cat >work.pl <<'END'
opendir my $folder, 's/d' or die;
for my $path (map("s/d/$_", grep /\d/, readdir $folder), 's/link', map "s/d/no$_", 1 .. 50) {
    print "$path @{[(lstat $path)[2, 7, 9]]} ", -r $path ? readlink $path : '', "\n";
    open my $file, '<', $path or next;
    print +(stat $file)[7], <$file>;
}
END
counted perl work.pl
uncached=$spent
mv output expected
counted stable perl work.pl
cmp expected output
echo "$uncached requests without the cache, and $spent in a first run"
((spent <= 3 * 20 + 10)) || fail "a first run should stat, open and read each file, and ask for no missing name"
counted stable SACACHE_FUNCTIONS=hosts SACACHE_LOG=log.json perl work.pl
cmp expected output
expect_equal "requests in the next run" 0 "$spent"
expect_json log.json '[.functions[] | select(.hits > 0 and .misses == 0) | .name]
    | contains(["open", "opendir", "lstat", "stat", "read"])'

# A folder that nobody lists is listed for those who keep missing in it.
# shellcheck disable=SC2016  # for perl
counted stable perl -e '-e "s/no$_" and die for 1 .. 200'
((spent <= 6)) || fail "200 missing names took $spent requests"

counted stable cksum s/large
counted stable cksum s/large
expect_equal "the checksum" "$(cksum s/large)" "$(<output)"
expect_equal "requests for a large file" 0 "$spent"

# The same folder, mounted anew, has other inode numbers. No two files may be left with the same.
mkdir -p twice/{one,two}
inode() {
    cached SACACHE_STABLE="$PWD/again" SACACHE_SHARE=again stat -c %i "again/$1"
}
SLOWFS_REQUESTS=$scratch/requests.again mount_slowfs twice again -o entry_timeout=0
first=$(inode one)
before=$(slowfs_requests requests.again)
expect_equal "the inode number" "$first" "$(inode one)"
expect_equal "requests for it" "$before" "$(slowfs_requests requests.again)"
umount again
mount_slowfs twice again
[[ ! -d /sys/class/bdi || $(inode two) != "$(inode one)" ]] ||
    fail "two folders have one inode number"

# On a local disk a copy would cost more than the real call.
mkdir local && cd local && cp -a ../server s
stable perl ../work.pl >output
stable SACACHE_LOG=log.json perl ../work.pl >output
expect_equal "the output" "$(perl ../work.pl)" "$(<output)"
expect_json log.json '.functions[] | select(.name == "open") | .bypassed.unprofitable > 0'
