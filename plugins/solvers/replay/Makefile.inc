plugin_LTLIBRARIES += plugins/solver-replay.la
plugins_solver_replay_la_SOURCES = \
	%D%/array_samples.c %D%/penalty_check.c %D%/replay.c %D%/json_samples.c \
	%D%/log_samples.c %D%/table_samples.c %D%/tape.c
