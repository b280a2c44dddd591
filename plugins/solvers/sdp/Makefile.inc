if HAVE_LAPACK
plugin_LTLIBRARIES += plugins/solver-sdp.la
plugins_solver_sdp_la_SOURCES = %D%/sdp.c
plugins_solver_sdp_la_CPPFLAGS = $(AM_CPPFLAGS) $(LAPACK_CFLAGS)
plugins_solver_sdp_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_solver_sdp_la_LIBADD = plugins/libsdp.la $(PLUGIN_LIBS)

# All but the descriptor, so that tests can link it.
noinst_LTLIBRARIES += plugins/libsdp.la
plugins_libsdp_la_CPPFLAGS = $(AM_CPPFLAGS) $(LAPACK_CFLAGS)
plugins_libsdp_la_LIBADD = plugins/libsdp-portable.la $(LAPACK_LIBS)
plugins_libsdp_la_SOURCES = \
	%D%/cliques.c %D%/cliques.h %D%/eigen_bound.c %D%/eigen_bound.h \
	%D%/rank.c %D%/rank.h \
	%D%/relaxation.c %D%/relaxation.h %D%/rounding.c %D%/rounding.h %D%/search.h \
	%D%/separation.c %D%/separation.h %D%/subproblem.c %D%/subproblem.h \
	%D%/tightening.c %D%/tightening.h %D%/tree.c %D%/tree.h

sdp_kernel_sources = %D%/kernels/rows.c %D%/kernels/rows.h

noinst_LTLIBRARIES += plugins/libsdp-portable.la
plugins_libsdp_portable_la_SOURCES = $(sdp_kernel_sources)
plugins_libsdp_portable_la_CFLAGS = $(PORTABLE_CFLAGS)

if X86_64
plugins_libsdp_la_LIBADD += plugins/libsdp-avx2.la plugins/libsdp-avx512.la

noinst_LTLIBRARIES += plugins/libsdp-avx2.la
plugins_libsdp_avx2_la_SOURCES = $(sdp_kernel_sources)
plugins_libsdp_avx2_la_CFLAGS = $(AVX2_CFLAGS)

noinst_LTLIBRARIES += plugins/libsdp-avx512.la
plugins_libsdp_avx512_la_SOURCES = $(sdp_kernel_sources)
plugins_libsdp_avx512_la_CFLAGS = $(AVX512_CFLAGS)
endif
endif
