plugins_libcommon_la_SOURCES += %D%/literal_row.c %D%/restatement.c
