noinst_LTLIBRARIES += plugins/libcommon.la
plugins_libcommon_la_SOURCES = \
	plugins/common/index_list.c plugins/common/index_list.h \
	plugins/common/index_writer.c plugins/common/index_writer.h \
	plugins/common/random_weights.c plugins/common/random_weights.h \
	plugins/common/result_sets.h \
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

plugin_LTLIBRARIES += plugins/format-rudy.la
plugins_format_rudy_la_SOURCES = plugins/formats/rudy.c
plugins_format_rudy_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_format_rudy_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/format-biqmac.la
plugins_format_biqmac_la_SOURCES = plugins/formats/biqmac.c
plugins_format_biqmac_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_format_biqmac_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/format-qubist.la
plugins_format_qubist_la_SOURCES = plugins/formats/qubist.c
plugins_format_qubist_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_format_qubist_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/format-orlib.la
plugins_format_orlib_la_SOURCES = plugins/formats/orlib.c
plugins_format_orlib_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_format_orlib_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/format-qbsolv.la
plugins_format_qbsolv_la_SOURCES = plugins/formats/qbsolv.c
plugins_format_qbsolv_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_format_qbsolv_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/format-dimacs.la
plugins_format_dimacs_la_SOURCES = plugins/formats/dimacs.c
plugins_format_dimacs_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_format_dimacs_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/format-mtx.la
plugins_format_mtx_la_SOURCES = plugins/formats/mtx.c
plugins_format_mtx_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_format_mtx_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/generator-mgw.la
plugins_generator_mgw_la_SOURCES = plugins/generators/mgw.c
plugins_generator_mgw_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_generator_mgw_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/generator-rfr.la
plugins_generator_rfr_la_SOURCES = plugins/generators/rfr.c
plugins_generator_rfr_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_generator_rfr_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/generator-selby.la
plugins_generator_selby_la_SOURCES = plugins/generators/selby.c
plugins_generator_selby_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_generator_selby_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/generator-mis.la
plugins_generator_mis_la_SOURCES = plugins/generators/mis.c
plugins_generator_mis_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_generator_mis_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/generator-planted.la
plugins_generator_planted_la_SOURCES = plugins/generators/planted.c
plugins_generator_planted_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_generator_planted_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/transform-quantize.la
plugins_transform_quantize_la_SOURCES = plugins/transforms/quantize.c
plugins_transform_quantize_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_transform_quantize_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/transform-gauge.la
plugins_transform_gauge_la_SOURCES = plugins/transforms/gauge.c
plugins_transform_gauge_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_transform_gauge_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/transform-convert.la
plugins_transform_convert_la_SOURCES = plugins/transforms/convert.c
plugins_transform_convert_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_transform_convert_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/report-summary.la
plugins_report_summary_la_SOURCES = plugins/reports/summary.c
plugins_report_summary_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_report_summary_la_LIBADD = $(PLUGIN_LIBS)

plugin_LTLIBRARIES += plugins/report-sizes.la
plugins_report_sizes_la_SOURCES = plugins/reports/sizes.c
plugins_report_sizes_la_LDFLAGS = $(PLUGIN_LDFLAGS)
plugins_report_sizes_la_LIBADD = $(PLUGIN_LIBS)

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
