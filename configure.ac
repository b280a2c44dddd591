AC_PREREQ([2.69])
AC_INIT([chimera], [0.3.0])
AC_CONFIG_SRCDIR([core/host/cli/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
CHIMERA_SPARE_CORE_FOLDER
AM_INIT_AUTOMAKE([1.15 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

dnl The kernels' plain loops rely on the vectoriser of -O3.
: ${CFLAGS="-O3 -g"}
: ${CXXFLAGS="$CFLAGS"}
AC_PROG_CC
AC_PROG_CXX
AM_PROG_AR
LT_INIT([disable-static dlopen pic-only])
dnl Libtool would link all shared code into every plugin. Sanitizers then keep the linker from dropping
dnl any of it, and the program takes three times as long to start.
whole_archive_flag_spec='$wl--start-group$convenience $wl--end-group'
PKG_PROG_PKG_CONFIG

CHIMERA_REQUIRE_MODULE([YAML], [yaml-0.1], [libyaml-dev])
CHIMERA_REQUIRE_MODULE([JANSSON], [jansson >= 2.13], [libjansson-dev])
CHIMERA_REQUIRE_MODULE([ZLIB], [zlib], [zlib1g-dev])
AC_CHECK_LIB([ltdl], [lt_dlopenadvise], [:],
             [AC_MSG_ERROR([libltdl is missing; on Debian and Ubuntu, install libltdl-dev])])
AC_SEARCH_LIBS([dlopen], [dl])
AC_SEARCH_LIBS([iconv_open], [iconv])
AC_SEARCH_LIBS([sqrt], [m])

CHIMERA_OPTIONAL_MODULE([COIN], [coin], [cbc], [coinor-libcbc-dev], [clp cbc stdlin],
                        [CHIMERA_CXX_WORKS])
CHIMERA_OPTIONAL_MODULE([LAPACK], [lapack], [lapacke openblas], [liblapacke-dev libopenblas-dev],
                        [sdp])
CHIMERA_OPTIONAL_MODULE([CURL], [curl], [libcurl >= 7.66 libpcre2-8],
                        [libcurl4-openssl-dev libpcre2-dev], [dwave])

PKG_CHECK_MODULES([ARCHIVE], [libarchive >= 3.3.3],
  [],
  [ARCHIVE_CFLAGS=-DWITHOUT_LIBARCHIVE
   chimera_left_out="${chimera_left_out:+$chimera_left_out; }xz, bzip2, zstd, zip, tar and npz files"
   chimera_left_out="$chimera_left_out, for want of libarchive-dev"])
AM_CONDITIONAL([HAVE_ARCHIVE], [test -n "$ARCHIVE_LIBS"])

CHIMERA_WARNINGS
CHIMERA_SANITIZERS
CHIMERA_SIMD
CHIMERA_TEST_TOOLS

AC_CONFIG_FILES([Makefile chimera.pc])
AC_OUTPUT

AC_MSG_NOTICE([

  chimera $PACKAGE_VERSION
  prefix       $prefix
  kernels      $chimera_kernels
  sanitizers   $enable_sanitizers
  tests        $chimera_tests
  left out     ${chimera_left_out:-nothing}
])
