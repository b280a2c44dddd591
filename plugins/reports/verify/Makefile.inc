plugin_LTLIBRARIES += plugins/report-verify.la
plugins_report_verify_la_LIBADD = $(JANSSON_LIBS) $(ZLIB_LIBS)
# It shares no code with the solvers that it checks. Its full name would replace Automake's rule.
%/report-verify.la: private PLUGIN_LIBS = core/libcore.la
plugins_report_verify_la_SOURCES = \
	%D%/certificate.c %D%/claim.c %D%/exact.c %D%/factor.c %D%/graph.c %D%/leaf.c %D%/matrix.c \
	%D%/part.c %D%/penalties.c %D%/ranges.c %D%/record.c %D%/reduction.c \
	%D%/statement.c %D%/tokens.c %D%/verify.c \
	plugins/common/report/table_formats.c plugins/common/report/table_output.c
