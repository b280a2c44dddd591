if HAVE_LAPACK
plugin_LTLIBRARIES += plugins/solver-sdp.la
plugins_solver_sdp_la_CPPFLAGS = $(AM_CPPFLAGS) $(LAPACK_CFLAGS)
plugins_solver_sdp_la_LIBADD = $(KERNEL_LIBS) $(LAPACK_LIBS)
plugins_solver_sdp_la_SOURCES = \
	%D%/attempts.c %D%/branch_choice.c %D%/branching.c %D%/certificate.c %D%/checkpoint.c \
	%D%/cholesky.c %D%/cliques.c %D%/cut_loop.c %D%/cut_rounds.c %D%/dissection.c %D%/dual.c \
	%D%/fixing.c %D%/fixing_at_state.c %D%/focus.c %D%/hard_rows.c %D%/live_rows.c \
	%D%/loop_state.c %D%/loosening.c %D%/merged_graph.c %D%/narrow_nodes.c %D%/node.c \
	%D%/open_nodes.c %D%/ordering.c %D%/product_separation.c %D%/projection.c %D%/propagation.c \
	%D%/rank.c %D%/relaxation.c %D%/round_settings.c %D%/rounding.c %D%/row_duals.c %D%/sdp.c \
	%D%/separation.c %D%/sparse.c %D%/state_search.c %D%/subproblem.c %D%/ties.c %D%/windows.c
KERNEL_FILES += %D%/kernels/clique_search.c %D%/kernels/equations.c %D%/kernels/row_terms.c %D%/kernels/rows.c \
	%D%/kernels/short_rows.c
endif
