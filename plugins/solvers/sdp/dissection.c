#include "dissection.h"

#include "common/search/heap.h"
#include "lib/base/order.h"

/* Up to this size, one dense front is as fast as several. */
enum { SMALL_FRONT = 96 };

struct dissector {
    const struct sparse *matrix;
    struct dissection result;
    int32_t placed_count;
    bool *is_taken;     /* by row: it is in a front */
    int32_t *crossings; /* by row: its entries across the present cut that no taken row covers */
};

static bool crosses(const struct dissector *dissector, int32_t row, int32_t column,
                    const int32_t cut[3])
{
    return column >= cut[0] && column < cut[2] && (row < cut[1]) != (column < cut[1]) &&
           !dissector->is_taken[column];
}

/* Takes rows, greedily, until no entry joins the two halves of cut[0] to cut[2]. */
static int32_t take_separator(struct dissector *dissector, const int32_t cut[3], int32_t *taken)
{
    const struct sparse *matrix = dissector->matrix;
    int32_t *crossings = dissector->crossings, count = 0;
    struct heap heap = {0};
    for (int32_t row = cut[0]; row < cut[2]; row++) {
        crossings[row] = 0;
        for (int32_t i = matrix->row_start[row];
             i < matrix->row_start[row + 1] && !dissector->is_taken[row]; i++)
            crossings[row] += crosses(dissector, row, matrix->columns[i], cut);
        if (crossings[row] > 0)
            heap_push(&heap, -crossings[row], row);
    }
    while (heap.count > 0) {
        struct heap_entry top = heap_pop(&heap);
        int32_t row = top.item;
        if (-top.key > crossings[row]) {
            if (crossings[row] > 0)
                heap_push(&heap, -crossings[row], row);
            continue;
        }
        dissector->is_taken[taken[count++] = row] = true;
        for (int32_t i = matrix->row_start[row]; i < matrix->row_start[row + 1]; i++)
            crossings[matrix->columns[i]] -= crosses(dissector, row, matrix->columns[i], cut);
    }
    free(heap.entries);
    return count;
}

static void dissect(struct dissector *dissector, int32_t first, int32_t end)
{
    struct dissection *result = &dissector->result;
    int32_t *pivots = allocate((size_t)(end - first), sizeof *pivots), count = 0;
    for (int32_t row = first; row < end; row++)
        if (!dissector->is_taken[row])
            pivots[count++] = row;
    int32_t child_count = count > SMALL_FRONT ? 2 : 0;
    if (child_count > 0) {
        const int32_t cut[3] = {first, first + (end - first) / 2, end};
        count = take_separator(dissector, cut, pivots);
        dissect(dissector, cut[0], cut[1]);
        dissect(dissector, cut[1], cut[2]);
    }
    *APPEND(result->fronts, result->front_count) =
        (struct front){dissector->placed_count, count, .child_count = child_count};
    for (int32_t i = 0; i < count; i++) {
        result->positions[pivots[i]] = dissector->placed_count;
        result->order[dissector->placed_count++] = pivots[i];
    }
    free(pivots);
}

struct border_search {
    int32_t *found, count;
    const struct front **finders; /* by position: the last front that has it in its border */
};

static void note_position(struct border_search *search, const struct front *front, int32_t position)
{
    if (position >= front->first + front->pivot_count && search->finders[position] != front) {
        search->finders[position] = front;
        search->found[search->count++] = position;
    }
}

static void count_cost(struct dissection *dissection, const struct front *front)
{
    double pivots = front->pivot_count, border = front->border_count;
    dissection->entry_count += pivots * ((pivots + 1) / 2 + border);
    dissection->operation_count += pivots * (pivots * pivots / 3 + border * (pivots + border));
    if (pivots + border > dissection->widest_front)
        dissection->widest_front = front->pivot_count + front->border_count;
}

static void find_borders(struct dissection *dissection, const struct sparse *matrix)
{
    struct border_search search = {allocate((size_t)matrix->size, sizeof(int32_t)), 0,
                                   allocate((size_t)matrix->size, sizeof(struct front *))};
    size_t *orphans = allocate(dissection->front_count, sizeof *orphans), orphan_count = 0;
    for (size_t index = 0; index < dissection->front_count; index++) {
        struct front *front = &dissection->fronts[index];
        search.count = 0;
        for (int32_t pivot = 0; pivot < front->pivot_count; pivot++) {
            int32_t row = dissection->order[front->first + pivot];
            for (int32_t i = matrix->row_start[row]; i < matrix->row_start[row + 1]; i++)
                note_position(&search, front, dissection->positions[matrix->columns[i]]);
        }
        for (int32_t left = front->child_count; left > 0; left--) {
            const struct front *child = &dissection->fronts[orphans[--orphan_count]];
            for (int32_t i = 0; i < child->border_count; i++)
                note_position(&search, front, child->border[i]);
        }
        qsort(search.found, (size_t)search.count, sizeof *search.found, compare_int32);
        front->border = duplicate(search.found, (size_t)search.count, sizeof *search.found);
        front->border_count = search.count;
        count_cost(dissection, front);
        orphans[orphan_count++] = index;
    }
    free(orphans);
    free(search.found);
    free((void *)search.finders);
}

struct dissection dissection_of(const struct sparse *matrix)
{
    size_t size = (size_t)matrix->size;
    struct dissector dissector = {
        matrix,
        {allocate(size, sizeof(int32_t)), allocate(size, sizeof(int32_t))},
        .is_taken = allocate(size, sizeof(bool)),
        .crossings = allocate(size, sizeof(int32_t))};
    dissect(&dissector, 0, matrix->size);
    find_borders(&dissector.result, matrix);
    free(dissector.is_taken);
    free(dissector.crossings);
    return dissector.result;
}

void dissection_free(struct dissection *dissection)
{
    for (size_t i = 0; i < dissection->front_count; i++)
        free(dissection->fronts[i].border);
    free(dissection->fronts);
    free(dissection->order);
    free(dissection->positions);
}
