plugins_libcommon_la_SOURCES += \
	%D%/cell_grid.c %D%/incumbent.c %D%/traits.c %D%/proof.c %D%/tree.c
