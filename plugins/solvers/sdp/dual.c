#include "dual.h"

#include "cholesky.h"
#include "lib/base/clock.h"
#include "lib/base/memory.h"

#include <float.h>
#include <math.h>

/* Numbers have this many binary places, so that doubles add up the cliques without rounding. */
enum { GRID_PLACES = 28 };
#define LARGEST_EXACT_SUM 0x1p24

/* A checker has a factor of its own, which needs the matrix to be definite by this share of the
 * diagonal. Each of its entries loses this share of the largest. */
#define CHECKER_MARGIN 0x1p-40
#define CHECKER_ROUNDING 0x1p-56

/* The share of a bound's gain over the constant that is given up for the last sums' rounding. */
#define GAIN_ROUNDING (4 * LDBL_EPSILON)

static void round_multipliers(struct dual *dual)
{
    const struct lagrangian *lagrangian = &dual->relaxation->lagrangian;
    double mass = 0;
    for (size_t i = 0; i < lagrangian->cliques->count; i++) {
        double multiplier = dual->grid * rint(lagrangian->clique_duals[i] / dual->grid);
        int32_t size = lagrangian->cliques->cliques[i].size;
        bool is_usable = multiplier > 0 && mass + multiplier * size * size < LARGEST_EXACT_SUM;
        dual->multipliers[i] = is_usable ? multiplier : 0;
        dual->constant += dual->multipliers[i];
        mass += dual->multipliers[i] * size * size;
    }
}

static void add_cliques_at(const struct dual *dual, struct sparse_builder *builder,
                           const struct clique_index *index)
{
    const struct clique_list *list = dual->relaxation->lagrangian.cliques;
    for (uint32_t i = index->start[builder->row]; i < index->start[builder->row + 1]; i++) {
        uint32_t clique = index->entries[i] / 2;
        double weight = -dual->multipliers[clique] * sign_of((literal)index->entries[i] & 1);
        const literal *literals = literals_of(list, clique);
        for (int32_t j = 0; weight != 0 && j < list->cliques[clique].size; j++)
            sparse_add(builder, node_of(literals[j]), weight * sign_of(literals[j]));
    }
}

static void build_matrix(struct dual *dual)
{
    const struct relaxation *relaxation = dual->relaxation;
    const struct sparse *graph = &relaxation->merged->couplings;
    struct clique_index index = clique_index_of(relaxation->lagrangian.cliques, graph->size);
    struct sparse_builder builder = sparse_start(graph->size);
    double scale = ldexp(0.5, -relaxation->subproblem->cost_exponent);
    long double estimate = dual->constant;
    for (int32_t node = 0; node < graph->size; node++) {
        add_cliques_at(dual, &builder, &index);
        for (int32_t i = graph->row_start[node]; i < graph->row_start[node + 1]; i++)
            sparse_add(&builder, graph->columns[i], scale * graph->values[i]);
        double of_cliques = sparse_end_row(&builder);
        dual->constant += of_cliques;
        dual->diagonal[node] = of_cliques - relaxation->lagrangian.node_duals[node];
        estimate += relaxation->lagrangian.node_duals[node];
    }
    dual->matrix = sparse_finish(&builder);
    dual->estimate = (double)(relaxation->merged->constant +
                              ldexpl(estimate, relaxation->subproblem->cost_exponent));
    clique_index_free(&index);
}

static double grid_of(const struct relaxation *relaxation)
{
    int finest = relaxation->bnb->grid_exponent - relaxation->subproblem->cost_exponent;
    return ldexp(1, finest > -GRID_PLACES ? finest : -GRID_PLACES);
}

struct dual dual_of(const struct relaxation *relaxation)
{
    const struct subproblem *subproblem = relaxation->subproblem;
    size_t size = (size_t)subproblem->node_count;
    struct dual dual = {relaxation,
                        grid_of(relaxation),
                        allocate(subproblem->cliques.count, sizeof(double)),
                        .diagonal = allocate(size, sizeof(double)),
                        .proved = allocate(size, sizeof(double)),
                        .bound = -INFINITY};
    round_multipliers(&dual);
    build_matrix(&dual);
    dual.dissection = dissection_of(&dual.matrix);
    return dual;
}

void dual_free(struct dual *dual)
{
    free(dual->multipliers);
    sparse_free(&dual->matrix);
    dissection_free(&dual->dissection);
    free(dual->diagonal);
    free(dual->proved);
    subproblem_free(&dual->bare);
}

static void set_diagonal(struct dual *dual, int32_t node, double entry)
{
    dual->estimate -=
        ldexp(entry - dual->diagonal[node], dual->relaxation->subproblem->cost_exponent);
    dual->diagonal[node] = entry;
}

/* Without cliques a lower rank will do. The momentum grows as in Nesterov's proof. */
void dual_settle(struct dual *dual, int step_count, double deadline)
{
    enum { MOST_RANK = 48, CALMING_STEPS = 10, GROWING_STEPS = 100 };
    enum { FIRST_INDEX = 13 }; /* of the momenta 1 - 3 / k, since the start is warm */
    const float calm_momentum = 0.7F, gain_growth = 1.01F;
    const struct relaxation *outer = dual->relaxation;
    if (!dual->bare.factor)
        dual->bare = subproblem_bare(outer->subproblem, MOST_RANK);
    struct merged_graph merged = {.couplings = dual->matrix};
    struct relaxation relaxation = relaxation_start(outer->bnb, outer->team, &dual->bare, &merged);
    relaxation_refresh(&relaxation, 0);
    for (int step = 0; step < step_count && (step == 0 || wall_seconds() < deadline); step++) {
        struct step_rule rule = {step + CALMING_STEPS < step_count
                                     ? 1 - 3.0F / (float)(step + FIRST_INDEX)
                                     : calm_momentum,
                                 0, step < GROWING_STEPS ? gain_growth : 1, 1};
        relaxation_descend(&relaxation, rule, 1);
    }
    for (int32_t node = 0; relaxation.evaluation_count > 0 && node < dual->matrix.size; node++)
        set_diagonal(dual, node,
                     -ldexp(relaxation.lagrangian.node_duals[node], dual->bare.cost_exponent + 1));
    relaxation_free(&relaxation);
}

void dual_align(struct dual *dual, const float *state)
{
    const struct sparse *matrix = &dual->matrix;
    for (int32_t node = 0; node < matrix->size; node++) {
        double sum = 0;
        for (int32_t i = matrix->row_start[node]; i < matrix->row_start[node + 1]; i++)
            sum += matrix->values[i] * state[matrix->columns[i]];
        set_diagonal(dual, node, -sum * state[node]);
    }
}

double dual_grid(const struct relaxation *relaxation)
{
    return ldexp(grid_of(relaxation), relaxation->subproblem->cost_exponent);
}

double dual_rounding(const struct relaxation *relaxation)
{
    const double steps_for_each_row = 2; /* see accept_diagonal */
    const double trace_in_row_norms = 4; /* a generous guess */
    int32_t size = relaxation->subproblem->node_count;
    return steps_for_each_row * size * dual_grid(relaxation) +
           trace_in_row_norms * (cholesky_error(size) + CHECKER_MARGIN) * relaxation->total_norm;
}

/* An error off the diagonal is made up for by its size on the diagonal, in its row and its column.
 */
static double rounding_in_row(const struct dual *dual, int32_t row)
{
    const struct relaxation *relaxation = dual->relaxation;
    double mass = 0;
    for (int32_t i = dual->matrix.row_start[row]; i < dual->matrix.row_start[row + 1]; i++)
        mass += fabs(dual->matrix.values[i]);
    return DBL_EPSILON * mass +
           ldexp(relaxation->merged->errors[row], -relaxation->subproblem->cost_exponent);
}

/* The one step of the grid that each row gets besides covers underflow. */
static void accept_diagonal(struct dual *dual, const double *diagonal)
{
    const struct relaxation *relaxation = dual->relaxation;
    double growth = 1 + cholesky_error(dual->matrix.size) + CHECKER_MARGIN, largest = 0;
    long double sum = 0;
    for (int32_t row = 0; row < dual->matrix.size; row++) {
        double least = growth * diagonal[row] + rounding_in_row(dual, row);
        dual->proved[row] =
            sparse_degree(&dual->matrix, row) > 0 ? dual->grid * (ceil(least / dual->grid) + 1) : 0;
        sum += dual->proved[row];
        largest = fmax(largest, dual->proved[row]);
    }
    sum += CHECKER_ROUNDING * dual->dissection.entry_count * largest;
    long double gain = ldexpl(dual->constant - sum, relaxation->subproblem->cost_exponent);
    dual->bound = relaxation->merged->constant + gain;
    if (gain != 0)
        dual->bound = nextafterl(dual->bound, -INFINITY) + GAIN_ROUNDING * gain;
}

bool dual_prove(struct dual *dual, double loss)
{
    const struct relaxation *relaxation = dual->relaxation;
    int32_t size = dual->matrix.size;
    double *diagonal = allocate((size_t)size, sizeof *diagonal), total = 0;
    for (int32_t row = 0; row < size; row++)
        total += diagonal[row] = relaxation->row_norms[row];
    double share = ldexp(loss, -relaxation->subproblem->cost_exponent) / total;
    for (int32_t row = 0; row < size; row++)
        diagonal[row] =
            sparse_degree(&dual->matrix, row) > 0 ? dual->diagonal[row] + share * diagonal[row] : 1;
    bool is_proved = has_cholesky_factor(&dual->matrix, diagonal, &dual->dissection,
                                         relaxation->bnb->incumbent.deadline);
    if (is_proved)
        accept_diagonal(dual, diagonal);
    free(diagonal);
    return is_proved;
}
