plugin_LTLIBRARIES += plugins/solver-selby.la
plugins_solver_selby_la_LIBADD = $(KERNEL_LIBS)
plugins_solver_selby_la_SOURCES = \
	%D%/arena.c %D%/contraction.c %D%/fast.c %D%/knuth_random.c %D%/paper.c %D%/refiner.c \
	%D%/replicas.c %D%/rounding.c %D%/search.c %D%/selby.c %D%/subgraph.c %D%/tooth.c
KERNEL_FILES += \
	%D%/kernels/anneal.c %D%/kernels/build.c %D%/kernels/fill.c %D%/kernels/merge.c \
	%D%/kernels/states.c %D%/kernels/sweep.c
