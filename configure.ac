AC_PREREQ([2.69])
AC_INIT([sacache], [0.1.0])
AC_CONFIG_SRCDIR([src/cache/sacache.h])
AC_CONFIG_AUX_DIR([autotools])
AC_CONFIG_MACRO_DIRS([m4])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_CANONICAL_HOST
AS_CASE([$host], [x86_64-*linux-gnu | x86_64-*linux | aarch64-*linux-gnu | aarch64-*linux], [],
  [AC_MSG_ERROR([sacache needs Linux with glibc, on x86-64 or aarch64; this is $host])])
AM_CONDITIONAL([HOST_AARCH64], [test "$host_cpu" = aarch64])
AS_IF([test "$host_cpu" = aarch64], [POSIX_SPAWN_VERSION=GLIBC_2.17], [POSIX_SPAWN_VERSION=GLIBC_2.15])
AC_SUBST([POSIX_SPAWN_VERSION])

AC_PROG_CC
AC_PROG_CXX
AM_PROG_AS
AM_PROG_AR
LT_INIT([disable-static])

AC_ARG_ENABLE([werror],
  [AS_HELP_STRING([--enable-werror], [make compiler warnings errors, as CI does])])
AS_IF([test "$enable_werror" = yes], [WERROR=-Werror])
AC_SUBST([WERROR])
dnl Before GCC 10 the warning fires on every += of a narrow integer.
SACACHE_COMPILES([conversion], [a useful -Wconversion], [
#pragma GCC diagnostic error "-Wconversion"
void add(unsigned short *sum, unsigned char part) { *sum += part; }])
AS_IF([test "$sacache_cv_conversion" = yes], [WCONVERSION=-Wconversion])
AC_SUBST([WCONVERSION])
AC_ARG_ENABLE([complete],
  [AS_HELP_STRING([--enable-complete], [fail rather than leave out a part of the product])])

# What the libraries need.
SACACHE_COMPILES([compiler], [GCC 8 or later, or Clang], [
#if __GNUC__ < 8 && !defined __clang__
#error too old
#endif])
AS_IF([test "$sacache_cv_compiler" = no],
  [SACACHE_LACKS([minimum], [GCC 8 or later, or Clang], [gcc])])
SACACHE_COMPILES([glibc], [glibc 2.28 or later], [
#include <features.h>
#if !__GLIBC_PREREQ(2, 28)
#error too old
#endif])
AS_IF([test "$sacache_cv_glibc" = no],
  [SACACHE_LACKS([minimum], [glibc 2.28 or later], [libc6-dev])])
SACACHE_COMPILES([xxhash], [xxhash.h 0.8 or later], [
#define XXH_INLINE_ALL
#include <xxhash.h>
#if XXH_VERSION_NUMBER < 800
#error too old
#endif])
AS_IF([test "$sacache_cv_xxhash" = no],
  [SACACHE_LACKS([minimum], [the header xxhash.h, 0.8 or later], [libxxhash-dev])])

# Before glibc 2.34 this is in a library of its own.
AC_SEARCH_LIBS([dlopen], [dl])
SACACHE_COMPILES([thread_pointer], [__builtin_thread_pointer], [],
  [return !*(volatile char *)__builtin_thread_pointer();])
AM_CONDITIONAL([LACKS_THREAD_POINTER], [test "$sacache_cv_thread_pointer" = no])

# Parts that are left out if something is missing.
SACACHE_HEADER([probes], [sys/sdt.h], [systemtap-sdt-dev])
AC_CHECK_HEADERS([sodium.h], [], [SACACHE_LACKS([crypt], [sodium.h], [libsodium-dev])])
SACACHE_LIBRARY([command], [JANSSON], [jansson.h], [jansson], [json_loadf], [libjansson-dev])
SACACHE_LIBRARY([offline], [CSV], [csv.h], [csv], [csv_parse], [libcsv-dev])
SACACHE_LIBRARY([offline], [ZLIB], [zlib.h], [z], [inflate], [zlib1g-dev])
SACACHE_LIBRARY([offline], [LZMA], [lzma.h], [lzma], [lzma_code], [liblzma-dev])
SACACHE_LIBRARY([offline], [ZSTD], [zstd.h], [zstd], [ZSTD_decompressStream], [libzstd-dev])
SACACHE_LIBRARY([dwarf], [DW], [elfutils/libdwfl.h], [dw], [dwfl_begin], [libdw-dev])
AM_CONDITIONAL([HAVE_LIBDW], [test -z "$lacks_dwarf"])
AM_CONDITIONAL([BUILD_COMMAND], [test -z "$lacks_command"])
AM_CONDITIONAL([BUILD_OFFLINE], [test -z "$lacks_command$lacks_offline"])

SACACHE_LIBRARY([tests], [CUNIT], [CUnit/Basic.h], [cunit], [CU_basic_run_tests], [libcunit1-dev])
AS_IF([$CXX --version >/dev/null 2>&1], [], [SACACHE_LACKS([tests], [a C++ compiler], [g++])])
AS_IF([test -n "$lacks_command$lacks_offline"],
  [SACACHE_LACKS([tests], [the whole command], [see above])])
AC_SUBST([LACKS_FOR_TESTS], [$lacks_tests])
SACACHE_OPTIONAL([HAVE_GSL], [gsl/gsl_cdf.h], [libgsl-dev])
SACACHE_OPTIONAL([HAVE_CRYPT], [crypt.h], [libcrypt-dev])
SACACHE_OPTIONAL([HAVE_ROCKSDB], [rocksdb/c.h], [librocksdb-dev])

AM_CONDITIONAL([CROSS_COMPILING], [test "$cross_compiling" = yes])
AC_PATH_PROG([LDCONFIG], [ldconfig], [:], [$PATH:/usr/sbin:/sbin])

SACACHE_REPORT([command], [the sacache command])
SACACHE_REPORT([offline], [sacache sim, advise and gen])
SACACHE_REPORT([dwarf], [the reading of DWARF by sacache suggest])
SACACHE_REPORT([crypt], [the crypt group])
SACACHE_REPORT([probes], [the probes for perf])
SACACHE_REPORT([tests], [make check])
sacache_advice="In brackets are Debian's packages. docs/install.md says how to do without root."
AS_IF([test -n "$lacks_minimum"], [AC_MSG_ERROR([nothing can be built without $lacks_minimum.
$sacache_advice])])
AS_IF([test "$enable_complete" = yes &&
       test -n "$lacks_command$lacks_offline$lacks_dwarf$lacks_crypt$lacks_probes"],
  [AC_MSG_ERROR([--enable-complete was given, and a part would be left out.
$sacache_advice])])

AC_CONFIG_FILES([Makefile packaging/sacache-core.pc preload/exports.map])
AC_OUTPUT
