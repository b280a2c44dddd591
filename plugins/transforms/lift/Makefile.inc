plugin_LTLIBRARIES += plugins/transform-lift.la
plugins_transform_lift_la_SOURCES = %D%/lift.c %D%/peeling.c %D%/remainder.c %D%/sides.c
