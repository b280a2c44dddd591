plugin_LTLIBRARIES += plugins/solver-bifurcation.la
plugins_solver_bifurcation_la_LIBADD = $(KERNEL_LIBS)
plugins_solver_bifurcation_la_SOURCES = \
	%D%/bifurcation.c %D%/couplings.c %D%/dynamics.c %D%/spectrum.c %D%/trajectory.c
KERNEL_FILES += %D%/kernels/motion.c
