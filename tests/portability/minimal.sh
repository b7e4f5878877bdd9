#!/bin/bash
# With a C compiler, xxhash.h and nothing else, bootstrap names what is missing and builds the
# libraries. TEST_CC is a compiler that does not search this machine's headers.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?}/tests/support/common.sh"
need jq jq

bootstrap() {
    INSTALL_PACKAGES=no BUILD_DIR=$scratch/build CONFIGURE_FLAGS="--enable-werror CC=${TEST_CC:?} \
        CXX=absent CFLAGS=-O0 CPPFLAGS=-I$scratch/include" "$top_srcdir/bootstrap" "$1" >out 2>&1
}

! bootstrap build || fail "it builds without xxhash.h"
expect_text out "nothing can be built without the header xxhash.h"

install -D "${TEST_XXHASH:?}" include/xxhash.h
bootstrap build || fail "$(cat out)"
for line in "the sacache command, for lack of jansson.h (libjansson-dev)" \
    "sacache sim, advise and gen, for lack of csv.h (libcsv-dev), zlib.h" \
    "the probes for perf, for lack of sys/sdt.h" \
    "make check, for lack of CUnit/Basic.h (libcunit1-dev), a C++ compiler (g++)"; do
    expect_text out "bootstrap: left out: $line"
done
! make -C build check >out 2>&1 || fail "make check passes with no tests"
expect_text out "the tests need CUnit/Basic.h"

make -C build install DESTDIR="$scratch/stage" >out 2>&1 || fail "$(cat out)"
LD_PRELOAD=$(find stage -name libsacache.so) SACACHE_ADAPT=0 SACACHE_LOG=log.json \
    cksum /etc/passwd /etc/passwd
expect_json log.json '.totals.hits > 0'
