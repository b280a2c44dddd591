noinst_LTLIBRARIES += plugins/libcommon.la
plugins_libcommon_la_SOURCES = \
	plugins/common/cell_grid.c plugins/common/cell_grid.h plugins/common/faults.c \
	plugins/common/faults.h plugins/common/term_file.c plugins/common/term_file.h \
	plugins/common/working_graph.c plugins/common/working_graph.h

plugin_LTLIBRARIES =
PLUGIN_LDFLAGS = $(AM_LDFLAGS) -module -avoid-version -shared
PLUGIN_LIBS = plugins/libcommon.la core/libcore.la

plugin_LTLIBRARIES += plugins/format-coo.la
plugins_format_coo_la_SOURCES = plugins/formats/coo.c
plugins_format_coo_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_format_coo_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/format-selby.la
plugins_format_selby_la_SOURCES = plugins/formats/selby.c
plugins_format_selby_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_format_selby_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/generator-mgw.la
plugins_generator_mgw_la_SOURCES = plugins/generators/mgw.c
plugins_generator_mgw_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_generator_mgw_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/transform-quantize.la
plugins_transform_quantize_la_SOURCES = plugins/transforms/quantize.c
plugins_transform_quantize_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_transform_quantize_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/report-summary.la
plugins_report_summary_la_SOURCES = plugins/reports/summary.c
plugins_report_summary_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_report_summary_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/report-csv.la
plugins_report_csv_la_SOURCES = plugins/reports/csv.c
plugins_report_csv_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_report_csv_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/report-export.la
plugins_report_export_la_SOURCES = plugins/reports/export.c
plugins_report_export_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_report_export_la_LIBADD = $(PLUGIN_LIBS)

include plugins/solvers/selby/Makefile.inc

# The host opens the .so files themselves, so libtool's .la files are not kept.
install-data-hook:
	for name in $(plugin_LTLIBRARIES); do rm -f "$(DESTDIR)$(plugindir)/$${name##*/}"; done

uninstall-hook:
	for name in $(plugin_LTLIBRARIES:.la=.so); do rm -f "$(DESTDIR)$(plugindir)/$${name##*/}"; done
