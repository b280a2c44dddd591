plugins_libcommon_la_SOURCES += \
	%D%/axis.c %D%/entropy_figure.c %D%/figure.c %D%/legend.c %D%/marks.c %D%/panel.c %D%/plot.c \
	%D%/plot_files.c %D%/plot_legend.c \
	%D%/styles.c %D%/svg.c
