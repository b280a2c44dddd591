plugin_LTLIBRARIES += \
	plugins/report-summary.la plugins/report-sizes.la plugins/report-csv.la \
	plugins/report-export.la plugins/report-tts.la plugins/report-scaling.la \
	plugins/report-entropy.la

plugins_report_summary_la_SOURCES = plugins/reports/summary.c
plugins_report_sizes_la_SOURCES = plugins/reports/sizes.c
plugins_report_csv_la_SOURCES = plugins/reports/csv.c
plugins_report_export_la_SOURCES = plugins/reports/export.c
plugins_report_tts_la_SOURCES = plugins/reports/tts.c
plugins_report_scaling_la_SOURCES = plugins/reports/scaling.c
plugins_report_entropy_la_SOURCES = plugins/reports/entropy.c
