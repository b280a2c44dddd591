/* dimod's ConstrainedQuadraticModel, as its file holds it. */
#ifndef DIMOD_CQM_H
#define DIMOD_CQM_H

#include "common/formats/json_file.h"

#define EXPRESSION_MAGIC "DIMODEXPR"
#define CONSTRAINTS_FOLDER "constraints/"
#define LABELS_MEMBER "variable_labels.json"

/* By their numbers in the file. */
enum vartype { VARTYPE_BINARY, VARTYPE_SPIN, VARTYPE_INTEGER, VARTYPE_REAL };

struct cqm_variable {
    enum vartype type;
    double lower, upper;
};

/* lower <= lhs <= upper, with the heading's bounds. It owns its name. */
struct cqm_row {
    chimera_constraint heading;
    struct terms lhs;
    size_t place; /* in the file */
};

/* Starts zeroed. No term has the weight 0. */
struct cqm {
    struct label_list labels;
    struct cqm_variable *variables; /* numbered like the labels */
    struct terms objective;
    struct cqm_row *rows;
    size_t variable_count, row_count;
};

/* Sets the error of `json`, whose source it reads. cqm_free is due whatever the result. */
bool cqm_read(struct json_file *json, struct cqm *cqm);
void cqm_free(struct cqm *cqm);

/* Gives `json` the same problem on spins or bits alone, or else says why there is none. */
bool cqm_convert(const struct cqm *cqm, struct json_file *json);

chimera_result cqm_write(chimera_host *host, const chimera_model *model, FILE *stream);

#endif
