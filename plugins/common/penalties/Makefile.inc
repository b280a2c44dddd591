plugins_libcommon_la_SOURCES += %D%/carrying.c %D%/conflicts.c %D%/literal_row.c %D%/restatement.c
