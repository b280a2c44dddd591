plugin_LTLIBRARIES += \
	plugins/transform-quantize.la plugins/transform-gauge.la plugins/transform-convert.la \
	plugins/transform-embed.la plugins/transform-quadratize.la

plugins_transform_quantize_la_SOURCES = plugins/transforms/quantize.c
plugins_transform_gauge_la_SOURCES = plugins/transforms/gauge.c
plugins_transform_convert_la_SOURCES = plugins/transforms/convert.c
plugins_transform_embed_la_SOURCES = plugins/transforms/embed.c
plugins_transform_quadratize_la_SOURCES = plugins/transforms/quadratize.c
