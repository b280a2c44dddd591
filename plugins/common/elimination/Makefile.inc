plugins_libcommon_la_SOURCES += \
	%D%/buckets.c %D%/census.c %D%/counting.c %D%/elimination.c %D%/exploring.c %D%/greedy_order.c \
	%D%/listing.c %D%/local_tables.c %D%/natural.c %D%/ordering.c %D%/table_pool.c \
	%D%/tables.c %D%/view.c
KERNEL_FILES += %D%/kernels/minima.c
