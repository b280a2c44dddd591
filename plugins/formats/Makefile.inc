plugin_LTLIBRARIES += \
	plugins/format-coo.la plugins/format-selby.la plugins/format-rudy.la plugins/format-biqmac.la \
	plugins/format-qubist.la plugins/format-orlib.la plugins/format-qbsolv.la \
	plugins/format-dimacs.la plugins/format-mtx.la plugins/format-qplib.la plugins/format-lp.la \
	plugins/format-bqpjson.la plugins/format-dimod.la plugins/format-dimod-bqm.la \
	plugins/format-matrix.la plugins/format-dict.la plugins/format-qs.la plugins/format-mps.la \
	plugins/format-foreign.la plugins/format-dimod-cqm.la plugins/format-opb.la plugins/format-pip.la

plugins_format_coo_la_SOURCES = \
	%D%/coo/columns.c %D%/coo/coo.c %D%/coo/header.c %D%/coo/reader.c %D%/coo/rows.c \
	%D%/coo/writer.c
plugins_format_matrix_la_SOURCES = \
	%D%/matrix/matrix.c %D%/matrix/nested.c %D%/matrix/npy.c %D%/matrix/npz.c %D%/matrix/table.c
plugins_format_dict_la_SOURCES = plugins/formats/dict.c
plugins_format_foreign_la_SOURCES = plugins/formats/foreign.c
plugins_format_qs_la_SOURCES = plugins/formats/qs.c
plugins_format_mps_la_SOURCES = %D%/mps/mps.c %D%/mps/reader.c %D%/mps/writer.c
plugins_format_selby_la_SOURCES = plugins/formats/selby.c
plugins_format_rudy_la_SOURCES = plugins/formats/rudy.c
plugins_format_biqmac_la_SOURCES = plugins/formats/biqmac.c
plugins_format_qubist_la_SOURCES = plugins/formats/qubist.c
plugins_format_orlib_la_SOURCES = plugins/formats/orlib.c
plugins_format_qbsolv_la_SOURCES = plugins/formats/qbsolv.c
plugins_format_dimacs_la_SOURCES = plugins/formats/dimacs.c
plugins_format_mtx_la_SOURCES = plugins/formats/mtx.c
plugins_format_qplib_la_SOURCES = %D%/qplib/qplib.c %D%/qplib/reader.c %D%/qplib/writer.c
LP_FILES = \
	%D%/lp/constraints.c %D%/lp/lexer.c %D%/lp/reader.c %D%/lp/sums.c %D%/lp/variables.c \
	%D%/lp/writer.c
plugins_format_lp_la_SOURCES = %D%/lp/lp.c $(LP_FILES)
plugins_format_pip_la_SOURCES = %D%/lp/pip.c $(LP_FILES)
plugins_format_bqpjson_la_SOURCES = plugins/formats/bqpjson.c
plugins_format_opb_la_SOURCES = %D%/opb/lexer.c %D%/opb/opb.c %D%/opb/reader.c %D%/opb/writer.c
DIMOD_FILES = \
	%D%/dimod/binary.c %D%/dimod/cqm_conversion.c %D%/dimod/cqm_reader.c %D%/dimod/dimod.c \
	%D%/dimod/expression.c %D%/dimod/json.c %D%/dimod/labels.c %D%/dimod/sections.c %D%/dimod/zip.c
plugins_format_dimod_cqm_la_SOURCES = %D%/dimod/cqm_plugin.c %D%/dimod/cqm_writer.c $(DIMOD_FILES)
plugins_format_dimod_la_SOURCES = %D%/dimod/json_plugin.c $(DIMOD_FILES)
plugins_format_dimod_bqm_la_SOURCES = %D%/dimod/binary_plugin.c $(DIMOD_FILES)
