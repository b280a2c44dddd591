#include "formats/coo/coo.h"

#include "common/formats/comments.h"
#include "common/formats/writing.h"

chimera_result coo_write(chimera_host *host, const chimera_model *model, FILE *stream)
{
    if (writing_check_minimised(host, model, "coo") != CHIMERA_OK)
        return CHIMERA_FAILED;
    bool has_names = false;
    if (writing_check_labels(host, model, "coo", &has_names) != CHIMERA_OK)
        return CHIMERA_FAILED;
    if (has_names)
        host->log(host, CHIMERA_LOG_WARNING,
                  "dimod passes over coo lines whose labels are not numbers from 0");
    struct written_terms terms;
    if (written_terms_of(host, model, model->problem, "coo", &terms) != CHIMERA_OK)
        return CHIMERA_FAILED;
    comment_write_vartype(stream, model->problem);
    comments_write(host, stream, terms.constant, 1);
    for (size_t i = 0; i < terms.count; i++) {
        chimera_term term = terms.items[i];
        /* A first line with two names could be taken for a title. */
        if (term_is_needless(model, term) && !(has_names && i == 0))
            continue;
        writing_label(stream, model->labels[term.u], ' ');
        writing_label(stream, model->labels[term.v == CHIMERA_NONE ? term.u : term.v], ' ');
        /* dimod passes over a number with an exponent. */
        fprintf(stream, "%s\n", written_weight(&terms, i, 1, true).text);
    }
    written_terms_free(&terms);
    return CHIMERA_OK;
}
