#!/bin/bash
# make-deb.sh TARBALL VERSION: builds the Debian package from a release, into the current folder.
set -euo pipefail

tarball=$1
version=$2
if ! command -v dh >/dev/null; then
    echo "make deb needs debhelper: './bootstrap packages deb' installs it" >&2
    exit 1
fi

rm -rf deb-build
mkdir deb-build
tar -xf "$tarball" -C deb-build
(
    cd "deb-build/sacache-$version"
    cp -r packaging/debian debian
    cp LICENSE debian/copyright
    cat >debian/changelog <<END
sacache ($version) unstable; urgency=medium

  * Version $version.

 -- $(sed -n 's/^Maintainer: //p' debian/control)  $(date -R -d "@${SOURCE_DATE_EPOCH:-$EPOCHSECONDS}")
END
    unset MAKEFLAGS MFLAGS MAKELEVEL
    dpkg-buildpackage --build=binary --no-sign --no-pre-clean
)
package=$(basename deb-build/sacache_"$version"_*.deb)
mv "deb-build/$package" .
rm -rf deb-build
echo "Install it with: sudo apt install ./$package"
