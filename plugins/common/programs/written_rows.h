/* A model's constraints as the rows of an LP or MPS file, with safe names for all that it holds. */
#ifndef COMMON_WRITTEN_ROWS_H
#define COMMON_WRITTEN_ROWS_H

#include "common/formats/slack.h"
#include "common/programs/safe_names.h"

/* With all their digits. */
struct sides constraint_sides(const chimera_model *model, int32_t constraint);
struct number_text constraint_factor_text(const chimera_model *model, int32_t constraint,
                                          int32_t entry);

/* For a format that has no soft constraints: fails if the model has one. */
chimera_result writing_check_hard(chimera_host *host, const chimera_model *model,
                                  const char *format);

/* It has at least one side. */
struct written_row {
    int32_t constraint;
    struct sides sides;
    char relation; /* <, > or =; or 0 for a range */
    const char *name;
    const char *range_name; /* for a variable, if the format writes a range with one */
};

struct written_rows {
    struct written_row *items;
    size_t count;
    char **names; /* the variables' come first */
    int32_t name_count;
};

struct row_rules {
    struct name_rules names;
    /* Gets a lower side below the upper one. Otherwise, each side becomes a row. */
    bool (*holds_range)(const chimera_constraint *constraint, struct sides sides);
    bool has_range_variables;
};

/* Writes the comments that keep labels. */
struct written_rows written_rows_of(chimera_host *host, const chimera_model *model,
                                    const struct row_rules *rules, FILE *stream);
void written_rows_free(struct written_rows *rows);

#endif
