#include "moves.h"

#include "lib/base/memory.h"

/* A variable in more rows than this has too many pairs of them. */
enum { MOST_CROSSING_ROWS = 4 };
/* A move that touches more rows is not worth searching for a crossing. */
enum { MOST_SEARCHED_ROWS = 12 };
/* One chain in so many ends early, and pays for what it leaves broken. */
enum { EARLY_END_ONE_IN = 16 };
enum { WORK_PER_MOVE = 8, WORK_PER_ROW = 4 };

static uint64_t key_of(int32_t first, int32_t second)
{
    return first < second ? (uint64_t)second << 32 | (uint32_t)first
                          : (uint64_t)first << 32 | (uint32_t)second;
}

/* Its place, or the empty one where it belongs. */
static struct crossing *find_crossing(const struct mover *mover, uint64_t rows)
{
    uint64_t place = rows * 0x9e3779b97f4a7c15U >> 32;
    while (mover->crossings[place & mover->crossing_mask].rows != rows &&
           mover->crossings[place & mover->crossing_mask].rows != 0)
        place++;
    return &mover->crossings[place & mover->crossing_mask];
}

static int32_t crossing_row_count(const struct problem *problem, int32_t variable)
{
    const int32_t count = problem->column_start[variable + 1] - problem->column_start[variable];
    return count <= MOST_CROSSING_ROWS ? count : 0;
}

static void list_crossings(struct mover *mover, const struct problem *problem)
{
    uint64_t pair_count = 0;
    for (int32_t variable = 0; variable < problem->size; variable++) {
        const int32_t count = crossing_row_count(problem, variable);
        pair_count += (uint64_t)(count * (count - 1) / 2);
    }
    while (mover->crossing_mask < 3 * pair_count)
        mover->crossing_mask = 2 * mover->crossing_mask + 1;
    mover->crossings = allocate(mover->crossing_mask + 1, sizeof *mover->crossings);
    for (int32_t variable = 0; variable < problem->size; variable++) {
        const struct column_entry *column = problem->columns + problem->column_start[variable];
        for (int32_t higher = 1; higher < crossing_row_count(problem, variable); higher++) {
            for (int32_t lower = 0; lower < higher; lower++) {
                const uint64_t rows = key_of(column[lower].row, column[higher].row);
                struct crossing *crossing = find_crossing(mover, rows);
                *crossing =
                    crossing->rows != 0
                        ? (struct crossing){rows, {CHIMERA_NONE, CHIMERA_NONE}}
                        : (struct crossing){rows, {column[lower].entry, column[higher].entry}};
            }
        }
    }
}

static bool would_lower(const struct mover *mover, int32_t entry)
{
    const struct row_entry own = mover->walker->problem->entries[entry];
    return (own.factor > 0) == (mover->walker->spins[own.variable] > 0);
}

/* Takes an entry across the border between the two parts of its row. */
static void change_sides(struct mover *mover, int32_t row, int32_t entry)
{
    const int32_t first = mover->walker->problem->rows[row].first, own = mover->places[entry];
    const int32_t border = own < first + mover->lowering_counts[row]
                               ? first + --mover->lowering_counts[row]
                               : first + mover->lowering_counts[row]++;
    mover->places[mover->order[own] = mover->order[border]] = own;
    mover->places[mover->order[border] = entry] = border;
}

void mover_start(struct mover *mover, struct walker *walker, struct random *random)
{
    const struct problem *problem = walker->problem;
    *mover = (struct mover){walker,
                            random,
                            allocate(problem->entry_count, sizeof *mover->order),
                            allocate(problem->entry_count, sizeof *mover->places),
                            allocate(problem->row_count, sizeof *mover->lowering_counts),
                            .touched = allocate(problem->row_count, sizeof *mover->touched),
                            .shifts = allocate(problem->row_count, sizeof *mover->shifts),
                            .is_touched = allocate(problem->row_count, sizeof *mover->is_touched)};
    for (int32_t row = 0, entry = 0; row < (int32_t)problem->row_count; row++) {
        for (int32_t i = 0; i < problem->rows[row].count; i++, entry++) {
            mover->order[entry] = mover->places[entry] = entry;
            if (would_lower(mover, entry))
                change_sides(mover, row, entry);
        }
    }
    list_crossings(mover, problem);
    walker->work += WORK_PER_MOVE * (int64_t)problem->entry_count;
}

void mover_free(struct mover *mover)
{
    void *parts[] = {mover->order,   mover->places, mover->lowering_counts, mover->crossings,
                     mover->touched, mover->shifts, mover->is_touched};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        free(parts[i]);
}

static void add_flip(struct mover *mover, struct move *move, int32_t variable)
{
    struct walker *walker = mover->walker;
    const struct problem *problem = walker->problem;
    move->variables[move->count++] = variable;
    const int32_t first = problem->column_start[variable],
                  end = problem->column_start[variable + 1];
    for (int32_t i = first; i < end; i++) {
        const int32_t row = problem->columns[i].row;
        mover->shifts[row] -= walker->spins[variable] * problem->columns[i].factor;
        if (!mover->is_touched[row])
            mover->touched[mover->touched_count++] = row;
        mover->is_touched[row] = true;
    }
    walker->work += WORK_PER_MOVE + WORK_PER_ROW * (int64_t)(end - first);
}

static bool is_in_move(const struct move *move, int32_t variable)
{
    bool is_in = false;
    for (int i = 0; i < move->count; i++)
        is_in |= move->variables[i] == variable;
    return is_in;
}

static bool is_worse_off(const struct mover *mover, int32_t index)
{
    const struct row *row = &mover->walker->problem->rows[index];
    const int64_t sum = mover->walker->sums[index];
    return row_violation(row, sum + mover->shifts[index]) > row_violation(row, sum);
}

/* A row that the move has only relieved, such as a capacity, may be filled up again too. */
static int32_t crossing_repair(const struct mover *mover, const struct move *move, int32_t row,
                               bool lowers, bool takes_any_row)
{
    for (int32_t i = mover->touched_count; i-- > 0;) {
        const int32_t other = mover->touched[i];
        if (other == row || mover->shifts[other] == 0 ||
            !(takes_any_row || is_worse_off(mover, other)))
            continue;
        const struct crossing *crossing = find_crossing(mover, key_of(row, other));
        const int32_t entry = crossing->rows != 0 ? crossing->entries[row > other] : CHIMERA_NONE;
        if (entry == CHIMERA_NONE || would_lower(mover, entry) != lowers ||
            would_lower(mover, crossing->entries[row < other]) != (mover->shifts[other] > 0))
            continue;
        const int32_t variable = mover->walker->problem->entries[entry].variable;
        if (!is_in_move(move, variable))
            return variable;
    }
    return CHIMERA_NONE;
}

static int32_t find_repair(struct mover *mover, const struct move *move, int32_t index,
                           bool takes_any_row)
{
    const struct problem *problem = mover->walker->problem;
    const struct row *row = &problem->rows[index];
    const bool lowers = mover->shifts[index] > 0;
    if (move->count > 1 && mover->touched_count <= MOST_SEARCHED_ROWS && mover->crossing_mask > 0) {
        const int32_t variable = crossing_repair(mover, move, index, lowers, takes_any_row);
        if (variable != CHIMERA_NONE)
            return variable;
    }
    const int32_t lowering = mover->lowering_counts[index],
                  count = lowers ? lowering : row->count - lowering;
    if (count == 0)
        return CHIMERA_NONE;
    const int32_t *part = mover->order + row->first + (lowers ? 0 : lowering);
    const uint32_t place = random_below(mover->random, (uint32_t)count);
    int32_t variable = problem->entries[part[place]].variable;
    if (is_in_move(move, variable))
        variable = problem->entries[part[place > 0 ? place - 1 : (uint32_t)count - 1]].variable;
    return is_in_move(move, variable) ? CHIMERA_NONE : variable;
}

static double matrix_change(const struct matrix *matrix, const float *fields, const int8_t *spins,
                            const struct move *move)
{
    float single = 0, paired = 0;
    for (int i = 0; i < move->count; i++) {
        const int32_t variable = move->variables[i];
        single -= (float)spins[variable] * fields[variable];
        for (int k = 0; k < i; k++)
            paired += (float)(spins[variable] * spins[move->variables[k]]) *
                      matrix_entry(matrix, variable, move->variables[k]);
    }
    return single + matrix->factor * paired;
}

static void evaluate(struct mover *mover, struct move *move)
{
    struct walker *walker = mover->walker;
    const struct problem *problem = walker->problem;
    move->cost_change = matrix_change(&problem->couplings, walker->fields, walker->spins, move);
    move->violation_change =
        walker->conflict_fields
            ? matrix_change(&problem->conflicts, walker->conflict_fields, walker->spins, move)
            : 0;
    while (mover->touched_count > 0) {
        const int32_t index = mover->touched[--mover->touched_count];
        const struct row *row = &problem->rows[index];
        const int64_t sum = walker->sums[index];
        if (mover->shifts[index] != 0)
            *(row->softness == CHIMERA_HARD ? &move->violation_change : &move->cost_change) +=
                row_cost(row, sum + mover->shifts[index]) - row_cost(row, sum);
        mover->shifts[index] = 0;
        mover->is_touched[index] = false;
    }
    walker->work += (int64_t)move->count * move->count;
}

void mover_propose(struct mover *mover, int32_t variable, struct move *move)
{
    const uint64_t chance = random_bits(mover->random);
    const int longest = chance % EARLY_END_ONE_IN == 0 ? 1 + (int)(chance >> 32 & 1) : LONGEST_MOVE;
    move->count = 0;
    while (variable != CHIMERA_NONE) {
        add_flip(mover, move, variable);
        variable = CHIMERA_NONE;
        int32_t first = CHIMERA_NONE, worse_count = 0;
        for (int32_t i = mover->touched_count; i-- > 0;) {
            const bool is_worse = is_worse_off(mover, mover->touched[i]);
            first = is_worse ? mover->touched[i] : first;
            worse_count += is_worse;
        }
        /* A repair seldom mends more than two rows. */
        if (worse_count > 0 && worse_count <= 2 * (longest - move->count))
            variable = find_repair(mover, move, first, chance >> 63);
    }
    evaluate(mover, move);
}

void mover_make(struct mover *mover, const struct move *move)
{
    const struct problem *problem = mover->walker->problem;
    for (int k = 0; k < move->count; k++) {
        const int32_t variable = move->variables[k];
        walker_flip(mover->walker, variable);
        for (int32_t i = problem->column_start[variable]; i < problem->column_start[variable + 1];
             i++)
            change_sides(mover, problem->columns[i].row, problem->columns[i].entry);
    }
}
