plugin_LTLIBRARIES += plugins/solver-lagrange.la
plugins_solver_lagrange_la_LIBADD = $(KERNEL_LIBS)
plugins_solver_lagrange_la_SOURCES = \
	%D%/ascent.c %D%/certificate.c %D%/exact_bound.c %D%/groups.c %D%/lagrange.c \
	%D%/marginals.c %D%/relaxation.c %D%/schedule.c %D%/separation.c %D%/terms.c
KERNEL_FILES += %D%/kernels/tables.c
