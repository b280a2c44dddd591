#include "common/index_list.h"

#include "lib/files.h"
#include "lib/memory.h"
#include "lib/model.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_TITLE_ROWS = 20 };

struct index_list index_list_start(chimera_host *host, const chimera_source *source,
                                   const struct dialect *dialect)
{
    return (struct index_list){term_file_start(host, source), dialect,
                               source->sense ? source->sense : dialect->sense};
}

bool index_list_read_counts(struct index_list *list, size_t index_field, size_t line_field)
{
    struct term_file *file = &list->file;
    list->header = file->scanner;
    return scanner_integer(&file->scanner, index_field, "the number of variables", 0,
                           MODEL_MAX_SPINS, &list->index_count, &file->error) &&
           scanner_integer(&file->scanner, line_field, "the number of lines", 0, MODEL_MAX_TERMS,
                           &list->line_count, &file->error);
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
    if (!scanner_expect(&file->scanner, first_field + 2 + has_weight,
                        has_weight ? "index, index, weight" : "index, index", &file->error) ||
        !read_variable(list, first_field, &first) ||
        !read_variable(list, first_field + 1, &second) ||
        !term_file_add(file, first, second, has_weight ? first_field + 2 : NO_WEIGHT_FIELD,
                       list->dialect->problem))
        return false;
    if (first != second)
        file->terms.items[file->terms.count - 1].weight *= list->dialect->pair_factor;
    return true;
}

bool index_list_check_count(struct index_list *list, size_t lines)
{
    return (int64_t)lines == list->line_count ||
           SCANNER_FAIL(&list->header, 0, &list->file.error,
                        "the header announces %" PRId64 " lines, but there are %zu",
                        list->line_count, lines);
}

bool index_list_read_terms(struct index_list *list, bool has_weight)
{
    struct term_file *file = &list->file;
    while ((int64_t)file->terms.count < list->line_count && scanner_next_data(&file->scanner))
        if (!index_list_read_term(list, 0, has_weight))
            return false;
    return index_list_check_count(list, file->terms.count);
}

bool index_list_read_end(struct index_list *list)
{
    return !scanner_next_data(&list->file.scanner) ||
           SCANNER_FAIL(&list->file.scanner, 0, &list->file.error,
                        "there are more lines than the header announces");
}

static int64_t pair_key(const chimera_term *term)
{
    return term->u < term->v ? (int64_t)term->u << 32 | term->v : (int64_t)term->v << 32 | term->u;
}

static int compare_pairs(const void *first, const void *second)
{
    const chimera_term *left = first, *right = second;
    if (pair_key(left) == pair_key(right))
        return left->u - right->u;
    return pair_key(left) > pair_key(right) ? 1 : -1;
}

bool index_list_drop_mirrored(struct index_list *list)
{
    struct terms *terms = &list->file.terms;
    if (terms->count == 0)
        return true;
    qsort(terms->items, terms->count, sizeof *terms->items, compare_pairs);
    size_t last = 0;
    chimera_term previous = terms->items[0];
    for (size_t i = 1; i < terms->count; i++) {
        const chimera_term term = terms->items[i];
        if (pair_key(&term) != pair_key(&previous))
            terms->items[++last] = term;
        else if (term.u == previous.u || term.weight != previous.weight)
            return SCANNER_FAIL(
                &list->header, 0, &list->file.error, "the edge (%d, %d) is listed %s",
                term.u + list->dialect->first_index, term.v + list->dialect->first_index,
                term.u == previous.u ? "twice in the same direction"
                                     : "with two different weights");
        previous = term;
    }
    terms->count = last + 1;
    return true;
}

chimera_result index_list_emit(struct index_list *list, bool is_read)
{
    struct term_file *file = &list->file;
    if (!is_read)
        return term_file_finish(file, NULL);
    for (int64_t i = 0; !list->dialect->has_gaps && i < list->index_count; i++)
        labels_intern_number(&file->labels, list->dialect->first_index + i);
    chimera_draft draft = term_file_draft(file, list->dialect->problem);
    draft.sense = list->sense;
    return term_file_finish(file, &draft);
}

bool skip_to_numbers(struct scanner *scanner)
{
    for (int rows = 0; rows < MOST_TITLE_ROWS && scanner_next_data(scanner); rows++)
        if (!row_may_be_title(&scanner->row))
            return true;
    return false;
}

bool skip_c_comments(struct scanner *scanner)
{
    while (scanner_next_data(scanner))
        if (scanner->row.fields[0].text[0] != 'c' && scanner->row.fields[0].text[0] != 'C')
            return true;
    return false;
}

bool find_problem_line(struct scanner *scanner, const char *kinds)
{
    const struct row *row = &scanner->row;
    return skip_c_comments(scanner) && row->field_count >= 2 &&
           field_is_one_of(row->fields[0], "p") && field_is_one_of(row->fields[1], kinds);
}

static chimera_problem problem_by_extension(const char *path)
{
    static const char *const extensions[] = {
        [CHIMERA_ISING] = "qh", [CHIMERA_QUBO] = "sparse", [CHIMERA_MAXCUT] = "mc rudy"};
    for (chimera_problem problem = CHIMERA_ISING; problem <= CHIMERA_MAXCUT; problem++)
        if (field_is_one_of(path_extension(path), extensions[problem]))
            return problem;
    return CHIMERA_PROBLEM_UNSTATED;
}

/* An index 0 suggests qubist, and otherwise a line "i i weight" suggests biqmac. */
static bool shows_sign_of(struct scanner *scanner, chimera_problem problem)
{
    do {
        int64_t first = 1, second = 2;
        if (scanner->row.field_count == 3 && field_to_integer(scanner->row.fields[0], &first) &&
            field_to_integer(scanner->row.fields[1], &second) &&
            (problem == CHIMERA_ISING ? first == 0 || second == 0 : first == second))
            return true;
    } while (scanner_next_data(scanner));
    return false;
}

int sized_list_detect(const chimera_source *source, const struct dialect *dialect)
{
    static const int guesses[] = {[CHIMERA_ISING] = 40, [CHIMERA_QUBO] = 35, [CHIMERA_MAXCUT] = 30};
    struct scanner scanner = scanner_start(source->path, source->text, source->text_length);
    if (!skip_to_numbers(&scanner) || scanner.row.field_count != 2 ||
        (scanner_next_data(&scanner) && scanner.row.field_count != 3))
        return 0;
    chimera_problem stated = source->problem ? source->problem : problem_by_extension(source->path);
    if (stated)
        return stated == dialect->problem ? 60 : 0;
    bool is_plausible =
        dialect->problem == CHIMERA_MAXCUT || shows_sign_of(&scanner, dialect->problem);
    return is_plausible ? guesses[dialect->problem] : 0;
}

chimera_result sized_list_read(chimera_host *host, const chimera_source *source,
                               const struct dialect *dialect)
{
    struct index_list list = index_list_start(host, source, dialect);
    skip_to_numbers(&list.file.scanner);
    bool is_read = scanner_expect(&list.file.scanner, 2, "the numbers of variables and of lines",
                                  &list.file.error) &&
                   index_list_read_counts(&list, 0, 1) && index_list_read_terms(&list, true) &&
                   index_list_read_end(&list);
    return index_list_emit(&list, is_read);
}
