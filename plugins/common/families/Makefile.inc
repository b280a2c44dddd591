plugins_libcommon_la_SOURCES += \
	%D%/clique_family.c %D%/gaussian.c %D%/heavy_hex.c %D%/hidden_optimum.c \
	%D%/plain_graphs.c %D%/random_weights.c %D%/regular_graph.c
