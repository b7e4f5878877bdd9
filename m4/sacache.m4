# SACACHE_MISSING(WHAT, DEBIAN-PACKAGE)
# Collects what is missing, so that one run of configure names it all.
AC_DEFUN([SACACHE_MISSING],
  [AC_MSG_WARN([$1 is missing: it is in the Debian package $2])
   sacache_missing="$sacache_missing $2"])

# SACACHE_HEADER(HEADER, DEBIAN-PACKAGE)
AC_DEFUN([SACACHE_HEADER], [AC_CHECK_HEADER([$1], [], [SACACHE_MISSING([$1], [$2])])])

# SACACHE_LIBRARY(PREFIX, HEADER, LIBRARY, FUNCTION, DEBIAN-PACKAGE)
# Sets PREFIX_LIBS and leaves LIBS alone: nothing may reach the preload object by accident.
AC_DEFUN([SACACHE_LIBRARY],
  [AC_CHECK_HEADER([$2],
     [AC_CHECK_LIB([$3], [$4], [$1_LIBS=-l$3], [SACACHE_MISSING([lib$3], [$5])])],
     [SACACHE_MISSING([$2], [$5])])
   AC_SUBST([$1_LIBS])])

# SACACHE_OPTIONAL(CONDITIONAL, HEADER, DEBIAN-PACKAGE, WHAT-IT-IS-FOR)
AC_DEFUN([SACACHE_OPTIONAL],
  [AC_CHECK_HEADER([$2], [sacache_found=yes],
     [sacache_found=no
      AC_MSG_NOTICE([$4 will be skipped: $2 is in the Debian package $3])])
   AM_CONDITIONAL([$1], [test "$sacache_found" = yes])])
