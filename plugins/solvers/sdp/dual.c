#include "dual.h"

#include "cholesky.h"
#include "lib/base/clock.h"
#include "lib/base/memory.h"

#include <float.h>
#include <math.h>

/* Numbers have this many binary places, so that doubles add up the cliques without rounding. */
enum { GRID_PLACES = 28 };
/* With rows the costs are often huge beside the tolerance, so the diagonal gets more. */
enum { PLACES_WITH_ROWS = 36 };
#define LARGEST_EXACT_SUM 0x1p24
#define LARGEST_CERTIFIED 0x1p26

/* A checker has a factor of its own, which needs the matrix to be definite by this share of the
 * diagonal. Each of its entries loses this share of the largest. */
#define CHECKER_MARGIN 0x1p-40
#define CHECKER_ROUNDING 0x1p-56

/* The share of a bound's gain over the constant that is given up for the last sums' rounding. */
#define GAIN_ROUNDING (4 * LDBL_EPSILON)

/* With rows the constant does not move, so the errors of all gather at its dual. */
#define CONSTANT_SHARE_OF_LOSS 0.25

static void round_multipliers(struct dual *dual)
{
    const struct lagrangian *lagrangian = &dual->relaxation->lagrangian;
    const double grid = fmax(dual->grid, ldexp(1, -GRID_PLACES));
    double mass = 0;
    for (size_t i = 0; i < lagrangian->cliques->count; i++) {
        double multiplier = grid * rint(lagrangian->clique_duals[i] / grid);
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

/* Products have no constant, so their amounts can be as fine as a certificate allows. */
static double product_grid(const struct relaxation *relaxation)
{
    enum { FINEST = -200 };
    const int finest = relaxation->bnb->grid_exponent - relaxation->subproblem->cost_exponent;
    return ldexp(1, finest > FINEST ? finest : FINEST);
}

static void take_slopes(struct dual *dual, const struct row_terms *terms, int exponent)
{
    const struct row_terms *own = &dual->relaxation->row_terms;
    for (int32_t i = 0, k = 0; i < own->count; i++) {
        while (own->rows[i].half_range == 0 && terms->rows[k].origin != own->rows[i].origin)
            k++;
        dual->slopes[i] = own->rows[i].half_range == 0 ? ldexp(terms->rows[k].dual, exponent) : 0;
    }
}

/* Returns what they add to the estimate. A row with two values is as a clique, whose square has the
 * constant's 1 beside it. */
static double take_out_inequalities(struct dual *dual)
{
    const struct relaxation *relaxation = dual->relaxation;
    const struct row_terms *terms = &relaxation->row_terms;
    double *diagonal = allocate((size_t)dual->matrix.size, sizeof *diagonal), gain = 0;
    list_inequality_products(&dual->products, relaxation, product_grid(relaxation));
    dual->inequality_count = dual->products.count;
    struct sparse plain = dual->matrix;
    dual->matrix = without_products(&plain, &dual->products, relaxation, diagonal, dual->errors);
    for (int32_t node = 0; node < plain.size; node++) {
        dual->constant += diagonal[node];
        dual->diagonal[node] += diagonal[node];
        dual->errors[node] += (double)(LDBL_EPSILON * fabsl(dual->constant));
    }
    for (int32_t i = 0; i < terms->count; i++)
        gain += terms->rows[i].half_range == 1 ? terms->rows[i].dual : 0;
    dual->diagonal[node_of(terms->constant)] -= gain;
    take_slopes(dual, terms, 0);
    sparse_free(&plain);
    free(diagonal);
    return gain;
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
    if (relaxation->subproblem->rows)
        estimate += take_out_inequalities(dual);
    dual->estimate = (double)(relaxation->merged->constant +
                              ldexpl(estimate, relaxation->subproblem->cost_exponent));
    clique_index_free(&index);
}

static double grid_of(const struct relaxation *relaxation)
{
    int finest = relaxation->bnb->grid_exponent - relaxation->subproblem->cost_exponent;
    const int places = relaxation->subproblem->rows ? PLACES_WITH_ROWS : GRID_PLACES;
    return ldexp(1, finest > -places ? finest : -places);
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
                        .bound = -INFINITY,
                        .slopes = allocate((size_t)relaxation->row_terms.count, sizeof(double)),
                        .errors = allocate(size, sizeof(double))};
    round_multipliers(&dual);
    build_matrix(&dual);
    return dual;
}

void dual_free(struct dual *dual)
{
    free(dual->multipliers);
    sparse_free(&dual->matrix);
    dissection_free(&dual->dissection);
    free(dual->diagonal);
    free(dual->proved);
    free(dual->products.items);
    free(dual->slopes);
    free(dual->errors);
    subproblem_free(&dual->bare);
}

static void set_diagonal(struct dual *dual, int32_t node, double entry)
{
    dual->estimate -=
        ldexp(entry - dual->diagonal[node], dual->relaxation->subproblem->cost_exponent);
    dual->diagonal[node] = entry;
}

/* Without cliques or rows a lower rank will do. The momentum grows as in Nesterov's proof. */
void dual_settle(struct dual *dual, int step_count, double deadline)
{
    enum { MOST_RANK = 48, CALMING_STEPS = 10, GROWING_STEPS = 100 };
    enum { FIRST_INDEX = 13 }; /* of the momenta 1 - 3 / k, since the start is warm */
    const float calm_momentum = 0.7F, gain_growth = 1.01F;
    const struct relaxation *outer = dual->relaxation;
    if (!dual->bare.factor)
        dual->bare = subproblem_bare(outer->subproblem,
                                     outer->subproblem->rows ? MAX_RANK_IN_ROUNDS : MOST_RANK);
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
    if (relaxation.evaluation_count > 0)
        take_slopes(dual, &relaxation.row_terms, dual->bare.cost_exponent + 1);
    relaxation_free(&relaxation);
}

void dual_align(struct dual *dual, const float *state)
{
    const struct sparse *matrix = &dual->matrix;
    const struct row_terms *terms = &dual->relaxation->row_terms;
    double *pulls = allocate((size_t)matrix->size, sizeof *pulls); /* of the equations */
    for (int32_t k = 0; k < terms->count; k++)
        for (int32_t i = terms->rows[k].first; i < terms->rows[k].first + terms->rows[k].count; i++)
            pulls[terms->entries[i].column] += dual->slopes[k] * terms->entries[i].cost *
                                               sign_of(terms->constant) *
                                               state[node_of(terms->constant)];
    for (int32_t node = 0; node < matrix->size; node++) {
        double sum = pulls[node];
        for (int32_t i = matrix->row_start[node]; i < matrix->row_start[node + 1]; i++)
            sum += matrix->values[i] * state[matrix->columns[i]];
        set_diagonal(dual, node, -sum * state[node]);
    }
    free(pulls);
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
           (cholesky_error(size) + CHECKER_MARGIN) *
               (trace_in_row_norms * relaxation->total_norm +
                2 * ldexp(least_equation_trace(relaxation), relaxation->subproblem->cost_exponent));
}

/* What is factored. With equations it is more than the dual's matrix. */
struct trial {
    struct sparse matrix;
    long double constant;
    double *diagonal, *errors;
    struct product_list equations;
};

/* An error off the diagonal is made up for by its size on the diagonal, in its row and its column.
 */
static double rounding_in_row(const struct dual *dual, const struct trial *trial, int32_t row)
{
    const struct relaxation *relaxation = dual->relaxation;
    double mass = 0;
    for (int32_t i = dual->matrix.row_start[row]; i < dual->matrix.row_start[row + 1]; i++)
        mass += fabs(dual->matrix.values[i]);
    return DBL_EPSILON * mass + trial->errors[row] +
           ldexp(relaxation->merged->errors[row], -relaxation->subproblem->cost_exponent);
}

/* The one step of the grid that each row gets besides covers underflow. */
static void accept_diagonal(struct dual *dual, const struct trial *trial)
{
    const struct relaxation *relaxation = dual->relaxation;
    double growth = 1 + cholesky_error(trial->matrix.size) + CHECKER_MARGIN, largest = 0;
    long double sum = 0;
    for (int32_t row = 0; row < trial->matrix.size; row++) {
        const bool has_entries = sparse_degree(&trial->matrix, row) > 0;
        double least = growth * trial->diagonal[row] + rounding_in_row(dual, trial, row);
        dual->proved[row] = has_entries ? dual->grid * (ceil(least / dual->grid) + 1) : 0;
        sum += has_entries ? dual->proved[row] : trial->errors[row];
        largest = fmax(largest, dual->proved[row]);
    }
    sum += CHECKER_ROUNDING * dual->dissection.entry_count * largest;
    if (relaxation->subproblem->rows) /* the constant and the sum may then nearly cancel */
        sum *= 1 + (trial->matrix.size + 2) * LDBL_EPSILON;
    long double gain = ldexpl(trial->constant - sum, relaxation->subproblem->cost_exponent);
    dual->bound = relaxation->merged->constant + gain;
    if (gain != 0)
        dual->bound = nextafterl(dual->bound, -INFINITY) - GAIN_ROUNDING * fabsl(gain);
    dual->products.count = dual->inequality_count;
    for (size_t i = 0; i < trial->equations.count; i++)
        *APPEND(dual->products.items, dual->products.count) = trial->equations.items[i];
}

/* The stiffer they are, the less the equations lose, until rounding loses more. */
static void add_equations(const struct dual *dual, struct trial *trial, double loss)
{
    const double share_for_rounding = 0.02, most_trace = 0x1p24;
    const struct relaxation *relaxation = dual->relaxation;
    const int32_t size = dual->matrix.size;
    const double rounding = cholesky_error(size) + CHECKER_MARGIN + CHECKER_ROUNDING * size * size;
    list_equation_products(&trial->equations, relaxation, dual->slopes,
                           fmin(share_for_rounding * loss / rounding, most_trace),
                           product_grid(relaxation));
    double *added = allocate((size_t)size, sizeof *added);
    trial->matrix =
        without_products(&dual->matrix, &trial->equations, relaxation, added, trial->errors);
    for (int32_t row = 0; row < size; row++) {
        trial->constant += added[row];
        trial->diagonal[row] += added[row];
        trial->errors[row] += (double)(LDBL_EPSILON * fabsl(trial->constant));
    }
    free(added);
}

/* A checker takes no larger entries. */
static bool fits_certificate(const struct dual *dual, const struct trial *trial)
{
    const struct relaxation *relaxation = dual->relaxation;
    const int exponent =
        relaxation->subproblem->cost_exponent - relaxation->bnb->grid_exponent - CERTIFICATE_PLACES;
    bool fits = true;
    for (int32_t row = 0; relaxation->bnb->proof && row < trial->matrix.size; row++)
        fits &= ldexp(trial->diagonal[row], exponent > 0 ? exponent : 0) < LARGEST_CERTIFIED;
    return fits;
}

bool dual_prove(struct dual *dual, double loss)
{
    const struct relaxation *relaxation = dual->relaxation;
    const int32_t size = dual->matrix.size;
    struct trial trial = {dual->matrix, dual->constant, allocate((size_t)size, sizeof(double)),
                          duplicate(dual->errors, (size_t)size, sizeof(double))};
    double total = 0;
    for (int32_t row = 0; row < size; row++)
        total += relaxation->row_norms[row];
    loss = ldexp(loss, -relaxation->subproblem->cost_exponent);
    const double held_back = relaxation->subproblem->rows ? CONSTANT_SHARE_OF_LOSS * loss : 0;
    for (int32_t row = 0; row < size; row++)
        trial.diagonal[row] =
            dual->diagonal[row] + (loss - held_back) / total * relaxation->row_norms[row];
    if (relaxation->subproblem->rows)
        trial.diagonal[node_of(relaxation->row_terms.constant)] += held_back;
    const bool has_equations = least_equation_trace(relaxation) > 0;
    if (has_equations)
        add_equations(dual, &trial, loss);
    for (int32_t row = 0; row < size; row++)
        trial.diagonal[row] = sparse_degree(&trial.matrix, row) > 0 ? trial.diagonal[row] : 1;
    /* Amounts that round to 0 can change the pattern from one trial to the next. */
    if (!dual->dissection.order || has_equations) {
        dissection_free(&dual->dissection);
        dual->dissection = dissection_of(&trial.matrix);
    }
    bool is_proved = fits_certificate(dual, &trial) &&
                     has_cholesky_factor(&trial.matrix, trial.diagonal, &dual->dissection,
                                         relaxation->bnb->incumbent.deadline);
    if (is_proved)
        accept_diagonal(dual, &trial);
    if (has_equations)
        sparse_free(&trial.matrix);
    free(trial.diagonal);
    free(trial.errors);
    free(trial.equations.items);
    return is_proved;
}
