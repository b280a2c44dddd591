ACLOCAL_AMFLAGS = -I m4

plugindir = $(libdir)/chimera

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/core/include -I$(srcdir)/core -I$(srcdir)/plugins \
	$(JANSSON_CFLAGS) $(ZLIB_CFLAGS) $(ARCHIVE_CFLAGS)
# No fused multiply-add, and one kind of char: the same seed must give the same results on every processor.
AM_CFLAGS = -std=c11 -pthread -fvisibility=hidden -ffp-contract=off -fsigned-char \
	-fno-math-errno -ffunction-sections $(WARNING_CFLAGS) $(SANITIZER_CFLAGS)
if AARCH64
# GCC 12 crashes there when it vectorises some loops that take a minimum or maximum with these.
AM_CFLAGS += -fno-builtin-fmin -fno-builtin-fmax -fno-builtin-fminf -fno-builtin-fmaxf
endif
AM_CXXFLAGS = -std=c++17 -pthread -fvisibility=hidden -ffp-contract=off -ffunction-sections \
	$(WARNING_CXXFLAGS) $(SANITIZER_CFLAGS)
# Each plugin keeps only the shared code that it uses. Symbols are bound once, not in every worker.
# Detection opens every format, and one with fewer segments to map opens sooner.
AM_LDFLAGS = -Wl,--gc-sections -Wl,--as-needed -Wl,-z,now -Wl,-z,noseparate-code

# So the lists of sources need not name the headers.
HEADER_FILES := $(shell cd $(srcdir) && find core plugins tests -name '*.h' -o -name '*.hpp')

noinst_LTLIBRARIES =
EXTRA_DIST = README.md CHANGELOG.md CITATION.cff CONTRIBUTING.md LICENSE quickstart pyproject.toml \
	doc configs scripts core/python $(HEADER_FILES)

man_MANS = doc/chimera-run.1
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = chimera.pc
completiondir = $(datadir)/bash-completion/completions

# install_tree FOLDER TARGET. The manual and the examples are installed as they lie.
INSTALL_TREE = install_tree() { \
	(cd "$(srcdir)/$$1" && find . -type f ! -name '*.1' ! -name '*.pyc') | while read -r file; do \
		$(MKDIR_P) "$$2/$${file%/*}" && $(INSTALL_DATA) "$(srcdir)/$$1/$$file" "$$2/$$file" || exit; \
	done; }; install_tree

install-data-local:
	@$(INSTALL_TREE) configs "$(DESTDIR)$(pkgdatadir)/configs"
	@$(INSTALL_TREE) doc "$(DESTDIR)$(docdir)"
	$(MKDIR_P) "$(DESTDIR)$(completiondir)"
	$(INSTALL_DATA) $(srcdir)/scripts/completion.bash "$(DESTDIR)$(completiondir)/chimera-run"

uninstall-local:
	cd $(srcdir)/configs && find . -type f -exec sh -c 'rm -f "$$0/$$1"' "$(DESTDIR)$(pkgdatadir)/configs" {} \;
	cd $(srcdir)/doc && find . -type f -exec sh -c 'rm -f "$$0/$$1"' "$(DESTDIR)$(docdir)" {} \;
	rm -f "$(DESTDIR)$(completiondir)/chimera-run"

dist-hook:
	chmod -R u+w "$(distdir)"
	find "$(distdir)" -name __pycache__ -prune -exec rm -r {} +

include core/Makefile.inc
include plugins/Makefile.inc
include tests/Makefile.inc
