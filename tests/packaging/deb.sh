#!/bin/bash
# The Debian package satisfies lintian, installs, runs the demo and removes cleanly.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?}/tests/command/common.sh"

need lintian lintian
need sqlite3 sqlite3
package=$(find "$top_builddir" -maxdepth 1 -name 'sacache_*.deb' | sort -V | tail -n 1)
[[ $package ]] || fail "there is no package: run make deb"

lintian --allow-root --fail-on error,warning "$package" || fail "lintian complains"
dpkg-deb --field "$package" Depends >depends
expect_text depends libmimalloc

# Into a root of its own, which has none of the dependencies: the system's stand in for them.
root=$scratch/root
mkdir -p "$root"/var/lib/dpkg/{info,updates}
touch "$root/var/lib/dpkg/status"
private_dpkg() {
    PATH=$PATH:/usr/sbin:/sbin dpkg --root="$root" --log=/dev/null --force-not-root --force-depends \
        "$@" >dpkg.log 2>&1 || fail "dpkg $*: $(cat dpkg.log)"
}
private_dpkg --install "$package"
expect_status 0 "$root/usr/share/doc/sacache/examples/sqlite/demo.sh"
expect_text out "The same answer"
expect_text out "LD_PRELOAD=$(realpath "$root")/usr/lib/"
private_dpkg --purge sacache
expect_equal "what is left after removal" var "$(ls -A "$root")"
