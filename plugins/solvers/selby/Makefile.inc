plugin_LTLIBRARIES += plugins/solver-selby.la
plugins_solver_selby_la_SOURCES = %D%/selby.c
plugins_solver_selby_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_solver_selby_la_LIBADD = plugins/libselby.la $(PLUGIN_LIBS)

# All but the descriptor, so that tests can link it.
noinst_LTLIBRARIES += plugins/libselby.la
plugins_libselby_la_LIBADD = plugins/libselby-portable.la
plugins_libselby_la_SOURCES = \
	%D%/arena.c %D%/arena.h %D%/contraction.c %D%/contraction.h %D%/fast.c %D%/fast.h \
	%D%/kernel_choice.c %D%/knuth_random.c %D%/knuth_random.h %D%/paper.c %D%/paper.h \
	%D%/refiner.c %D%/refiner.h %D%/replicas.c %D%/replicas.h %D%/rounding.c %D%/rounding.h \
	%D%/search.c %D%/search.h %D%/subgraph.c %D%/subgraph.h %D%/tooth.c %D%/tooth.h

selby_kernel_sources = \
	%D%/kernels/anneal.c %D%/kernels/build.c %D%/kernels/build.h %D%/kernels/fill.c \
	%D%/kernels/kernels.h %D%/kernels/merge.c %D%/kernels/states.c %D%/kernels/sweep.c \
	%D%/kernels/vectors.h

noinst_LTLIBRARIES += plugins/libselby-portable.la
plugins_libselby_portable_la_SOURCES = $(selby_kernel_sources)
plugins_libselby_portable_la_CFLAGS = $(PORTABLE_CFLAGS)

if X86_64
plugins_libselby_la_LIBADD += plugins/libselby-avx2.la plugins/libselby-avx512.la

noinst_LTLIBRARIES += plugins/libselby-avx2.la
plugins_libselby_avx2_la_SOURCES = $(selby_kernel_sources)
plugins_libselby_avx2_la_CFLAGS = $(AVX2_CFLAGS)

noinst_LTLIBRARIES += plugins/libselby-avx512.la
plugins_libselby_avx512_la_SOURCES = $(selby_kernel_sources)
plugins_libselby_avx512_la_CFLAGS = $(AVX512_CFLAGS)
endif
