plugin_LTLIBRARIES += plugins/solver-tabu.la
plugins_solver_tabu_la_LIBADD = $(KERNEL_LIBS)
plugins_solver_tabu_la_SOURCES = \
	%D%/annealing.c %D%/conversion.c %D%/flip_choice.c %D%/matrix.c %D%/moves.c %D%/population.c %D%/problem.c \
	%D%/restriction.c %D%/rounds.c %D%/schedule.c %D%/tabu.c %D%/tabu_search.c %D%/walker.c %D%/windows.c
KERNEL_FILES += %D%/kernels/fields.c
