plugin_LTLIBRARIES += plugins/report-html.la
plugins_report_html_la_SOURCES = \
	%D%/broken.c %D%/drawing.c %D%/figures.c %D%/html.c %D%/page.c %D%/positions.c \
	%D%/provenance.c %D%/sweeps.c %D%/winners.c
