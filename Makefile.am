ACLOCAL_AMFLAGS = -I m4

plugindir = $(libdir)/chimera

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/core/include -I$(srcdir)/core -I$(srcdir)/plugins
# No fused multiply-add: the same seed must give the same results on every processor.
AM_CFLAGS = -std=c11 -pthread -fvisibility=hidden -ffp-contract=off -fno-math-errno \
	-ffunction-sections $(WARNING_CFLAGS) $(SANITIZER_CFLAGS)
AM_CXXFLAGS = -std=c++17 -pthread -fvisibility=hidden -ffunction-sections $(WARNING_CXXFLAGS) \
	$(SANITIZER_CFLAGS)
# Each plugin keeps only the shared code that it uses. Symbols are bound once, not in every worker.
AM_LDFLAGS = -Wl,--gc-sections -Wl,--as-needed -Wl,-z,now

noinst_LTLIBRARIES =
EXTRA_DIST = README.md LICENSE quickstart pyproject.toml doc configs scripts

include core/Makefile.inc
include plugins/Makefile.inc
include tests/Makefile.inc
