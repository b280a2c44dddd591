plugins_libcommon_la_SOURCES += %D%/restatement.c
