plugin_LTLIBRARIES += plugins/transform-penalize.la
plugins_transform_penalize_la_SOURCES = %D%/penalize.c %D%/weight.c
