plugin_LTLIBRARIES =
KERNEL_FILES =
# Libtool heeds these only where it makes a shared object, and those are all plugins.
AM_LDFLAGS += -module -avoid-version
PLUGIN_LIBS = plugins/libcommon.la core/libcore.la
$(plugin_LTLIBRARIES): $(PLUGIN_LIBS)
$(plugin_LTLIBRARIES): private LIBS += $(PLUGIN_LIBS)

include plugins/common/Makefile.inc
include plugins/formats/Makefile.inc
include plugins/generators/Makefile.inc
include plugins/transforms/Makefile.inc
include plugins/transforms/lift/Makefile.inc
include plugins/transforms/penalize/Makefile.inc
include plugins/transforms/reduce/Makefile.inc
include plugins/solvers/Makefile.inc
include plugins/reports/Makefile.inc
include plugins/reports/html/Makefile.inc
include plugins/reports/verify/Makefile.inc

if HAVE_ARCHIVE
# It lies among the plugins, but is none.
plugin_LTLIBRARIES += plugins/unpacker.la
plugins_unpacker_la_SOURCES = core/lib/text/unpacker.c
plugins_unpacker_la_LIBADD = $(ARCHIVE_LIBS)
plugins_unpacker_la_LDFLAGS = $(AM_LDFLAGS) -shrext .module
endif

# The host opens the .so files themselves, so libtool's .la files are not kept.
install-data-hook:
	for name in $(plugin_LTLIBRARIES); do rm -f "$(DESTDIR)$(plugindir)/$${name##*/}"; done

uninstall-hook:
	for name in $(plugin_LTLIBRARIES:.la=.so) unpacker.module; do \
		rm -f "$(DESTDIR)$(plugindir)/$${name##*/}"; \
	done
