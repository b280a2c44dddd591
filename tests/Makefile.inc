TEST_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/tests $(CMOCKA_CFLAGS)
TEST_LIBS = tests/libsupport.la plugins/libselby.la $(PLUGIN_LIBS)
IN_TESTS = cd $(srcdir) && CHIMERA_BUILD='$(abs_builddir)' PYTHONDONTWRITEBYTECODE=1 CC='$(CC)' \
	$(PYTHON)

EXTRA_DIST += tests/__init__.py tests/conftest.py tests/requirements.txt tests/test_unit_programs.py \
	tests/cli $(wildcard $(srcdir)/tests/bench/*.py $(srcdir)/tests/standin/*.py \
		$(srcdir)/tests/support/*.py)

check_LTLIBRARIES = tests/libsupport.la
tests_libsupport_la_CPPFLAGS = $(TEST_CPPFLAGS)
tests_libsupport_la_SOURCES = tests/support/enumeration.c tests/support/enumeration.h \
	tests/support/random_models.c tests/support/random_models.h tests/support/unit.h \
	tests/support/builds.h

# Libtool builds a shared object only if it has a place to be installed, even an unused one.
check_LTLIBRARIES += tests/fixtures/solver-probe.la tests/fixtures/transform-mirror.la
tests_fixtures_solver_probe_la_SOURCES = tests/fixtures/probe.c
tests_fixtures_solver_probe_la_LDFLAGS = $(PLUGIN_LDFLAGS) -rpath /nowhere
tests_fixtures_transform_mirror_la_SOURCES = tests/fixtures/mirror.c
tests_fixtures_transform_mirror_la_LDFLAGS = $(PLUGIN_LDFLAGS) -rpath /nowhere

check_PROGRAMS = tests/bench/sweep_time
tests_bench_sweep_time_CPPFLAGS = $(TEST_CPPFLAGS)
tests_bench_sweep_time_LDADD = $(TEST_LIBS)

if CAN_TEST
# pytest finds each tests/**/test_NAME.c, and runs the program of that name.
check_PROGRAMS += tests/lib/test_decimal
tests_lib_test_decimal_CPPFLAGS = $(TEST_CPPFLAGS)
tests_lib_test_decimal_LDADD = $(TEST_LIBS) $(CMOCKA_LIBS)

check_PROGRAMS += tests/lib/test_layout
tests_lib_test_layout_CPPFLAGS = $(TEST_CPPFLAGS)
tests_lib_test_layout_LDADD = $(TEST_LIBS) $(CMOCKA_LIBS)

check_PROGRAMS += tests/lib/test_model
tests_lib_test_model_CPPFLAGS = $(TEST_CPPFLAGS)
tests_lib_test_model_LDADD = $(TEST_LIBS) $(CMOCKA_LIBS)

check_PROGRAMS += tests/plugins/selby/test_subgraph
tests_plugins_selby_test_subgraph_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_selby_test_subgraph_LDADD = $(TEST_LIBS) $(CMOCKA_LIBS)

check_PROGRAMS += tests/plugins/selby/test_kernels
tests_plugins_selby_test_kernels_SOURCES = tests/plugins/selby/test_kernels.c \
	tests/plugins/selby/reference.c tests/plugins/selby/reference.h
tests_plugins_selby_test_kernels_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_selby_test_kernels_LDADD = $(TEST_LIBS) $(CMOCKA_LIBS)

check_PROGRAMS += tests/plugins/anneal/test_lanes
tests_plugins_anneal_test_lanes_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_anneal_test_lanes_LDADD = plugins/libanneal.la $(TEST_LIBS) $(CMOCKA_LIBS)

check_PROGRAMS += tests/plugins/lagrange/test_tables
tests_plugins_lagrange_test_tables_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_lagrange_test_tables_LDADD = plugins/liblagrange.la $(TEST_LIBS) $(CMOCKA_LIBS)

check_PROGRAMS += tests/plugins/selby-exact/test_butterflies
tests_plugins_selby_exact_test_butterflies_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_selby_exact_test_butterflies_LDADD = plugins/libselby-exact.la $(TEST_LIBS) $(CMOCKA_LIBS)

check_PROGRAMS += tests/plugins/cuts/test_separation
tests_plugins_cuts_test_separation_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_cuts_test_separation_LDADD = $(TEST_LIBS) $(CMOCKA_LIBS)

if HAVE_LAPACK
check_PROGRAMS += tests/plugins/sdp/test_relaxation
tests_plugins_sdp_test_relaxation_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_sdp_test_relaxation_LDADD = plugins/libsdp.la $(TEST_LIBS) $(CMOCKA_LIBS)
endif

check-local: $(check_PROGRAMS) $(check_LTLIBRARIES)
	@$(IN_TESTS) -m pytest -q $(PYTEST_FLAGS)
else
check-local:
	@echo "tests: $(chimera_tests), and run configure again" >&2; exit 1
endif

.PHONY: bench
bench: all tests/bench/sweep_time
	@$(IN_TESTS) -m tests.bench $(PARTS)

include tests/fuzz/Makefile.inc
