TEST_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/tests $(CMOCKA_CFLAGS)
TEST_LIBS = tests/libsupport.la plugins/libselby.la $(PLUGIN_LIBS)
IN_TESTS = cd $(srcdir) && CHIMERA_BUILD='$(abs_builddir)' PYTHONDONTWRITEBYTECODE=1 $(PYTHON)

check_LTLIBRARIES = tests/libsupport.la
tests_libsupport_la_CPPFLAGS = $(TEST_CPPFLAGS)
tests_libsupport_la_SOURCES = tests/support/random_models.c tests/support/random_models.h

check_PROGRAMS = tests/bench/sweep_time
tests_bench_sweep_time_CPPFLAGS = $(TEST_CPPFLAGS)
tests_bench_sweep_time_LDADD = $(TEST_LIBS)

.PHONY: bench
bench: all tests/bench/sweep_time
	@$(IN_TESTS) -m tests.bench $(PARTS)
