plugin_LTLIBRARIES += plugins/solver-matching.la
plugins_solver_matching_la_LIBADD = $(KERNEL_LIBS)
plugins_solver_matching_la_SOURCES = \
	%D%/blossoms.c %D%/embedding.c %D%/events.c %D%/faces.c %D%/matching.c %D%/odd_sets.c %D%/relaxation.c \
	%D%/rigid_edges.c %D%/trees.c
