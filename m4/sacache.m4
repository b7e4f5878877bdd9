# SACACHE_LACKS(PART, WHAT, DEBIAN-PACKAGE)
# Notes that PART cannot be had. One run of configure thus names all that is missing.
AC_DEFUN([SACACHE_LACKS], [lacks_$1="${lacks_$1:+$lacks_$1, }$2 ($3)"])

# SACACHE_HEADER(PART, HEADER, DEBIAN-PACKAGE)
AC_DEFUN([SACACHE_HEADER], [AC_CHECK_HEADER([$2], [], [SACACHE_LACKS([$1], [$2], [$3])])])

# SACACHE_LIBRARY(PART, PREFIX, HEADER, LIBRARY, FUNCTION, DEBIAN-PACKAGE)
# Sets PREFIX_LIBS and leaves LIBS alone: nothing may reach the preload object by accident.
AC_DEFUN([SACACHE_LIBRARY],
  [AC_CHECK_HEADER([$3],
     [AC_CHECK_LIB([$4], [$5], [$2_LIBS=-l$4], [SACACHE_LACKS([$1], [lib$4], [$6])], [-pthread])],
     [SACACHE_LACKS([$1], [$3], [$6])])
   AC_SUBST([$2_LIBS])])

# SACACHE_OPTIONAL(CONDITIONAL, HEADER, DEBIAN-PACKAGE)
# The conditional's name is that of the part.
AC_DEFUN([SACACHE_OPTIONAL],
  [SACACHE_HEADER([$1], [$2], [$3])
   AM_CONDITIONAL([$1], [test -z "$lacks_$1"])])

# SACACHE_REPORT(PART, DESCRIPTION)
# bootstrap shows the lines that this prints.
AC_DEFUN([SACACHE_REPORT],
  [AS_IF([test -n "$lacks_$1"], [AC_MSG_NOTICE([left out: $2, for lack of $lacks_$1])])])

# SACACHE_COMPILES(VARIABLE, WHAT, PROLOGUE, BODY)
# Sets sacache_cv_VARIABLE to yes or no.
AC_DEFUN([SACACHE_COMPILES],
  [AC_CACHE_CHECK([for $2], [sacache_cv_$1],
     [AC_LINK_IFELSE([AC_LANG_PROGRAM([[$3]], [[$4]])], [sacache_cv_$1=yes], [sacache_cv_$1=no])])])
