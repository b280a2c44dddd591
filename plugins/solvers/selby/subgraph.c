/* Dynamic programming along each tooth towards the spine, then along the spine, and back.
 *
 * A tooth of width w has a table over the 16^w states of its lengthwise half-cells at one position,
 * with the first line's state in the highest digit. Given those, the four crosswise wires at that
 * position are independent two-state chains. */
#include "subgraph.h"

#include "lib/memory.h"

#include <math.h>

enum { STATES = HALF_CELL_STATES, MAX_TABLE = 1 << SIDE_QUBITS * MAX_WIDTH };

struct tooth {
    int32_t first_line, width;
    bool has_fixed_wires; /* a line between strips */
    size_t size;          /* 16^width */
    double *tables;       /* by position: the best cost from the tooth's end up to there */
    double entry[STATES]; /* the best cost of all earlier teeth, by the first spine half-cell */
    double exit[STATES];  /* the same with this tooth, by its last spine half-cell */
};

struct subgraph_solver {
    const struct cell_grid *grid;
    int width;
    struct tooth *teeth;
    double *tables;
    /* By line of a tooth, the states of the lines before it, and the spine's state there. */
    double spine_costs[MAX_WIDTH][MAX_TABLE / STATES][STATES];
    double scratch[MAX_TABLE];

    struct subgraph subgraph;
    enum side wires;
    int32_t length;
    const uint8_t *tie_order;
    uint8_t *state;
};

/* The cost of one wire's qubit in a cell: by its bit, and the lengthwise half-cell's state. */
typedef double wire_costs[2][STATES];

static double smaller(double first, double second)
{
    return first < second ? first : second;
}

static int32_t cell_at(const struct subgraph_solver *solver, int32_t line, int32_t position)
{
    return grid_line_cell(solver->grid->shape, solver->subgraph.teeth, line, position);
}

static const double *links_of(const struct subgraph_solver *solver, int32_t cell, enum side side)
{
    return solver->grid->cells[cell].links[side];
}

/* costs[state] += the cost of four terms, each on one bit of state ^ flip. */
static void add_term_costs(double costs[STATES], const double weights[SIDE_QUBITS], unsigned flip)
{
    double pairs[2][4];
    for (size_t pair = 0; pair < 2; pair++)
        for (unsigned bits = 0; bits < 4; bits++)
            pairs[pair][bits] = term_cost(weights[2 * pair], (bits ^ flip) & 1) +
                                term_cost(weights[2 * pair + 1], (bits ^ flip) & 2);
    for (unsigned state = 0; state < STATES; state++)
        costs[state] += pairs[0][state & 3] + pairs[1][state >> 2];
}

/* Wire 0 also carries the fields of the lengthwise qubits. */
static void cell_wire_costs(const struct subgraph_solver *solver, int32_t index, int wire,
                            wire_costs costs)
{
    const struct cell *cell = &solver->grid->cells[index];
    double couplings[SIDE_QUBITS];
    for (int i = 0; i < SIDE_QUBITS; i++)
        couplings[i] =
            solver->wires == HORIZONTAL ? cell->couplings[i][wire] : cell->couplings[wire][i];
    for (unsigned bit = 0; bit < 2; bit++) {
        for (int state = 0; state < STATES; state++)
            costs[bit][state] = term_cost(cell->fields[solver->wires][wire], bit);
        add_term_costs(costs[bit], couplings, bit ? STATES - 1 : 0);
        if (wire == 0)
            add_term_costs(costs[bit], cell->fields[solver->subgraph.teeth], 0);
    }
}

static unsigned wire_bit(const struct subgraph_solver *solver, int32_t cell, int wire)
{
    return solver->state[half_cell(cell, solver->wires)] >> wire & 1U;
}

static void add_to_all(double costs[STATES], double cost)
{
    for (int state = 0; state < STATES; state++)
        costs[state] += cost;
}

/* Off the spine: with the links to the fixed qubits on either side of the tooth. */
static void tooth_wire_costs(const struct subgraph_solver *solver, const struct tooth *tooth,
                             int32_t position, int wire, wire_costs costs[MAX_WIDTH])
{
    int32_t step = grid_step(solver->grid->shape, solver->wires);
    int32_t first = cell_at(solver, tooth->first_line, position),
            last = first + (tooth->width - 1) * step;
    for (int32_t line = 0; line < tooth->width; line++)
        cell_wire_costs(solver, first + line * step, wire, costs[line]);
    if (tooth->has_fixed_wires) {
        add_to_all(costs[0][!wire_bit(solver, first, wire)], INFINITY);
        return;
    }
    add_to_all(costs[0][!wire_bit(solver, first - step, wire)],
               links_of(solver, first - step, solver->wires)[wire]);
    add_to_all(costs[tooth->width - 1][!wire_bit(solver, last + step, wire)],
               links_of(solver, last, solver->wires)[wire]);
}

/* Adds to a table the best cost of one wire across the tooth. */
static void add_wire(const struct subgraph_solver *solver, const struct tooth *tooth,
                     int32_t position, int wire, double *restrict table)
{
    wire_costs costs[MAX_WIDTH];
    tooth_wire_costs(solver, tooth, position, wire, costs);
    double arriving[MAX_TABLE / STATES]
                   [2]; /* by the states of the earlier lines, and the wire's bit */
    arriving[0][0] = arriving[0][1] = 0;
    size_t prefixes = 1;
    for (int32_t line = 0; line + 1 < tooth->width; line++, prefixes *= STATES) {
        double link = links_of(solver, cell_at(solver, tooth->first_line + line, position),
                               solver->wires)[wire];
        for (size_t next = prefixes * STATES; next-- > 0;) {
            double low = arriving[next / STATES][0] + costs[line][0][next % STATES];
            double high = arriving[next / STATES][1] + costs[line][1][next % STATES];
            arriving[next][0] = smaller(low, high + link);
            arriving[next][1] = smaller(high, low + link);
        }
    }
    const double *low = costs[tooth->width - 1][0], *high = costs[tooth->width - 1][1];
    for (size_t prefix = 0; prefix < prefixes; prefix++, table += STATES)
        for (int state = 0; state < STATES; state++)
            table[state] +=
                smaller(arriving[prefix][0] + low[state], arriving[prefix][1] + high[state]);
}

/* Carries a table across the four links of one half-cell, whose state counts in units of `stride`.
 */
static void cross_links(double *table, size_t size, size_t stride, const double links[SIDE_QUBITS])
{
    for (int i = 0; i < SIDE_QUBITS; i++, stride *= 2) {
        const double link = links[i];
        for (double *low = table; low < table + size; low += 2 * stride) {
            double *restrict high = low + stride;
            for (size_t k = 0; k < stride; k++) {
                double switched = smaller(low[k], high[k]) + link;
                low[k] = smaller(low[k], switched);
                high[k] = smaller(high[k], switched);
            }
        }
    }
}

static double *table_at(const struct tooth *tooth, int32_t position)
{
    return tooth->tables + (size_t)position * tooth->size;
}

/* Adds the table of one position to that of its neighbour, across the links between them. */
static void pass_table(struct subgraph_solver *solver, const struct tooth *tooth, int32_t from,
                       int32_t to)
{
    const double *source = table_at(tooth, from);
    double *target = table_at(tooth, to);
    for (size_t i = 0; i < tooth->size; i++)
        solver->scratch[i] = source[i];
    size_t stride = tooth->size;
    for (int32_t line = 0; line < tooth->width; line++) {
        int32_t cell = cell_at(solver, tooth->first_line + line, from < to ? from : to);
        stride /= STATES;
        cross_links(solver->scratch, tooth->size, stride,
                    links_of(solver, cell, solver->subgraph.teeth));
    }
    for (size_t i = 0; i < tooth->size; i++)
        target[i] += solver->scratch[i];
}

static void fill_tooth(struct subgraph_solver *solver, const struct tooth *tooth)
{
    for (size_t i = 0; i < (size_t)solver->length * tooth->size; i++)
        tooth->tables[i] = 0;
    for (int32_t direction = -1; direction <= 1; direction += 2) {
        int32_t end = direction > 0 ? 0 : solver->length - 1;
        for (int32_t position = end; position != solver->subgraph.spine; position += direction) {
            for (int wire = 0; wire < SIDE_QUBITS; wire++)
                add_wire(solver, tooth, position, wire, table_at(tooth, position));
            pass_table(solver, tooth, position, position + direction);
        }
    }
}

/* By the lengthwise half-cell's state, then the spine's. */
static void spine_cell_costs(const struct subgraph_solver *solver, int32_t cell,
                             double costs[STATES][STATES])
{
    wire_costs wires[SIDE_QUBITS];
    for (int wire = 0; wire < SIDE_QUBITS; wire++)
        cell_wire_costs(solver, cell, wire, wires[wire]);
    for (int lengthwise = 0; lengthwise < STATES; lengthwise++)
        for (int spine = 0; spine < STATES; spine++)
            costs[lengthwise][spine] =
                wires[0][spine & 1][lengthwise] + wires[1][spine >> 1 & 1][lengthwise] +
                wires[2][spine >> 2 & 1][lengthwise] + wires[3][spine >> 3][lengthwise];
}

/* Fills spine_costs for the tooth, and the costs of its last spine cell. */
static void follow_spine(struct subgraph_solver *solver, const struct tooth *tooth,
                         double last_costs[STATES][STATES])
{
    for (int spine = 0; spine < STATES; spine++)
        solver->spine_costs[0][0][spine] = tooth->entry[spine];
    size_t prefixes = STATES;
    for (int32_t line = 0;; line++, prefixes *= STATES) {
        int32_t cell = cell_at(solver, tooth->first_line + line, solver->subgraph.spine);
        spine_cell_costs(solver, cell, last_costs);
        if (line + 1 == tooth->width)
            return;
        for (size_t prefix = 0; prefix < prefixes; prefix++) {
            double *next = solver->spine_costs[line + 1][prefix];
            for (int spine = 0; spine < STATES; spine++)
                next[spine] = solver->spine_costs[line][prefix / STATES][spine] +
                              last_costs[prefix % STATES][spine];
            cross_links(next, STATES, 1, links_of(solver, cell, solver->wires));
        }
    }
}

static void find_exit(struct subgraph_solver *solver, struct tooth *tooth)
{
    double last_costs[STATES][STATES], exit[STATES];
    follow_spine(solver, tooth, last_costs);
    const double *table = table_at(tooth, solver->subgraph.spine);
    for (int spine = 0; spine < STATES; spine++)
        exit[spine] = INFINITY;
    for (size_t i = 0; i < tooth->size; i++) {
        const double *arriving = solver->spine_costs[tooth->width - 1][i / STATES];
        for (int spine = 0; spine < STATES; spine++)
            exit[spine] =
                smaller(exit[spine], table[i] + arriving[spine] + last_costs[i % STATES][spine]);
    }
    for (int spine = 0; spine < STATES; spine++)
        tooth->exit[spine] = exit[spine];
}

static size_t first_minimum(const double *costs, size_t count, size_t tie_order)
{
    size_t best = tie_order;
    for (size_t i = 1; i < count; i++)
        if (costs[i ^ tie_order] < costs[best])
            best = i ^ tie_order;
    return best;
}

static double link_cost(const double links[SIDE_QUBITS], size_t differing)
{
    double cost = 0;
    for (int i = 0; i < SIDE_QUBITS; i++)
        cost += links[i] * (double)(differing >> i & 1);
    return cost;
}

/* Sets a spine half-cell, given the one after it. */
static void choose_spine_state(const struct subgraph_solver *solver, int32_t cell,
                               const double costs[STATES])
{
    size_t half = half_cell(cell, solver->wires);
    uint8_t next =
        solver
            ->state[half_cell(cell + grid_step(solver->grid->shape, solver->wires), solver->wires)];
    double total[STATES];
    for (size_t state = 0; state < STATES; state++)
        total[state] =
            costs[state] + link_cost(links_of(solver, cell, solver->wires), state ^ next);
    solver->state[half] = (uint8_t)first_minimum(total, STATES, solver->tie_order[half]);
}

/* Sets the lengthwise half-cells at a position to the best entry of the scratch table. */
static size_t choose_lengthwise(const struct subgraph_solver *solver, const struct tooth *tooth,
                                int32_t position)
{
    size_t halves[MAX_WIDTH] = {0}, tie_order = 0;
    for (int32_t line = 0; line < tooth->width; line++) {
        halves[line] =
            half_cell(cell_at(solver, tooth->first_line + line, position), solver->subgraph.teeth);
        tie_order = STATES * tie_order + solver->tie_order[halves[line]];
    }
    size_t best = first_minimum(solver->scratch, tooth->size, tie_order), digits = best;
    for (int32_t line = tooth->width - 1; line >= 0; line--, digits /= STATES)
        solver->state[halves[line]] = (uint8_t)(digits % STATES);
    return best;
}

static void trace_spine(struct subgraph_solver *solver, const struct tooth *tooth)
{
    int32_t spine = solver->subgraph.spine, line = tooth->width - 1;
    int32_t last = cell_at(solver, tooth->first_line + line, spine);
    choose_spine_state(solver, last, tooth->exit);
    double costs[STATES][STATES];
    follow_spine(solver, tooth, costs);
    uint8_t chosen = solver->state[half_cell(last, solver->wires)];
    for (size_t i = 0; i < tooth->size; i++)
        solver->scratch[i] = table_at(tooth, spine)[i] +
                             solver->spine_costs[line][i / STATES][chosen] +
                             costs[i % STATES][chosen];
    for (size_t prefix = choose_lengthwise(solver, tooth, spine) / STATES; line-- > 0;
         prefix /= STATES) {
        int32_t cell = cell_at(solver, tooth->first_line + line, spine);
        spine_cell_costs(solver, cell, costs);
        double *own = costs[prefix % STATES];
        for (int state = 0; state < STATES; state++)
            own[state] += solver->spine_costs[line][prefix / STATES][state];
        choose_spine_state(solver, cell, own);
    }
}

/* Tries all 2^width settings of one wire. */
static void trace_wire(const struct subgraph_solver *solver, const struct tooth *tooth,
                       int32_t position, int wire)
{
    wire_costs costs[MAX_WIDTH];
    tooth_wire_costs(solver, tooth, position, wire, costs);
    double totals[1 << MAX_WIDTH] = {0};
    size_t settings = (size_t)1 << tooth->width, tie_order = 0;
    for (int32_t line = 0; line < tooth->width; line++) {
        int32_t cell = cell_at(solver, tooth->first_line + line, position);
        uint8_t lengthwise = solver->state[half_cell(cell, solver->subgraph.teeth)];
        double link = line + 1 < tooth->width ? links_of(solver, cell, solver->wires)[wire] : 0;
        tie_order |= (size_t)(solver->tie_order[half_cell(cell, solver->wires)] >> wire & 1)
                     << line;
        for (size_t bits = 0; bits < settings; bits++)
            totals[bits] += costs[line][bits >> line & 1][lengthwise] +
                            link * (double)((bits ^ bits >> 1) >> line & 1);
    }
    size_t best = first_minimum(totals, settings, tie_order);
    for (int32_t line = 0; line < tooth->width; line++) {
        uint8_t *half = &solver->state[half_cell(
            cell_at(solver, tooth->first_line + line, position), solver->wires)];
        *half = (uint8_t)((*half & ~(1U << wire)) | (best >> line & 1) << wire);
    }
}

/* Sets one position, given its neighbour nearer to the spine. */
static void trace_position(struct subgraph_solver *solver, const struct tooth *tooth,
                           int32_t position, int32_t inner)
{
    enum side side = solver->subgraph.teeth;
    double *costs = solver->scratch;
    costs[0] = 0;
    for (int32_t line = 0, size = STATES; line < tooth->width; line++, size *= STATES) {
        const double *links = links_of(
            solver, cell_at(solver, tooth->first_line + line, position < inner ? position : inner),
            side);
        uint8_t neighbour =
            solver->state[half_cell(cell_at(solver, tooth->first_line + line, inner), side)];
        double own[STATES];
        for (size_t state = 0; state < STATES; state++)
            own[state] = link_cost(links, state ^ neighbour);
        for (size_t i = (size_t)size; i-- > 0;)
            costs[i] = costs[i / STATES] + own[i % STATES];
    }
    for (size_t i = 0; i < tooth->size; i++)
        costs[i] += table_at(tooth, position)[i];
    choose_lengthwise(solver, tooth, position);
    for (int wire = 0; wire < SIDE_QUBITS && !tooth->has_fixed_wires; wire++)
        trace_wire(solver, tooth, position, wire);
}

static int32_t lay_out_teeth(struct subgraph_solver *solver)
{
    int32_t lines = grid_line_count(solver->grid->shape, solver->subgraph.teeth), count = 0;
    int32_t period = solver->width + 1;
    double *tables = solver->tables;
    for (int32_t line = 0; line < lines; count++) {
        int32_t to_next_gap = (solver->subgraph.phase % period - line % period + period) % period;
        int32_t width = to_next_gap == 0             ? 1
                        : to_next_gap < lines - line ? to_next_gap
                                                     : lines - line;
        solver->teeth[count] =
            (struct tooth){line, width, to_next_gap == 0, (size_t)1 << SIDE_QUBITS * width, tables};
        tables += (size_t)solver->length * solver->teeth[count].size;
        line += width;
    }
    return count;
}

bool subgraph_optimise(struct subgraph_solver *solver, struct subgraph subgraph,
                       const uint8_t *tie_order, uint8_t *state, const struct search *search)
{
    solver->subgraph = subgraph;
    solver->wires = other_side(subgraph.teeth);
    solver->length = grid_line_length(solver->grid->shape, subgraph.teeth);
    solver->tie_order = tie_order;
    solver->state = state;
    int32_t count = lay_out_teeth(solver);
    for (struct tooth *tooth = solver->teeth; tooth < solver->teeth + count; tooth++) {
        if (search && search_is_stopped(search))
            return false;
        for (int spine = 0; tooth > solver->teeth && spine < STATES; spine++)
            tooth->entry[spine] = tooth[-1].exit[spine];
        cross_links(tooth->entry, STATES, 1,
                    links_of(solver, cell_at(solver, tooth->first_line - 1, subgraph.spine),
                             solver->wires));
        fill_tooth(solver, tooth);
        find_exit(solver, tooth);
    }
    while (count-- > 0) {
        const struct tooth *tooth = &solver->teeth[count];
        trace_spine(solver, tooth);
        for (int32_t position = subgraph.spine - 1; position >= 0; position--)
            trace_position(solver, tooth, position, position + 1);
        for (int32_t position = subgraph.spine + 1; position < solver->length; position++)
            trace_position(solver, tooth, position, position - 1);
    }
    return true;
}

/* Each period of width + 1 lines has a strip and a line between strips; one more may be cut short.
 */
static size_t table_entries(struct grid_shape shape, int width)
{
    size_t per_period = ((size_t)1 << SIDE_QUBITS * width) + STATES, most = 0;
    for (enum side side = VERTICAL; side <= HORIZONTAL; side++) {
        size_t periods = (size_t)(grid_line_count(shape, side) / (width + 1)) + 2;
        size_t entries = periods * per_period * (size_t)grid_line_length(shape, side);
        most = entries > most ? entries : most;
    }
    return most;
}

size_t subgraph_solver_bytes(struct grid_shape shape, int width)
{
    return sizeof(struct subgraph_solver) + table_entries(shape, width) * sizeof(double);
}

struct subgraph_solver *subgraph_solver_make(const struct cell_grid *grid, int width)
{
    struct subgraph_solver *solver = allocate(1, sizeof *solver);
    solver->grid = grid;
    solver->width = width;
    solver->teeth =
        allocate((size_t)grid->shape.rows + (size_t)grid->shape.columns, sizeof *solver->teeth);
    solver->tables = allocate(table_entries(grid->shape, width), sizeof *solver->tables);
    return solver;
}

void subgraph_solver_free(struct subgraph_solver *solver)
{
    free(solver->teeth);
    free(solver->tables);
    free(solver);
}
