FORMAT_COMMON_FILES = \
	%D%/comments.c %D%/index_list.c %D%/index_writer.c %D%/json_file.c %D%/json_place.c \
	%D%/label_list.c %D%/label_text.c %D%/long_number.c %D%/matrix_table.c %D%/pairs.c \
	%D%/numpy_array.c \
	%D%/plain_lines.c %D%/python_text.c %D%/sized_list.c %D%/slack.c %D%/source_error.c \
	%D%/square_matrix.c %D%/term_file.c %D%/writing.c %D%/written_terms.c \
	plugins/common/programs/linear_program.c plugins/common/programs/program_draft.c \
	plugins/common/programs/program_roles.c plugins/common/programs/row_table.c \
	plugins/common/programs/safe_names.c plugins/common/programs/written_rows.c
