plugin_LTLIBRARIES += plugins/solver-selby-exact.la
plugins_solver_selby_exact_la_SOURCES = %D%/selby-exact.c
plugins_solver_selby_exact_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_solver_selby_exact_la_LIBADD = plugins/libselby-exact.la $(PLUGIN_LIBS)

# All but the descriptor, so that tests can link it.
noinst_LTLIBRARIES += plugins/libselby-exact.la
plugins_libselby_exact_la_LIBADD = plugins/libselby-exact-portable.la
plugins_libselby_exact_la_SOURCES = \
	%D%/frontier.c %D%/frontier.h %D%/strip.c %D%/strip.h

selby_exact_kernel_sources = %D%/kernels/butterflies.c %D%/kernels/butterflies.h

noinst_LTLIBRARIES += plugins/libselby-exact-portable.la
plugins_libselby_exact_portable_la_SOURCES = $(selby_exact_kernel_sources)
plugins_libselby_exact_portable_la_CFLAGS = $(PORTABLE_CFLAGS)

if X86_64
plugins_libselby_exact_la_LIBADD += plugins/libselby-exact-avx2.la plugins/libselby-exact-avx512.la

noinst_LTLIBRARIES += plugins/libselby-exact-avx2.la
plugins_libselby_exact_avx2_la_SOURCES = $(selby_exact_kernel_sources)
plugins_libselby_exact_avx2_la_CFLAGS = $(AVX2_CFLAGS)

noinst_LTLIBRARIES += plugins/libselby-exact-avx512.la
plugins_libselby_exact_avx512_la_SOURCES = $(selby_exact_kernel_sources)
plugins_libselby_exact_avx512_la_CFLAGS = $(AVX512_CFLAGS)
endif
