plugin_LTLIBRARIES += plugins/transform-reduce.la
plugins_transform_reduce_la_SOURCES = \
	%D%/flow.c %D%/local_rules.c %D%/reduce.c %D%/remainder.c %D%/roof_duality.c \
	%D%/row_rules.c %D%/shrinking_graph.c %D%/similar_nodes.c
