#include "common/formats/square_matrix.h"

#include "common/formats/long_number.h"
#include "lib/model/pair_sort.h"

bool square_matrix_add(struct term_file *file, int32_t row, int32_t column, double value,
                       chimera_problem problem)
{
    if (value == 0 || (row == column && problem == CHIMERA_MAXCUT))
        return true;
    return term_file_append(file,
                            (chimera_term){row, row == column ? CHIMERA_NONE : column, value});
}

bool square_matrix_add_text(struct term_file *file, chimera_term entry, struct field text,
                            double factor, chimera_problem problem)
{
    chimera_term term = {entry.u, entry.u == entry.v ? CHIMERA_NONE : entry.v, entry.weight};
    if (entry.u != entry.v || problem != CHIMERA_MAXCUT)
        long_number_take(text, factor, &term, &file->remainders);
    return square_matrix_add(file, entry.u, entry.v, term.weight, problem);
}

/* Adds up the terms of one pair, above and below the diagonal. A long number comes in parts, and
 * so may an entry of a sparse matrix. False if the two sums are not the same edge. */
static bool sum_sides(const chimera_term *terms, size_t count, struct long_decimal sides[2])
{
    for (size_t i = 0; i < count; i++) {
        struct long_decimal *side = &sides[terms[i].u > terms[i].v];
        *side = long_decimal_sum(*side, long_decimal_of(terms[i].weight));
    }
    return sides[0].mantissa == 0 || sides[1].mantissa == 0 ||
           long_decimal_is_equal(sides[0], sides[1]);
}

static bool merge_triangles(struct term_file *file, int32_t size)
{
    struct terms *terms = &file->terms;
    for (size_t i = 0; i < file->remainders.count; i++)
        if (!term_file_append(file, file->remainders.items[i]))
            return SCANNER_FAIL(&file->scanner, 0, &file->error, TOO_LARGE);
    file->remainders.count = 0;
    pair_sort(terms->items, terms->count, size);
    chimera_term *kept = terms->items;
    for (size_t start = 0, end = 0; start < terms->count; start = end) {
        const chimera_term *pair = terms->items + start, first = *pair;
        while (end < terms->count && pair_key(terms->items[end]) == pair_key(first))
            end++;
        struct long_decimal sides[2] = {0};
        bool is_plain = end - start == 1 || (end - start == 2 && pair[1].u != first.u &&
                                             pair[1].weight == first.weight);
        if (!is_plain && !sum_sides(pair, end - start, sides))
            return FAIL(&file->error,
                        "%s:1:1: row %d and column %d, counted from 1, hold %s, and the other way "
                        "round %s; the matrix of a graph must be symmetric or triangular",
                        file->scanner.path, lower_end(first) + 1, higher_end(first) + 1,
                        long_number_text(sides[0], false).text,
                        long_number_text(sides[1], false).text);
        const bool keeps_lower = is_plain ? first.u > first.v : sides[0].mantissa == 0;
        for (; pair < terms->items + end; pair++)
            if ((pair->u > pair->v) == keeps_lower)
                *kept++ = (chimera_term){lower_end(first), higher_end(first), pair->weight};
    }
    terms->count = terms->count > 0 ? (size_t)(kept - terms->items) : 0;
    return true;
}

bool square_matrix_finish(struct term_file *file, int32_t size, chimera_problem problem)
{
    for (size_t i = 0; problem == CHIMERA_ISING && !file->problem && i < file->terms.count; i++) {
        if (file->terms.items[i].v == CHIMERA_NONE) {
            file->host->log(file->host, CHIMERA_LOG_WARNING,
                            "%s: the diagonal is read as the fields h, and not as a constant",
                            file->scanner.path);
            break;
        }
    }
    return problem != CHIMERA_MAXCUT || merge_triangles(file, size);
}
