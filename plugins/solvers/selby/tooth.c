#include "tooth.h"

#include <math.h>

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

void cell_wire_costs(const struct subgraph_solver *solver, int32_t index, int wire,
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
    int32_t first = cell_at(solver, tooth->first_line, position);
    int32_t last = first + (tooth->width - 1) * step;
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

void cross_links(double *table, size_t size, size_t stride, const double links[SIDE_QUBITS])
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

void fill_tooth(struct subgraph_solver *solver, const struct tooth *tooth)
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

size_t choose_lengthwise(const struct subgraph_solver *solver, const struct tooth *tooth,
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

void trace_position(struct subgraph_solver *solver, const struct tooth *tooth, int32_t position,
                    int32_t inner)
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
