noinst_LTLIBRARIES += plugins/libcommon.la
plugins_libcommon_la_LIBADD = $(JANSSON_LIBS)
plugins_libcommon_la_SOURCES = $(FORMAT_COMMON_FILES)

include plugins/common/formats/Makefile.inc
include plugins/common/penalties/Makefile.inc
include plugins/common/hardware/Makefile.inc
include plugins/common/embedding/Makefile.inc
include plugins/common/families/Makefile.inc
include plugins/common/sapi/Makefile.inc
include plugins/common/parallel/Makefile.inc
include plugins/common/search/Makefile.inc
include plugins/common/annealing/Makefile.inc
include plugins/common/elimination/Makefile.inc
include plugins/common/cuts/Makefile.inc
include plugins/common/report/Makefile.inc
include plugins/common/plot/Makefile.inc
include plugins/common/scaling/Makefile.inc
