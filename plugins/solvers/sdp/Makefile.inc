if HAVE_LAPACK
plugin_LTLIBRARIES += plugins/solver-sdp.la
plugins_solver_sdp_la_CPPFLAGS = $(AM_CPPFLAGS) $(LAPACK_CFLAGS)
plugins_solver_sdp_la_LIBADD = $(KERNEL_LIBS) $(LAPACK_LIBS)
plugins_solver_sdp_la_SOURCES = \
	%D%/branching.c %D%/certificate.c %D%/cholesky.c %D%/cliques.c %D%/cut_loop.c \
	%D%/cut_rounds.c %D%/dissection.c %D%/dual.c %D%/fixing.c %D%/merged_graph.c %D%/node.c \
	%D%/ordering.c %D%/rank.c %D%/relaxation.c %D%/round_settings.c %D%/rounding.c %D%/sdp.c \
	%D%/separation.c %D%/sparse.c %D%/subproblem.c %D%/ties.c %D%/windows.c
KERNEL_FILES += %D%/kernels/clique_search.c %D%/kernels/rows.c
endif
