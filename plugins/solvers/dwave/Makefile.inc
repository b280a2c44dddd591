if HAVE_CURL
plugin_LTLIBRARIES += plugins/solver-dwave.la
plugins_solver_dwave_la_CPPFLAGS = $(AM_CPPFLAGS) $(CURL_CFLAGS)
plugins_solver_dwave_la_LIBADD = $(CURL_LIBS)
plugins_solver_dwave_la_SOURCES = \
	%D%/dwave.c %D%/api.c %D%/catalogue.c %D%/collection.c %D%/config.c %D%/encoding.c %D%/http.c \
	%D%/ini.c %D%/machine.c %D%/placement.c %D%/queue.c %D%/sampling.c %D%/selection.c \
	%D%/filter.c %D%/scale.c %D%/submission.c
endif
