#!/bin/bash
# A member with another user, groups, root, mount namespace or working folder gets its own answers.
# shellcheck source=tests/stable/common.sh
. "${top_srcdir:?}/tests/stable/common.sh"
need perl perl-base
need_sandbox

mkdir -p s/{one,two,closed} other jail/s/one
echo one >s/one/file
echo two >s/two/file
echo other >other/file
echo secret | tee s/{private,group,closed/file} >/dev/null

# The members are perl, in which `show` prints a file, or the error.
# shellcheck disable=SC2016  # for perl
as_member() {
    member "${@:2}" perl -e 'sub show { for (@_) { my $file;
        print open($file, "<", $_) ? <$file> =~ s/\n//r : $! + 0, " " } }' -e "$1"
}

expect_equal "working folders" "one two " "$(as_member 'chdir "s/one"; show "file"; chdir "../two"; show "file"')"

# shellcheck disable=SC2016  # for the inner shell
in_namespace=(unshare --mount sh -c 'env -u LD_PRELOAD mount --bind "$0" s/one && exec "$@"')
expect_equal "another mount namespace" "other " "$(as_member 'show "s/one/file"' "${in_namespace[@]}" other)"
expect_equal "the next one" "two " "$(as_member 'show "s/one/file"' "${in_namespace[@]}" s/two)"
expect_equal "the first one" "one " "$(as_member 'show "s/one/file"')"

expect_equal "a member's mount" "one other one " "$(as_member '$| = 1; show "s/one/file";
    system "mount --bind other s/one"; show "s/one/file"; system "umount s/one"; show "s/one/file"')"
expect_equal "a working folder under a mount" "other one " "$(as_member 'chdir "s/one";
    system "mount --bind ../../other ."; show "'"$PWD"'/s/one/file", "file"')"
member umount s/one

# What a member writes by another mount of the same folder is seen too.
mount --bind s/two other
expect_equal "by a bind mount" "two 2 new new " "$(as_member '$| = 1; show "s/two/file", "s/two/made";
    system "echo new | tee other/file >other/made"; show "s/two/file", "s/two/made"')"

mkdir -p "jail$PWD/s/one" jail/proc
echo jailed >"jail$PWD/s/one/file"
mount --rbind /proc jail/proc
expect_equal "another root" "one jailed " \
    "$(as_member "show '$PWD/s/one/file'; chroot 'jail' or die; show '$PWD/s/one/file'")"

chmod 755 "$scratch"
chmod 0 s/private s/closed
if ((EUID == 0)); then
    chown 0:4242 s/group
    chmod 640 s/group
    all='show "s/private", "s/group", "s/closed/file", "s/closed/missing";'
    expect_equal "other users and groups" "secret secret secret 2 13 secret 13 13 13 13 13 13 " \
        "$(as_member "$all"' $) = "4243 4242"; $> = 4244;'"$all"' $> = 0; $) = "4243 4243"; $> = 4244;'"$all")"
fi
expect_equal "with capabilities" "secret secret " "$(as_member 'show "s/private", "s/closed/file"')"
expect_equal "without" "13 13 " "$(as_member 'show "s/private", "s/closed/file"' \
    setpriv --inh-caps=-all --ambient-caps=-all --bounding-set=-all)"
expect_equal "after a chmod" "one 13 " "$(as_member 'show "s/one/file"; chmod 0, "s/one"; show "s/one/file"' \
    setpriv --inh-caps=-all --ambient-caps=-all --bounding-set=-all)"
chmod -R u+rwx s
