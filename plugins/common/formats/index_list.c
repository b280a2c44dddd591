#include "common/formats/index_list.h"

#include "common/formats/long_number.h"
#include "common/formats/pairs.h"
#include "lib/model/pair_sort.h"

#include <inttypes.h>

struct index_list index_list_start(chimera_host *host, const chimera_source *source,
                                   const struct dialect *dialect)
{
    struct index_list list = {term_file_start(host, source), dialect,
                              source->sense ? source->sense : dialect->sense, dialect->pair_factor};
    if (dialect->takes_pairs && source->pairs)
        list.pair_factor = source->pairs == CHIMERA_PAIRS_TWICE ? 2 : 1;
    list.file.has_scaling = dialect->has_scaling;
    return list;
}

bool index_list_read_counts(struct index_list *list, size_t index_field, size_t line_field)
{
    struct term_file *file = &list->file;
    list->header = file->scanner;
    if (!scanner_integer(&file->scanner, index_field, "the number of variables", 0, MODEL_MAX_SPINS,
                         &list->index_count, &file->error))
        return false;
    list->line_count = 0;
    for (int64_t lines = 0; line_field < file->scanner.row.field_count; list->line_count += lines)
        if (!scanner_integer(&file->scanner, line_field++, "the number of lines", 0,
                             MODEL_MAX_TERMS - list->line_count, &lines, &file->error))
            return false;
    term_file_reserve(file, (size_t)list->line_count, (size_t)list->index_count + 1);
    return true;
}

static bool read_variable(struct index_list *list, size_t field, int32_t *variable)
{
    struct term_file *file = &list->file;
    const struct dialect *dialect = list->dialect;
    int64_t index = 0;
    if (!scanner_integer(&file->scanner, field, "an index", dialect->first_index,
                         dialect->first_index + list->index_count - 1, &index, &file->error))
        return false;
    *variable = dialect->has_gaps ? labels_intern_number(&file->labels, index)
                                  : (int32_t)index - dialect->first_index;
    return true;
}

bool index_list_read_term(struct index_list *list, size_t first_field, bool has_weight)
{
    struct term_file *file = &list->file;
    int32_t first = 0, second = 0;
    size_t remainder = file->remainders.count;
    if (!scanner_expect(&file->scanner, first_field + 2 + has_weight,
                        has_weight ? "index, index, weight" : "index, index", &file->error) ||
        !read_variable(list, first_field, &first) ||
        !read_variable(list, first_field + 1, &second) ||
        !term_file_add(file, first, second, has_weight ? first_field + 2 : NO_WEIGHT_FIELD,
                       list->dialect->problem))
        return false;
    const double factor = first != second ? list->pair_factor : 1;
    file->terms.items[file->terms.count - 1].weight *= factor;
    for (; remainder < file->remainders.count; remainder++)
        file->remainders.items[remainder].weight *= factor;
    return true;
}

bool index_list_check_count(struct index_list *list, size_t lines)
{
    return (int64_t)lines == list->line_count ||
           SCANNER_FAIL(&list->header, 0, &list->file.error,
                        "the header announces %" PRId64 " lines, but there are %zu",
                        list->line_count, lines);
}

void index_list_read_plain(struct index_list *list, char letter, enum weight_rule weights)
{
    const struct dialect *dialect = list->dialect;
    plain_lines_read(&list->file,
                     &(struct plain_rules){dialect->problem, (uint64_t)dialect->first_index,
                                           (uint64_t)list->index_count, dialect->has_gaps,
                                           list->pair_factor, letter, weights});
}

bool index_list_read_terms(struct index_list *list, bool has_weight)
{
    struct term_file *file = &list->file;
    while ((int64_t)file->terms.count < list->line_count && comments_read_to_data(file)) {
        if (!index_list_read_term(list, 0, has_weight))
            return false;
        index_list_read_plain(list, 0, has_weight ? WEIGHT_REQUIRED : WEIGHT_ABSENT);
    }
    return index_list_check_count(list, file->terms.count);
}

bool index_list_read_end(struct index_list *list)
{
    return !comments_read_to_data(&list->file) ||
           SCANNER_FAIL(&list->file.scanner, 0, &list->file.error,
                        "there are more lines than the header announces");
}

static bool fail_on_edge(struct index_list *list, int32_t first, int32_t second, const char *how)
{
    return SCANNER_FAIL(&list->header, 0, &list->file.error, "the edge (%d, %d) is listed %s",
                        first + list->dialect->first_index, second + list->dialect->first_index,
                        how);
}

bool index_list_drop_mirrored(struct index_list *list)
{
    const struct terms *terms = &list->file.terms;
    pair_sort(terms->items, terms->count, (int32_t)list->index_count);
    list->edge_count = 0;
    for (size_t i = 0, first = 0; i < terms->count; i++) {
        const chimera_term term = terms->items[i];
        first = pair_key(term) == pair_key(terms->items[first]) ? first : i;
        list->edge_count += first == i;
        if (first < i && (first + 1 < i || term.u == terms->items[first].u))
            return fail_on_edge(list, term.u, term.v, "twice in the same direction");
    }
    const struct pair_conflict conflict = pairs_merge(&list->file, (int32_t)list->index_count);
    return !conflict.exists ||
           fail_on_edge(list, conflict.lower, conflict.higher, "with two different weights");
}

chimera_result index_list_emit(struct index_list *list, bool is_read)
{
    struct term_file *file = &list->file;
    if (!is_read || (list->dialect->takes_pairs &&
                     !pairs_settle(file, (int32_t)list->index_count, list->dialect->problem)))
        return term_file_finish(file, NULL);
    for (int64_t i = 0; !list->dialect->has_gaps && i < list->index_count; i++)
        labels_intern_number(&file->labels, list->dialect->first_index + i);
    chimera_draft draft = term_file_draft(file, list->dialect->problem);
    draft.sense = draft.sense ? draft.sense : list->sense;
    return term_file_finish(file, &draft);
}

bool find_problem_line(struct term_file *file, const char *kinds)
{
    const struct row *row = &file->scanner.row;
    file->has_c_comments = true;
    return comments_read_to_data(file) && row->field_count >= 2 &&
           field_is_one_of(row->fields[0], "p") && field_is_one_of(row->fields[1], kinds);
}
