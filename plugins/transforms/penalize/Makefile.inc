plugin_LTLIBRARIES += plugins/transform-penalize.la
plugins_transform_penalize_la_SOURCES = %D%/literal_row.c %D%/penalize.c %D%/weight.c
