AC_PREREQ([2.69])
AC_INIT([sacache], [0.1.0])
AC_CONFIG_SRCDIR([src/cache/sacache.h])
AC_CONFIG_AUX_DIR([autotools])
AC_CONFIG_MACRO_DIRS([m4])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_PROG_CXX
AM_PROG_AS
AM_PROG_AR
LT_INIT([disable-static])

AC_ARG_ENABLE([werror],
  [AS_HELP_STRING([--enable-werror], [make compiler warnings errors, as CI does])])
AS_IF([test "$enable_werror" = yes], [WERROR=-Werror])
AC_SUBST([WERROR])

SACACHE_HEADER([xxhash.h], [libxxhash-dev])
SACACHE_HEADER([mimalloc.h], [libmimalloc-dev])
SACACHE_HEADER([sys/sdt.h], [systemtap-sdt-dev])
SACACHE_LIBRARY([JANSSON], [jansson.h], [jansson], [json_loadf], [libjansson-dev])
SACACHE_LIBRARY([CSV], [csv.h], [csv], [csv_parse], [libcsv-dev])
SACACHE_LIBRARY([ZLIB], [zlib.h], [z], [inflate], [zlib1g-dev])
SACACHE_LIBRARY([LZMA], [lzma.h], [lzma], [lzma_code], [liblzma-dev])
SACACHE_LIBRARY([ZSTD], [zstd.h], [zstd], [ZSTD_decompressStream], [libzstd-dev])
SACACHE_LIBRARY([CUNIT], [CUnit/Basic.h], [cunit], [CU_basic_run_tests], [libcunit1-dev])
SACACHE_OPTIONAL([HAVE_GSL], [gsl/gsl_cdf.h], [libgsl-dev], [what uses GSL])
SACACHE_OPTIONAL([HAVE_CRYPT], [crypt.h], [libcrypt-dev], [the test of crypt])
AC_CHECK_HEADERS([sodium.h], [],
  [AC_MSG_NOTICE([the crypt group will be left out: sodium.h is in the Debian package libsodium-dev])])
SACACHE_OPTIONAL([HAVE_ROCKSDB], [rocksdb/c.h], [librocksdb-dev], [the benchmark against RocksDB])
SACACHE_OPTIONAL([HAVE_LIBDW], [elfutils/libdwfl.h], [libdw-dev], [the reading of DWARF by sacache suggest])
AS_IF([$CXX --version >/dev/null 2>&1], [], [SACACHE_MISSING([a C++ compiler for the tests], [g++])])
AS_IF([test -n "$sacache_missing"],
  [AC_MSG_ERROR([something is missing. On Debian: apt-get install$sacache_missing])])

AM_CONDITIONAL([CROSS_COMPILING], [test "$cross_compiling" = yes])
AC_PATH_PROG([LDCONFIG], [ldconfig], [:], [$PATH:/usr/sbin:/sbin])
AC_SEARCH_LIBS([dlopen], [dl])

AC_CONFIG_FILES([Makefile packaging/sacache-core.pc])
AC_OUTPUT
