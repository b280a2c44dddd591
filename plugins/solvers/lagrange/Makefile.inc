plugin_LTLIBRARIES += plugins/solver-lagrange.la
plugins_solver_lagrange_la_SOURCES = %D%/lagrange.c
plugins_solver_lagrange_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_solver_lagrange_la_LIBADD = plugins/liblagrange.la $(PLUGIN_LIBS)

# All but the descriptor, so that tests can link it.
noinst_LTLIBRARIES += plugins/liblagrange.la
plugins_liblagrange_la_LIBADD = plugins/liblagrange-portable.la
plugins_liblagrange_la_SOURCES = \
	%D%/ascent.c %D%/ascent.h %D%/branching.c %D%/branching.h %D%/certificate.c \
	%D%/certificate.h %D%/exact_bound.c %D%/exact_bound.h %D%/groups.c %D%/groups.h \
	%D%/marginals.c %D%/marginals.h %D%/relaxation.c %D%/relaxation.h %D%/schedule.c \
	%D%/schedule.h %D%/separation.c %D%/separation.h %D%/terms.c %D%/terms.h

lagrange_kernel_sources = %D%/kernels/tables.c %D%/kernels/tables.h

noinst_LTLIBRARIES += plugins/liblagrange-portable.la
plugins_liblagrange_portable_la_SOURCES = $(lagrange_kernel_sources)
plugins_liblagrange_portable_la_CFLAGS = $(PORTABLE_CFLAGS)

if X86_64
plugins_liblagrange_la_LIBADD += plugins/liblagrange-avx2.la plugins/liblagrange-avx512.la

noinst_LTLIBRARIES += plugins/liblagrange-avx2.la
plugins_liblagrange_avx2_la_SOURCES = $(lagrange_kernel_sources)
plugins_liblagrange_avx2_la_CFLAGS = $(AVX2_CFLAGS)

noinst_LTLIBRARIES += plugins/liblagrange-avx512.la
plugins_liblagrange_avx512_la_SOURCES = $(lagrange_kernel_sources)
plugins_liblagrange_avx512_la_CFLAGS = $(AVX512_CFLAGS)
endif
