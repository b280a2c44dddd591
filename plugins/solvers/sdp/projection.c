#include "projection.h"

#include "lib/base/memory.h"

#include <cblas.h>
#include <float.h>
#include <lapacke.h>
#include <math.h>

/* Makes up for equations that depend on each other. */
#define RIDGE 1e-9

/* Binary places below the largest cost, and digits in all. A sum of products then fits 63 bits. */
enum { PLACES = 14, MOST_BITS = 24, MOST_EQUATIONS = 1024 };

/* The graph may get so much denser. A descent has more work with cliques than with so many edges.
 */
enum { MOST_FILL = 4, FREE_EDGES_PER_NODE = 100 };

/* All matrices are dense, by rows, and have a column for each node. */
struct projection {
    int32_t size, count;
    double *costs;     /* C: half of each coupling */
    double *equations; /* E */
    double *factors;   /* G */
    double quantum;    /* of G */
};

static double *matrix_allocate(int32_t rows, int32_t columns)
{
    return allocate((size_t)rows * (size_t)columns, sizeof(double));
}

static double *cell(const struct projection *self, double *matrix, int32_t row, int32_t column)
{
    return matrix + (ptrdiff_t)row * self->size + column;
}

static struct projection projection_start(const struct hard_rows *rows,
                                          const struct cut_graph *graph)
{
    const int32_t size = graph->node_count, count = rows->equation_count;
    struct projection self = {size, count, matrix_allocate(size, size),
                              matrix_allocate(count, size), matrix_allocate(count, size)};
    double largest = 0;
    for (const chimera_edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++) {
        *cell(&self, self.costs, edge->u, edge->v) = edge->coupling / 2;
        *cell(&self, self.costs, edge->v, edge->u) = edge->coupling / 2;
        largest = fmax(largest, fabs(edge->coupling));
    }
    self.quantum = ldexp(1, ilogb(largest) - PLACES);
    for (const struct hard_row *row = rows->rows; row < rows->rows + rows->count; row++)
        for (int32_t i = row->first; row->half_range == 0 && i < row->first + row->count; i++)
            *cell(&self, self.equations, row->slot, rows->entries[i].spin) =
                rows->entries[i].factor;
    return self;
}

/* With R = (F F')^-1 F, where F is E without the constant's column, I - R' E projects onto the
 * equations. The costs on its image are C + E' G + G' E, for G = (R C R') E / 2 - R C. */
static bool find_factors(struct projection *self)
{
    const int32_t size = self->size, count = self->count;
    double *square = matrix_allocate(count, count),
           *inverse = duplicate(self->equations, (size_t)count * (size_t)size, sizeof(double));
    for (int32_t k = 0; k < count; k++)
        *cell(self, inverse, k, size - 1) = 0;
    cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, count, size, 1, inverse, size, 0, square,
                count);
    for (ptrdiff_t k = 0; k < count; k++)
        square[k * count + k] *= 1 + RIDGE;
    bool is_found =
        LAPACKE_dposv(LAPACK_ROW_MAJOR, 'L', count, size, square, count, inverse, size) == 0;
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, count, size, size, -1, inverse, size,
                self->costs, size, 0, self->factors, size);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, count, count, size, -1, self->factors,
                size, inverse, size, 0, square, count);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, count, size, count, 0.5, square, count,
                self->equations, size, 1, self->factors, size);
    for (ptrdiff_t i = 0; i < (ptrdiff_t)count * size; i++) {
        self->factors[i] = rint(self->factors[i] / self->quantum);
        is_found &= fabs(self->factors[i]) < (1 << MOST_BITS);
    }
    free(square);
    free(inverse);
    return is_found;
}

/* E' G, exactly, in quanta. */
static int64_t *added_costs(const struct projection *self)
{
    int64_t *added = allocate((size_t)self->size * (size_t)self->size, sizeof *added);
    for (int32_t k = 0; k < self->count; k++) {
        for (int32_t u = 0; u < self->size; u++) {
            const int64_t factor = (int64_t)*cell(self, self->equations, k, u);
            for (int32_t v = 0; factor != 0 && v < self->size; v++)
                added[(ptrdiff_t)u * self->size + v] +=
                    factor * (int64_t)*cell(self, self->factors, k, v);
        }
    }
    return added;
}

static struct cut_graph graph_with(const struct projection *self, long double *shift)
{
    struct cut_graph graph = {self->size, .root = self->size - 1};
    int64_t *added = added_costs(self);
    long double trace = 0, error = 0;
    for (int32_t u = 0; u < self->size; u++) {
        trace += 2 * self->quantum * (long double)added[(ptrdiff_t)u * self->size + u];
        error += LDBL_EPSILON * fabsl(trace);
        for (int32_t v = u + 1; v < self->size; v++) {
            const double more = self->quantum * (double)(added[(ptrdiff_t)u * self->size + v] +
                                                         added[(ptrdiff_t)v * self->size + u]),
                         weight = 2 * (*cell(self, self->costs, u, v) + more);
            error += more != 0 ? DBL_EPSILON * (2 * fabs(more) + fabs(weight)) : 0;
            if (weight != 0)
                cut_graph_append(&graph, u, v, weight);
        }
    }
    free(added);
    cut_graph_index(&graph);
    *shift = trace - 2 * error;
    return graph;
}

static double squared_size(const struct cut_graph *graph)
{
    double total = 0;
    for (int32_t edge = 0; edge < graph->edge_count; edge++)
        total += graph->edges[edge].coupling * graph->edges[edge].coupling;
    return total;
}

/* 2 g e s = 2 g e (1 + s) - g e (1 + 1). The constant's own g counts half for that reason. */
static void list_products(const struct projection *self, struct hard_rows *rows)
{
    const int32_t constant = self->size - 1;
    for (size_t index = 0; index < rows->count; index++) {
        const struct hard_row row = rows->rows[index];
        double total = 0;
        for (int32_t spin = 0; row.half_range == 0 && spin <= constant; spin++) {
            const double own = *cell(self, self->factors, row.slot, spin),
                         factor = spin < constant ? own : (own - total) / 2;
            total += own;
            if (factor != 0)
                *APPEND(rows->restatement, rows->restatement_count) =
                    (struct slack_product){2 * (self->size + (int32_t)index) + (factor > 0),
                                           2 * spin, fabs(factor) * self->quantum};
        }
    }
}

struct cut_graph projected_graph(struct hard_rows *rows)
{
    struct cut_graph graph = cut_graph_of_model(rows->model);
    graph.root = rows->model->spin_count;
    graph.node_count = graph.root + 1;
    cut_graph_index(&graph);
    if (rows->equation_count == 0 || rows->equation_count > MOST_EQUATIONS ||
        !isnormal(squared_size(&graph)))
        return graph;
    struct projection self = projection_start(rows, &graph);
    if (find_factors(&self)) {
        long double shift = 0;
        struct cut_graph other = graph_with(&self, &shift);
        if (other.edge_count <= MOST_FILL * ((int64_t)graph.edge_count +
                                             FREE_EDGES_PER_NODE * (int64_t)graph.node_count)) {
            list_products(&self, rows);
            rows->energy_shift = shift;
            const struct cut_graph plain = graph;
            graph = other;
            other = plain;
        }
        cut_graph_free(&other);
    }
    free(self.costs);
    free(self.equations);
    free(self.factors);
    return graph;
}
