#include "certificate.h"

#include "argument.h"
#include "lib/model/model.h"

#include <errno.h>
#include <string.h>

static void check_composed(struct claim *claim)
{
    struct tokens *tokens = &claim->tokens;
    const chimera_model *model = claim->weights.model;
    if (!model->integers)
        reject(tokens, "it is for weights with a unit");
    check_size(claim);
    if (!expect_word(tokens, "state"))
        return;
    read_state(claim, model, claim->constant_spin);
    read_energy(claim, COMPOSED_FORMAT);
    const char *word = next_word(tokens);
    const bool is_reduction = strcmp(word, "reduction") == 0;
    if (!is_reduction && strcmp(word, "penalties") != 0)
        reject(tokens, "expected 'reduction' or 'penalties'");
    if (tokens->has_failed)
        return;
    const wide_t bound = (is_reduction ? check_reduction : check_penalties)(tokens, model);
    claim->gap = exact_gap(&claim->weights, claim->energy, (long double)(claim->energy - bound));
    if (gap_as_energy(model, claim->gap) > claim->tolerance)
        reject(tokens, "its argument proves too little");
}

bool check_certificate(struct claim *claim, const char *path, const chimera_model *model,
                       double unstated_tolerance, struct error *error)
{
    *claim = (struct claim){0};
    if (!model_has_only_hard_rows(model))
        return FAIL(error, "certificates do not cover soft constraints or terms of higher order");
    gzFile file = gzopen(path, "rbe");
    if (!file)
        return FAIL(error, "cannot be opened: %s", strerror(errno));
    *claim = claim_on(model, (struct tokens){file}, unstated_tolerance);
    struct tokens *tokens = &claim->tokens;
    const int64_t format = number_after(tokens, "chimera-certificate", 0, INT32_MAX);
    if (format != 1 && (format < 3 || format > COMPOSED_FORMAT))
        reject(tokens, "its format is %s, and only 1, 3, 4 and 5 are known", tokens->word);
    if ((format == CONSTRAINED_FORMAT) != claim->has_constraints)
        reject(tokens, "it is for a problem %s constraints",
               claim->has_constraints ? "without" : "with");
    if (format == COMPOSED_FORMAT)
        check_composed(claim);
    else
        check_head_and_tree(claim, format);
    if (!tokens->has_failed && *next_word(tokens))
        reject(tokens, "'%s' follows the end", tokens->word);
    gzclose(file);
    *error = tokens->error;
    return !tokens->has_failed;
}
