PROGRAM_SOURCES = %D%/handover.c %D%/protocol.c

plugin_LTLIBRARIES += plugins/solver-exec.la
plugins_solver_exec_la_SOURCES = %D%/exec.c %D%/running.c $(PROGRAM_SOURCES)

plugin_LTLIBRARIES += plugins/solver-python.la
plugins_solver_python_la_SOURCES = %D%/python.c $(PROGRAM_SOURCES)
EXTRA_DIST += %D%/sample_in_batches.py
%D%/python.lo: AM_CPPFLAGS += -DHELPER_FOLDER='"$(srcdir)/%D%"'
%D%/python.lo: $(srcdir)/%D%/sample_in_batches.py
