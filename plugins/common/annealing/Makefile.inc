plugins_libcommon_la_SOURCES += %D%/batch.c %D%/lane_model.c %D%/merging.c %D%/spin_graph.c \
    %D%/temperatures.c
KERNEL_FILES += %D%/kernels/half_blocks.c %D%/kernels/whole_blocks.c
