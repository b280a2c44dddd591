plugins_libcommon_la_SOURCES += \
	%D%/attempts.c %D%/degeneracy_tables.c %D%/feasibility.c %D%/result_sets.c %D%/run_table.c %D%/run_times.c \
	%D%/size_table.c %D%/standing.c %D%/summary_tables.c %D%/t99.c %D%/t99_tables.c \
	%D%/table_formats.c %D%/table_output.c %D%/unused_path.c
