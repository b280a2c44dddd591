noinst_LTLIBRARIES += plugins/libcommon.la
plugins_libcommon_la_CPPFLAGS = $(AM_CPPFLAGS) $(JANSSON_CFLAGS)
plugins_libcommon_la_LIBADD = $(JANSSON_LIBS)

# For formats.
FORMAT_COMMON_FILES = \
	%D%/index_list.c %D%/index_list.h %D%/index_writer.c %D%/index_writer.h \
	%D%/sized_list.c %D%/sized_list.h \
	%D%/plain_lines.c %D%/plain_lines.h %D%/term_file.c %D%/term_file.h \
	%D%/json_file.c %D%/json_file.h %D%/json_place.c %D%/json_place.h \
	%D%/label_list.c %D%/label_list.h %D%/source_error.c %D%/source_error.h \
	%D%/label_text.c %D%/label_text.h %D%/writing.c %D%/writing.h
plugins_libcommon_la_SOURCES = $(FORMAT_COMMON_FILES)

# For generators and transforms.
plugins_libcommon_la_SOURCES += \
	%D%/faults.c %D%/faults.h %D%/random_weights.c %D%/random_weights.h \
	%D%/working_graph.c %D%/working_graph.h \
	%D%/native_graph.c %D%/native_graph.h %D%/topology.c %D%/topology.h \
	%D%/clique_family.c %D%/clique_family.h \
	%D%/qubit_list.c %D%/qubit_list.h \
	%D%/solver_description.c %D%/solver_description.h \
	%D%/embedding/chain_strength.c %D%/embedding/chain_strength.h \
	%D%/embedding/chains.c %D%/embedding/chains.h \
	%D%/embedding/clique.c %D%/embedding/clique.h \
	%D%/embedding/embedded_instance.c %D%/embedding/embedded_instance.h \
	%D%/embedding/embedded_problem.c %D%/embedding/embedded_problem.h \
	%D%/embedding/embedder.c %D%/embedding/embedder.h \
	%D%/embedding/embedding.c %D%/embedding/embedding.h \
	%D%/embedding/graph.c %D%/embedding/graph.h \
	%D%/embedding/inlay.c %D%/embedding/inlay.h \
	%D%/embedding/path_search.c %D%/embedding/path_search.h \
	%D%/embedding/reroute.c %D%/embedding/reroute.h \
	%D%/embedding/router.c %D%/embedding/router.h \
	%D%/embedding/target.c %D%/embedding/target.h \
	%D%/embedding/wires.c %D%/embedding/wires.h \
	%D%/embedding/shuffle.h

# For solvers.
plugins_libcommon_la_SOURCES += \
	%D%/cell_grid.c %D%/cell_grid.h %D%/heap.h \
	%D%/incumbent.c %D%/incumbent.h %D%/kernel_build.h %D%/lane_widths.h %D%/memory_room.h \
	%D%/base64.c %D%/base64.h %D%/qp_answer.c %D%/qp_answer.h \
	%D%/json_statistic.h %D%/team.c %D%/team.h \
	%D%/threads.c %D%/threads.h \
	%D%/cuts/window.c %D%/cuts/window.h \
	%D%/cuts/cell_windows.c %D%/cuts/cell_windows.h %D%/cuts/cut_graph.c %D%/cuts/cut_graph.h \
	%D%/cuts/cycle.c %D%/cuts/cycle.h %D%/cuts/dual_bound.c %D%/cuts/dual_bound.h \
	%D%/cuts/forest.c %D%/cuts/forest.h %D%/cuts/inequalities.c %D%/cuts/inequalities.h \
	%D%/cuts/odd_cycles.c %D%/cuts/odd_cycles.h %D%/cuts/separator.c %D%/cuts/separator.h \
	%D%/cuts/short_cycles.c %D%/cuts/short_cycles.h

# For reports.
plugins_libcommon_la_SOURCES += \
	%D%/report/result_sets.c %D%/report/result_sets.h \
	%D%/report/run_table.c %D%/report/run_table.h \
	%D%/report/size_table.c %D%/report/size_table.h \
	%D%/report/standing.c %D%/report/standing.h \
	%D%/report/summary_tables.c %D%/report/summary_tables.h \
	%D%/report/t99.c %D%/report/t99.h \
	%D%/report/t99_tables.c %D%/report/t99_tables.h \
	%D%/report/table_formats.c %D%/report/table_formats.h \
	%D%/report/table_output.c %D%/report/table_output.h \
	%D%/report/attempts.c %D%/report/attempts.h \
	%D%/report/unused_path.c %D%/report/unused_path.h
