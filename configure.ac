AC_INIT([eigencut], [0.3.0])
AC_CONFIG_SRCDIR([src/cli/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([build-aux])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])
dnl Automake's own rules for regenerating would overwrite the committed ./configure.
AM_MAINTAINER_MODE([disable])

: "${CFLAGS=-g -O3}"
AC_PROG_CC
AM_PROG_AR
LT_INIT([disable-static])

dnl OpenBLAS comes first, so that it also serves as the LAPACK and BLAS of the other two.
PKG_CHECK_MODULES([LIBRARY],
    [openblas arpack lapacke nettle zlib expat >= 2.4 libarchive libutf8proc])
PKG_CHECK_MODULES([SERVER],
    [libmicrohttpd >= 0.9.71 jansson sqlite3 >= 3.38 jose libpq >= 12 libssl])
PKG_CHECK_MODULES([CHECK], [check], [have_check=yes], [have_check=no])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])

AC_ARG_WITH([d3],
    [AS_HELP_STRING([--with-d3=FILE], [d3.min.js, version 5, for the page (default: node-d3's)])],
    [], [with_d3=yes])
AS_IF([test "$with_d3" = yes], [with_d3=/usr/share/nodejs/d3/dist/d3.min.js])
AS_IF([test "$with_d3" != no && test ! -f "$with_d3"],
    [AC_MSG_WARN([$with_d3 is missing, so the server will have no page; install node-d3])
     with_d3=no])
AC_SUBST([D3], [$with_d3])
AM_CONDITIONAL([WITH_PAGE], [test "$with_d3" != no])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [fail on any compiler warning])])
AM_CONDITIONAL([WERROR], [test "$enable_werror" = yes])

AC_CONFIG_FILES([Makefile eigencut.pc])
AC_OUTPUT
