pkginclude_HEADERS = \
	core/include/chimera/model.h core/include/chimera/plugin.h core/include/chimera/results.h

noinst_LTLIBRARIES += core/libcore.la
core_libcore_la_LIBADD = $(ZLIB_LIBS)
core_libcore_la_SOURCES = \
	%D%/lib/base/decimal.c %D%/lib/base/error.c %D%/lib/base/hash.c %D%/lib/base/memory.c \
	%D%/lib/base/names.c %D%/lib/base/order.c %D%/lib/base/program.c %D%/lib/base/simd.c \
	%D%/lib/base/text.c \
	%D%/lib/text/archive.c %D%/lib/text/escape.c %D%/lib/text/field.c %D%/lib/text/files.c \
	%D%/lib/text/gzip.c %D%/lib/text/labels.c %D%/lib/text/quantity_text.c %D%/lib/text/scanner.c \
	%D%/lib/text/plugin_folder.c %D%/lib/text/table.c %D%/lib/text/text_file.c \
	%D%/lib/layout/chimera_graph.c %D%/lib/layout/coordinates.c %D%/lib/layout/label_sites.c \
	%D%/lib/layout/layout.c %D%/lib/layout/recovery/board.c %D%/lib/layout/recovery/graph.c \
	%D%/lib/layout/recovery/packing.c %D%/lib/layout/recovery/recovery.c \
	%D%/lib/layout/recovery/search.c %D%/lib/layout/topology.c \
	%D%/lib/model/descent.c %D%/lib/model/energy.c %D%/lib/model/exact_terms.c %D%/lib/model/gap.c \
	%D%/lib/model/ising_form.c %D%/lib/model/model.c %D%/lib/model/pair_sort.c \
	%D%/lib/model/summed_cut.c %D%/lib/model/terms.c %D%/lib/model/unit.c \
	%D%/lib/model/wide_form.c %D%/lib/model/constraints.c %D%/lib/model/draft_lists.c \
	%D%/lib/model/extra_terms.c %D%/lib/model/model_hash.c %D%/lib/model/products.c
%/lib/text/plugin_folder.lo: AM_CPPFLAGS += \
	-DCHIMERA_BINDIR='"$(bindir)"' -DCHIMERA_PLUGINDIR='"$(plugindir)"'

bin_PROGRAMS = chimera-run
chimera_run_CPPFLAGS = $(AM_CPPFLAGS) $(YAML_CFLAGS) -DLEFT_OUT_PLUGINS='"$(LEFT_OUT_PLUGINS)"'
chimera_run_LDADD = core/libcore.la $(YAML_LIBS) $(JANSSON_LIBS) $(ZLIB_LIBS) -lltdl
chimera_run_SOURCES = \
	%D%/host/base/json_text.c %D%/host/base/log.c %D%/host/base/pool.c %D%/host/base/quantity.c \
	%D%/host/base/suggest.c
chimera_run_SOURCES += \
	%D%/host/process/child.c %D%/host/process/interrupt.c %D%/host/process/output.c \
	%D%/host/process/trial.c
chimera_run_SOURCES += \
	%D%/host/loader/plugin.c %D%/host/loader/registry.c
chimera_run_SOURCES += \
	%D%/host/options/command_option.c %D%/host/options/named_file.c %D%/host/options/node.c \
	%D%/host/options/reader.c %D%/host/options/settings.c %D%/host/options/step.c \
	%D%/host/options/grid.c %D%/host/options/import_option.c %D%/host/options/keys.c \
	%D%/host/options/map_option.c %D%/host/options/value.c %D%/host/options/yaml_tree.c
chimera_run_SOURCES += \
	%D%/host/engine/claimed_census.c %D%/host/engine/multiplicities.c \
	%D%/host/engine/best_reads.c %D%/host/engine/route.c %D%/host/engine/run_clock.c \
	%D%/host/engine/call.c %D%/host/engine/chain.c %D%/host/engine/channel.c \
	%D%/host/engine/components.c %D%/host/engine/frame.c %D%/host/engine/inner_solver.c \
	%D%/host/engine/outcome.c %D%/host/engine/pipeline.c %D%/host/engine/solve_step.c \
	%D%/host/engine/solver_call.c %D%/host/engine/split.c %D%/host/engine/tally.c
chimera_run_SOURCES += \
	%D%/host/plan/experiment.c %D%/host/plan/file_set.c %D%/host/plan/instance_file.c \
	%D%/host/plan/known.c %D%/host/plan/problem.c %D%/host/plan/sets.c %D%/host/plan/shard.c \
	%D%/host/plan/model_list.c %D%/host/plan/reading_keys.c \
	%D%/host/plan/slurm_keys.c %D%/host/plan/start_state.c
chimera_run_SOURCES += \
	%D%/host/store/earlier.c %D%/host/store/violations.c \
	%D%/host/store/environment.c %D%/host/store/ledger.c %D%/host/store/record.c \
	%D%/host/store/record_writer.c %D%/host/store/saves.c %D%/host/store/store.c
chimera_run_SOURCES += \
	%D%/host/campaign/cross_check.c %D%/host/campaign/dry_run.c %D%/host/campaign/job.c \
	%D%/host/campaign/outline.c \
	%D%/host/campaign/progress.c %D%/host/campaign/reports.c %D%/host/campaign/resuming.c %D%/host/campaign/scheduler.c \
	%D%/host/campaign/servers.c %D%/host/campaign/supervisor.c %D%/host/campaign/worker.c
chimera_run_SOURCES += \
	%D%/host/cli/arguments.c %D%/host/cli/conformance/conformance.c \
	%D%/host/cli/conformance/exam.c %D%/host/cli/conformance/examples.c \
	%D%/host/cli/conformance/maker_checks.c %D%/host/cli/conformance/solver_checks.c \
	%D%/host/cli/describe.c %D%/host/cli/direct_form.c %D%/host/cli/main.c \
	%D%/host/cli/reference.c %D%/host/cli/schema.c %D%/host/cli/slurm.c
