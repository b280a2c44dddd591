pkginclude_HEADERS = \
	core/include/chimera/model.h core/include/chimera/plugin.h core/include/chimera/results.h

noinst_LTLIBRARIES += core/libcore.la
core_libcore_la_CPPFLAGS = $(AM_CPPFLAGS) $(ZLIB_CFLAGS)
core_libcore_la_LIBADD = $(ZLIB_LIBS)
core_libcore_la_SOURCES = \
	core/lib/chimera_graph.c core/lib/chimera_graph.h core/lib/clock.h core/lib/decimal.c \
	core/lib/decimal.h core/lib/descent.c core/lib/descent.h core/lib/digits.h core/lib/energy.c \
	core/lib/energy.h core/lib/error.c core/lib/error.h core/lib/escape.c core/lib/escape.h \
	core/lib/field.c core/lib/field.h core/lib/json_values.h \
	core/lib/files.c core/lib/files.h core/lib/gzip.c core/lib/gzip.h core/lib/hash.c \
	core/lib/hash.h core/lib/ising_form.c core/lib/ising_form.h core/lib/labels.c \
	core/lib/labels.h core/lib/layout.c core/lib/layout.h core/lib/memory.c core/lib/memory.h \
	core/lib/model.c core/lib/model.h core/lib/names.c core/lib/names.h core/lib/pair_sort.c \
	core/lib/pair_sort.h core/lib/program.c core/lib/program.h core/lib/quantity_text.c \
	core/lib/quantity_text.h core/lib/random.h core/lib/residues.c core/lib/residues.h \
	core/lib/scanner.c core/lib/scanner.h core/lib/simd.c core/lib/simd.h core/lib/table.c \
	core/lib/table.h core/lib/terms.c core/lib/terms.h core/lib/text.c core/lib/text.h \
	core/lib/unit.c core/lib/unit.h core/lib/recovery/board.c core/lib/recovery/board.h \
	core/lib/recovery/graph.c core/lib/recovery/graph.h core/lib/recovery/packing.c \
	core/lib/recovery/recovery.c core/lib/recovery/recovery.h core/lib/recovery/search.c

bin_PROGRAMS = chimera-run
chimera_run_CPPFLAGS = $(AM_CPPFLAGS) $(YAML_CFLAGS) $(JANSSON_CFLAGS) $(ZLIB_CFLAGS) \
	-DCHIMERA_BINDIR='"$(bindir)"' -DCHIMERA_PLUGINDIR='"$(plugindir)"' \
	-DLEFT_OUT_PLUGINS='"$(LEFT_OUT_PLUGINS)"'
chimera_run_LDADD = core/libcore.la $(YAML_LIBS) $(JANSSON_LIBS) $(ZLIB_LIBS) -lltdl
chimera_run_SOURCES = \
	core/host/arguments.c core/host/arguments.h core/host/call.c core/host/call.h \
	core/host/chain.c core/host/chain.h core/host/channel.c core/host/channel.h \
	core/host/child.c core/host/child.h core/host/command_option.c core/host/command_option.h \
	core/host/cross_check.c core/host/cross_check.h core/host/named_file.c \
	core/host/named_file.h core/host/reader.c core/host/reader.h \
	core/host/record_memory.c core/host/record_memory.h \
	core/host/components.c core/host/components.h core/host/describe.c core/host/describe.h \
	core/host/direct_form.c core/host/direct_form.h core/host/dry_run.c core/host/dry_run.h \
	core/host/environment.c core/host/environment.h core/host/experiment.c \
	core/host/experiment.h core/host/file_set.c core/host/file_set.h core/host/frame.c \
	core/host/frame.h core/host/instance_file.c core/host/instance_file.h core/host/interrupt.c \
	core/host/interrupt.h core/host/job.c core/host/job.h core/host/json_text.c \
	core/host/json_text.h core/host/known.c core/host/known.h core/host/ledger.c \
	core/host/ledger.h core/host/log.c core/host/log.h core/host/main.c core/host/node.c \
	core/host/node.h core/host/outcome.c core/host/outcome.h core/host/output.c \
	core/host/output.h core/host/pipeline.c core/host/pipeline.h core/host/plugin.c \
	core/host/plugin.h core/host/plugin_folders.c core/host/plugin_folders.h core/host/pool.c \
	core/host/pool.h core/host/problem.c core/host/problem.h core/host/progress.c \
	core/host/progress.h core/host/quantity.c core/host/quantity.h core/host/record.c \
	core/host/record.h core/host/record_writer.c core/host/record_writer.h core/host/reference.c \
	core/host/reference.h core/host/registry.c core/host/registry.h core/host/reports.c \
	core/host/reports.h core/host/run.h core/host/scheduler.c core/host/scheduler.h \
	core/host/schema.c core/host/schema.h core/host/sets.c core/host/sets.h core/host/settings.c \
	core/host/settings.h core/host/shard.c core/host/shard.h core/host/slurm.c core/host/slurm.h \
	core/host/solve_step.c core/host/solve_step.h core/host/solver_call.c \
	core/host/solver_call.h core/host/start_state.c core/host/start_state.h core/host/step.c \
	core/host/step.h core/host/store.c core/host/store.h core/host/suggest.c core/host/suggest.h \
	core/host/supervisor.c core/host/supervisor.h core/host/tally.c core/host/tally.h \
	core/host/trial.c core/host/trial.h core/host/value.c core/host/value.h core/host/worker.c \
	core/host/worker.h core/host/yaml_tree.c core/host/yaml_tree.h \
	core/host/conformance/conformance.c core/host/conformance/conformance.h \
	core/host/conformance/exam.c core/host/conformance/exam.h core/host/conformance/examples.c \
	core/host/conformance/examples.h core/host/conformance/maker_checks.c \
	core/host/conformance/solver_checks.c
