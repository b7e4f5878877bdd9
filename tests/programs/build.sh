#!/bin/bash
# A parallel build of this project gives the same binaries.
# shellcheck source=tests/programs/modes.sh
source "${top_srcdir:?}/tests/programs/modes.sh"

# The source may be configured in place, which would forbid a build elsewhere.
unset MAKEFLAGS MAKELEVEL MFLAGS
make -s -C "$top_builddir" distdir distdir="$scratch/source" >distdir.log 2>&1 ||
    fail "cannot copy the source: $(cat distdir.log)"
age_files

# Every mode builds in the same folder, since its name goes into the binaries.
build() {
    mkdir "$scratch/objects"
    cd "$scratch/objects"
    run ../source/configure --quiet --cache-file=/dev/null CFLAGS=-O0
    run make -s -j4 | sort
    find . -name '*.o' -o -name 'libsacache*.so' -o -name sacache -type f | sort | xargs sha256sum
    rm -r "$scratch/objects"
}

same_in_every_mode build
