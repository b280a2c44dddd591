/* The formats that count their variables in a header, and then list "i j weight" by index. */
#ifndef COMMON_INDEX_LIST_H
#define COMMON_INDEX_LIST_H

#include "common/formats/comments.h"
#include "common/formats/plain_lines.h"

struct dialect {
    const char *name;
    chimera_problem problem;
    chimera_sense sense; /* unless the user gives another */
    int32_t first_index;
    bool has_gaps;      /* only the indices that occur are variables */
    double pair_factor; /* 2 where a line stands for both triangles of a matrix */
    bool takes_pairs;   /* the user may say how pairs count, and must if they are mirrored */
    bool has_scaling;   /* QUBOTools and bqpjson write a scale and an offset as comments */
};

struct index_list {
    struct term_file file;
    const struct dialect *dialect;
    chimera_sense sense;             /* the user's, or the dialect's */
    double pair_factor;              /* likewise */
    int64_t index_count, line_count; /* as the header has them */
    int64_t edge_count;              /* of different pairs, after index_list_drop_mirrored */
    struct scanner header;
};

struct index_list index_list_start(chimera_host *host, const chimera_source *source,
                                   const struct dialect *dialect);

/* Takes the counts from the current row: that of the lines is the sum of its fields from
 * `line_field` on. */
bool index_list_read_counts(struct index_list *list, size_t index_field, size_t line_field);
/* The term that starts at this field. Without `has_weight` its weight is 1. */
bool index_list_read_term(struct index_list *list, size_t first_field, bool has_weight);
/* Reads as many of the next lines as are plain, and no more than the header announces. */
void index_list_read_plain(struct index_list *list, char letter, enum weight_rule weights);
/* Reads the header's number of lines of "i j weight". */
bool index_list_read_terms(struct index_list *list, bool has_weight);
bool index_list_check_count(struct index_list *list, size_t lines);
/* Checks that no data is left. */
bool index_list_read_end(struct index_list *list);
/* For graphs that may list each edge in both directions. Fails on any other repeat. */
bool index_list_drop_mirrored(struct index_list *list);

/* Emits the terms, or fails with the file's error if they were not read. The list can then take
 * another problem; it holds no memory in between. */
chimera_result index_list_emit(struct index_list *list, bool is_read);

/* Whether the first row is "p KIND ...", for one of the kinds. From here on, lines that start with
 * c are comments. */
bool find_problem_line(struct term_file *file, const char *kinds);

#endif
