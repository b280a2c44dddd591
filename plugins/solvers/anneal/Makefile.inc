plugin_LTLIBRARIES += plugins/solver-anneal.la
plugins_solver_anneal_la_SOURCES = %D%/anneal.c
plugins_solver_anneal_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_solver_anneal_la_LIBADD = plugins/libanneal.la $(PLUGIN_LIBS)

# All but the descriptor, so that tests can link it.
noinst_LTLIBRARIES += plugins/libanneal.la
plugins_libanneal_la_LIBADD = plugins/libanneal-portable.la
plugins_libanneal_la_SOURCES = \
	%D%/batch.c %D%/batch.h %D%/lane_model.c %D%/lane_model.h %D%/tempering.c

anneal_kernel_sources = %D%/kernels/lanes.c %D%/kernels/lanes.h

noinst_LTLIBRARIES += plugins/libanneal-portable.la
plugins_libanneal_portable_la_SOURCES = $(anneal_kernel_sources)
plugins_libanneal_portable_la_CFLAGS = $(PORTABLE_CFLAGS)

if X86_64
plugins_libanneal_la_LIBADD += plugins/libanneal-avx2.la plugins/libanneal-avx512.la

noinst_LTLIBRARIES += plugins/libanneal-avx2.la
plugins_libanneal_avx2_la_SOURCES = $(anneal_kernel_sources)
plugins_libanneal_avx2_la_CFLAGS = $(AVX2_CFLAGS)

noinst_LTLIBRARIES += plugins/libanneal-avx512.la
plugins_libanneal_avx512_la_SOURCES = $(anneal_kernel_sources)
plugins_libanneal_avx512_la_CFLAGS = $(AVX512_CFLAGS)
endif
