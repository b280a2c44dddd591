#include "lib/model/model.h"

#include "lib/base/memory.h"
#include "lib/base/text.h"
#include "lib/layout/layout.h"
#include "lib/model/constraints.h"
#include "lib/model/extra_terms.h"
#include "lib/model/ising_form.h"
#include "lib/model/wide_form.h"

#include <math.h>
#include <string.h>

struct owned_model {
    chimera_model model;
    struct exact_form exact;
    chimera_layout layout;
    char *label_text;
};

static bool check_terms(const chimera_draft *draft, struct error *error)
{
    double total =
        fabs(draft->constant) + fabs(draft->constant_rest[0]) + fabs(draft->constant_rest[1]);
    const uint32_t count = (uint32_t)draft->variable_count;
    for (size_t i = 0; i < draft->term_count; i++) {
        chimera_term term = draft->terms[i];
        bool has_second = (uint32_t)term.v < count;
        if ((uint32_t)term.u >= count || (!has_second && term.v != CHIMERA_NONE))
            return FAIL(error, "term %zu names a variable that does not exist", i);
        if (!has_second && draft->problem == CHIMERA_MAXCUT)
            return FAIL(error, "a MaxCut problem has no linear terms");
        total += fabs(term.weight);
    }
    return total <= MODEL_MAX_TOTAL_WEIGHT || FAIL(error, MODEL_TOO_HEAVY, MODEL_MAX_TOTAL_WEIGHT);
}

static bool check_draft(const chimera_draft *draft, struct error *error)
{
    if (draft->problem < CHIMERA_ISING || draft->problem > CHIMERA_MAXCUT)
        return FAIL(error, "the problem must be Ising, QUBO or MaxCut");
    if (draft->sense > CHIMERA_MAXIMISE)
        return FAIL(error, "the sense must be min or max");
    if (draft->variable_count < 0 || draft->variable_count > MODEL_MAX_SPINS)
        return FAIL(error, "a problem can have at most %d variables", MODEL_MAX_SPINS);
    if (draft->term_count > MODEL_MAX_TERMS)
        return FAIL(error, "a problem can have at most %d terms", MODEL_MAX_TERMS);
    if (draft->unit_numerator > MODEL_MAX_UNIT_PART ||
        draft->unit_denominator > MODEL_MAX_UNIT_PART)
        return FAIL(error, "the unit has more than 15 digits");
    return check_terms(draft, error);
}

static bool copy_labels(const chimera_draft *draft, struct owned_model *owned, struct error *error)
{
    size_t count = (size_t)draft->variable_count, size = 0;
    const size_t number_size = sizeof "16777216";
    for (size_t i = 0; i < count; i++) {
        if (draft->labels && !draft->labels[i])
            return FAIL(error, "variable %zu has no label", i);
        size += draft->labels ? strlen(draft->labels[i]) + 1 : number_size;
    }
    char *next = owned->label_text = allocate(size, 1);
    const char **labels = allocate(count, sizeof *labels);
    for (size_t i = 0; i < count; i++) {
        labels[i] = next;
        next = stpcpy(next, draft->labels ? draft->labels[i] : decimal_text((double)i).text);
        next++;
    }
    owned->model.labels = labels;
    return text_is_utf8(owned->label_text, size) || FAIL(error, "a label is not UTF-8 text");
}

static void build_adjacency(chimera_model *model)
{
    size_t spin_count = (size_t)model->spin_count, end_count = 2 * (size_t)model->edge_count;
    int32_t *row_start = allocate(spin_count + 1, sizeof *row_start);
    const chimera_edge *edges = model->edges;
    const int32_t edge_count = model->edge_count;
    for (int32_t edge = 0; edge < edge_count; edge++) {
        row_start[edges[edge].u + 1]++;
        row_start[edges[edge].v + 1]++;
    }
    for (size_t spin = 0; spin < spin_count; spin++)
        row_start[spin + 1] += row_start[spin];
    int32_t *next = duplicate(row_start, spin_count, sizeof *next);
    int32_t *neighbours = reallocate(NULL, end_count, sizeof *neighbours);
    int32_t *neighbour_edges = reallocate(NULL, end_count, sizeof *neighbour_edges);
    for (int32_t edge = 0; edge < edge_count; edge++) {
        if (edge + PREFETCH_DISTANCE < edge_count) {
            int32_t later = next[edges[edge + PREFETCH_DISTANCE].v];
            __builtin_prefetch(&neighbours[later], 1);
            __builtin_prefetch(&neighbour_edges[later], 1);
        }
        int32_t u = edges[edge].u, v = edges[edge].v, at_u = next[u]++, at_v = next[v]++;
        neighbours[at_u] = v;
        neighbours[at_v] = u;
        neighbour_edges[at_u] = neighbour_edges[at_v] = edge;
    }
    free(next);
    model->row_start = row_start;
    model->neighbours = neighbours;
    model->neighbour_edges = neighbour_edges;
}

const chimera_model *model_build(const chimera_draft *draft, struct error *error)
{
    if (!check_draft(draft, error))
        return NULL;
    struct owned_model *owned = allocate(1, sizeof *owned);
    chimera_model *model = &owned->model;
    model->struct_size = sizeof *model;
    model->spin_count = draft->variable_count;
    model->problem = draft->problem;
    model->sense = draft->sense;
    model->known_optimum = draft->has_known_optimum ? draft->known_optimum : NAN;
    if (model->sense == CHIMERA_SENSE_UNSTATED)
        model->sense = model->problem == CHIMERA_MAXCUT ? CHIMERA_MAXIMISE : CHIMERA_MINIMISE;
    model->exact_objective = &owned->exact.objective;
    owned->exact.objective.pairwise_term_count = draft->term_count;
    bool is_plain = draft->constraint_count == 0 && draft->product_count == 0;
    if (!copy_labels(draft, owned, error) || !(is_plain ? ising_form_compute : extra_terms_compute)(
                                                 draft, model, &owned->exact, error)) {
        model_free(model);
        return NULL;
    }
    if (!model->integers && model->problem != CHIMERA_ISING) {
        model->given_terms = owned->exact.objective.terms;
        model->given_term_count = owned->exact.objective.pairwise_term_count;
        model->given_constant = long_decimal_value(owned->exact.objective.constant);
    }
    if (draft->disposable_terms) {
        free(*draft->disposable_terms);
        *draft->disposable_terms = NULL;
    }
    build_adjacency(model);
    owned->exact.objective.is_whole = !model->integers && energies_differ_by_whole_numbers(model);
    /* Constraints and products tie spins together that no coupler joins. */
    const chimera_layout none = {sizeof none, .field_spin = CHIMERA_NONE,
                                 .offending_edge = CHIMERA_NONE};
    owned->layout = model_is_plain(model) ? layout_find(model, draft->layout) : none;
    model->layout = &owned->layout;
    return model;
}

void model_free(const chimera_model *model)
{
    if (!model)
        return;
    struct owned_model *owned = (struct owned_model *)model;
    const void *parts[] = {model->edges,
                           model->fields,
                           model->row_start,
                           model->neighbours,
                           model->neighbour_edges,
                           model->labels,
                           owned->label_text,
                           owned->exact.integers.fields,
                           owned->layout.qubits,
                           owned->exact.objective.terms,
                           owned->exact.objective.wide,
                           owned->exact.objective.product_variables,
                           model->products};
    constraints_free(model, &owned->exact.objective);
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        free((void *)parts[i]);
    free(owned);
}

size_t model_bytes(const chimera_model *model)
{
    size_t bytes = sizeof(struct owned_model) + 64 * (size_t)model->product_count;
    for (int32_t i = 0; i < model->constraint_count; i++)
        bytes +=
            sizeof(chimera_constraint) + sizeof(struct whole_row) +
            (sizeof(chimera_entry) + sizeof(wide_t)) * (size_t)model->constraints[i].entry_count;
    return bytes +
           (model->integers ? 40 : 64) * ((size_t)model->spin_count + (size_t)model->edge_count);
}

int32_t model_field_count(const chimera_model *model)
{
    int32_t count = 0;
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        count += model->fields[spin] != 0;
    return count;
}
