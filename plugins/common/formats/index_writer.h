/* Writes the formats of index_list.h. */
#ifndef COMMON_INDEX_WRITER_H
#define COMMON_INDEX_WRITER_H

#include "common/formats/index_list.h"

struct index_counts {
    int32_t indices;
    size_t linear_lines, pair_lines;
    struct number_text constant;
};

/* Linear terms come first. */
struct index_style {
    void (*write_header)(FILE *stream, struct index_counts counts);
    const char *line_start;
    bool has_higher_index_first, omits_weights;
    bool has_constant; /* in its header */
};

/* Refuses a model whose kind, sense or constant the dialect cannot hold. */
chimera_result index_list_write(chimera_host *host, const chimera_model *model, FILE *stream,
                                const struct dialect *dialect, struct index_style style);

#endif
