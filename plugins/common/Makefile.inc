noinst_LTLIBRARIES += plugins/libcommon.la
plugins_libcommon_la_CPPFLAGS = $(AM_CPPFLAGS) $(JANSSON_CFLAGS)
plugins_libcommon_la_LIBADD = $(JANSSON_LIBS)

# For formats.
plugins_libcommon_la_SOURCES = \
	%D%/index_list.c %D%/index_list.h %D%/index_writer.c %D%/index_writer.h \
	%D%/term_file.c %D%/term_file.h

# For generators and transforms.
plugins_libcommon_la_SOURCES += \
	%D%/faults.c %D%/faults.h %D%/random_weights.c %D%/random_weights.h \
	%D%/working_graph.c %D%/working_graph.h

# For solvers and reports.
plugins_libcommon_la_SOURCES += \
	%D%/cell_grid.c %D%/cell_grid.h %D%/result_sets.h
