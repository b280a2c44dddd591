tests/%.o tests/%.lo: AM_CPPFLAGS += -I$(srcdir)/tests $(CMOCKA_CFLAGS)
# What a test program links, unless it says otherwise. That of a solver adds the solver's objects.
LDADD = tests/libsupport.la $(PLUGIN_LIBS) $(KERNEL_LIBS) $(CMOCKA_LIBS)
IN_TESTS = cd $(srcdir) && CHIMERA_BUILD='$(abs_builddir)' PYTHONDONTWRITEBYTECODE=1 CC='$(CC)' \
	$(PYTHON)

EXTRA_DIST += tests/__init__.py tests/conftest.py tests/requirements.txt tests/test_unit_programs.py \
	tests/test_layering.py \
	tests/cli tests/faults tests/python tests/compatibility $(wildcard $(srcdir)/tests/bench/*.py $(srcdir)/tests/standin/*.py \
		$(srcdir)/tests/support/*.py)

check_LTLIBRARIES = tests/libsupport.la
tests_libsupport_la_SOURCES = tests/support/enumeration.c tests/support/random_models.c

# Libtool builds a shared object only if it has a place to be installed, even an unused one.
check_LTLIBRARIES += tests/fixtures/solver-probe.la tests/fixtures/transform-mirror.la \
	tests/fixtures/format-rows.la
tests_fixtures_format_rows_la_SOURCES = tests/fixtures/rows.c
tests_fixtures_format_rows_la_LDFLAGS = $(AM_LDFLAGS) -rpath /nowhere
tests_fixtures_solver_probe_la_SOURCES = tests/fixtures/probe.c
tests_fixtures_solver_probe_la_LDFLAGS = $(AM_LDFLAGS) -rpath /nowhere
tests_fixtures_transform_mirror_la_SOURCES = tests/fixtures/mirror.c
tests_fixtures_transform_mirror_la_LDFLAGS = $(AM_LDFLAGS) -rpath /nowhere

check_PROGRAMS = tests/bench/sweep_time
tests_bench_sweep_time_LDADD = $(plugins_solver_selby_la_OBJECTS) $(LDADD)

if CAN_TEST
tests_libsupport_la_SOURCES += tests/support/unit.c
# pytest finds each tests/**/test_NAME.c, and runs the program of that name.
check_PROGRAMS += tests/lib/test_decimal tests/lib/test_layout tests/lib/test_model \
	tests/plugins/cuts/test_separation tests/plugins/parallel/test_memory_room \
	tests/plugins/scaling/test_coverage

check_PROGRAMS += tests/plugins/selby/test_subgraph tests/plugins/selby/test_kernels \
	tests/plugins/selby/test_arena
tests_plugins_selby_test_arena_LDADD = $(plugins_solver_selby_la_OBJECTS) $(LDADD)
tests_plugins_selby_test_subgraph_LDADD = $(plugins_solver_selby_la_OBJECTS) $(LDADD)
tests_plugins_selby_test_kernels_LDADD = $(plugins_solver_selby_la_OBJECTS) $(LDADD)
tests_plugins_selby_test_kernels_SOURCES = \
	tests/plugins/selby/test_kernels.c tests/plugins/selby/reference.c

check_PROGRAMS += tests/plugins/annealing/test_lanes tests/plugins/graft/test_combining
tests_plugins_graft_test_combining_LDADD = $(plugins_solver_graft_la_OBJECTS) $(LDADD)

check_PROGRAMS += tests/plugins/bifurcation/test_motion
tests_plugins_bifurcation_test_motion_LDADD = $(plugins_solver_bifurcation_la_OBJECTS) $(LDADD)
check_PROGRAMS += tests/plugins/tabu/test_walker
tests_plugins_tabu_test_walker_LDADD = $(plugins_solver_tabu_la_OBJECTS) $(LDADD)

check_PROGRAMS += tests/plugins/lagrange/test_tables
tests_plugins_lagrange_test_tables_LDADD = $(plugins_solver_lagrange_la_OBJECTS) $(LDADD)

check_PROGRAMS += tests/plugins/matching/test_trees
tests_plugins_matching_test_trees_LDADD = $(plugins_solver_matching_la_OBJECTS) $(LDADD)

check_PROGRAMS += tests/plugins/selby-exact/test_butterflies
tests_plugins_selby_exact_test_butterflies_LDADD = $(plugins_solver_selby_exact_la_OBJECTS) $(LDADD)

if HAVE_LAPACK
check_PROGRAMS += tests/plugins/sdp/test_bounds tests/plugins/sdp/test_kernels
tests_plugins_sdp_test_bounds_LDADD = $(plugins_solver_sdp_la_OBJECTS) $(LDADD) $(LAPACK_LIBS)
tests_plugins_sdp_test_kernels_LDADD = $(tests_plugins_sdp_test_bounds_LDADD)
endif

check-local: test-programs
	@$(IN_TESTS) -m pytest -q $(PYTEST_FLAGS)
else
check-local:
	@echo "tests: $(chimera_tests), and run configure again" >&2; exit 1
endif

.PHONY: bench test-programs
test-programs: $(check_PROGRAMS) $(check_LTLIBRARIES)

bench: all test-programs
	@$(IN_TESTS) -m tests.bench $(PARTS)

include tests/fuzz/Makefile.inc
