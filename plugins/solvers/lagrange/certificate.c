#include "certificate.h"

#include "exact_bound.h"
#include "lib/base/memory.h"

#include <math.h>

static int32_t written_count(const struct relaxation *relaxation, int32_t index)
{
    const struct variable *variable = &relaxation->variables[index];
    if (is_group_variable(index))
        return relaxation->has_groups ? variable->states.count : 1;
    return 1 << variable->spin_count;
}

/* In the file, bit i of a half-cell's state is simply spin i. */
static int32_t own_state(const struct relaxation *relaxation, int32_t index, int32_t written)
{
    return is_group_variable(index)
               ? written
               : (int32_t)negative_spins(written) & (written_count(relaxation, index) - 1);
}

static void write_cell(FILE *stream, const struct relaxation *relaxation, int32_t cell)
{
    int32_t vertical = CELL_VARIABLES * cell + VERTICAL,
            horizontal = CELL_VARIABLES * cell + HORIZONTAL;
    fputs("cell", stream);
    for (int32_t index = vertical; index <= horizontal; index++) {
        fprintf(stream, "  %d", relaxation->variables[index].spin_count);
        for (int32_t i = 0; i < relaxation->variables[index].spin_count; i++)
            fprintf(stream, " %d", relaxation->variables[index].spins[i]);
    }
    int32_t group_count = written_count(relaxation, CELL_VARIABLES * cell + GROUP);
    fprintf(stream, "  groups %d", group_count);
    for (int32_t i = 0; group_count > 1 && i < written_count(relaxation, vertical); i++)
        for (int32_t j = 0; j < written_count(relaxation, horizontal); j++)
            fprintf(
                stream, " %d",
                relaxation->cells[cell].groups[HALF_STATES * own_state(relaxation, vertical, i) +
                                               own_state(relaxation, horizontal, j)]);
    fputc('\n', stream);
}

static void write_leg(FILE *stream, const struct relaxation *relaxation,
                      const struct cycle_leg *leg, int32_t next)
{
    const struct edge *edge = &relaxation->edges[leg->edge];
    int32_t share[MAX_TABLE_SIZE], width = edge_states(relaxation, edge, 1)->width;
    round_share(leg->share.now, edge_size(relaxation, edge), share);
    fprintf(stream, "to %d", next);
    for (int32_t i = 0; i < written_count(relaxation, leg->variable); i++) {
        for (int32_t j = 0; j < written_count(relaxation, next); j++) {
            int32_t from = own_state(relaxation, leg->variable, i),
                    to = own_state(relaxation, next, j);
            fprintf(stream, " %d",
                    share[edge->ends[1] == next ? from * width + to : to * width + from]);
        }
    }
    fputc('\n', stream);
}

static void write_leaf(FILE *stream, const void *data)
{
    const struct relaxation *relaxation = data;
    fprintf(stream, "leaf\ncells %zu\n", relaxation->cell_count);
    for (size_t cell = 0; cell < relaxation->cell_count; cell++)
        write_cell(stream, relaxation, (int32_t)cell);
    fprintf(stream, "cycles %zu\n", relaxation->cycle_count);
    for (size_t i = 0; i < relaxation->cycle_count; i++) {
        const struct cycle *cycle = &relaxation->cycles[i];
        fprintf(stream, "cycle %d %d\n", cycle->length, cycle->legs[0].variable);
        for (int32_t leg = 0; leg < cycle->length; leg++)
            write_leg(stream, relaxation, &cycle->legs[leg],
                      cycle->legs[(leg + 1) % cycle->length].variable);
    }
}

static void free_leaf(void *data)
{
    relaxation_free(data);
    free(data);
}

void offer_leaf(struct proof_node *node, const struct relaxation *relaxation, long double bound)
{
    if (!node)
        return;
    struct relaxation copy = relaxation_copy(relaxation);
    proof_offer(
        node, (struct proof_piece){bound, duplicate(&copy, 1, sizeof copy), write_leaf, free_leaf});
}
