#include "common/formats/sized_list.h"

#include "common/formats/index_writer.h"
#include "lib/text/files.h"

#define SIZES_SHAPE "the numbers of variables and of lines"

static bool has_extension(const chimera_source *source, const char *extensions)
{
    return field_is_one_of(path_extension(source->path), extensions);
}

static chimera_problem problem_by_extension(const chimera_source *source)
{
    static const char *const extensions[] = {
        [CHIMERA_ISING] = "qh", [CHIMERA_QUBO] = "sparse bq", [CHIMERA_MAXCUT] = "mc rudy"};
    for (chimera_problem problem = CHIMERA_ISING; problem <= CHIMERA_MAXCUT; problem++)
        if (has_extension(source, extensions[problem]))
            return problem;
    return CHIMERA_PROBLEM_UNSTATED;
}

int sized_list_detect(const chimera_source *source, const struct dialect *dialect)
{
    enum { IF_STATED = 60 };
    struct term_file file = term_file_start(NULL, source);
    if (!comments_read_past_titles(&file) || file.scanner.row.field_count != 2 ||
        (scanner_next_data(&file.scanner) && file.scanner.row.field_count != 3))
        return 0;
    chimera_problem stated = source->problem ? source->problem : problem_by_extension(source);
    if (stated)
        return stated == dialect->problem ? IF_STATED : 0;
    return dialect->problem == CHIMERA_MAXCUT ? CHIMERA_SURE_DETECTION : 0;
}

static bool has_pair(const struct terms *terms)
{
    for (size_t i = 0; i < terms->count; i++)
        if (terms->items[i].v != CHIMERA_NONE)
            return true;
    return false;
}

static bool has_index_zero(const struct row *row)
{
    return row->field_count == 3 && row_column_named(row, "0") < 2;
}

/* NULL if the file may pass for one of Gset's. The scanner is where the reading has ended. */
static const char *sign_of_other_kind(const struct index_list *list)
{
    const struct term_file *file = &list->file;
    if (has_extension(file->source, "sg"))
        return "its extension means a spin glass";
    if (has_extension(file->source, "ising qubo"))
        return "its extension names another kind";
    if (term_file_has_loop(file))
        return "it has lines 'i i weight'";
    if (has_index_zero(&file->scanner.row))
        return "it has the index 0";
    if (comments_mention(&list->header, "ising spin spins qubo bqp ubqp hamiltonian") &&
        !comments_mention(&list->header, "maxcut cut"))
        return "its first lines name another kind";
    return list->sense == CHIMERA_MINIMISE || file->settings.sense == CHIMERA_MINIMISE
               ? "it is to be minimised"
               : NULL;
}

static void check_graph(struct index_list *list)
{
    const char *sign = sign_of_other_kind(list);
    if (sign)
        term_file_refuse(&list->file, &list->header,
                         "the file does not say what problem it holds, and may be no graph, since "
                         "%s; give --problem ising, --problem qubo or --problem maxcut. An Ising "
                         "problem minimises the sum of J s s and h s; add --sense max if your "
                         "energy has a minus sign in front",
                         sign);
}

/* Three collections share this layout. */
static void check_qubo(struct index_list *list)
{
    struct term_file *file = &list->file;
    const chimera_source *source = file->source;
    bool has_sense = source->sense || file->settings.sense || source->pairs == CHIMERA_PAIRS_ONCE;
    if (!has_sense || (!source->pairs && has_pair(&file->terms)))
        term_file_refuse(file, &list->header,
                         "the file does not say how often a line 'i j weight' counts, nor its "
                         "sense; give --pairs twice --sense min for Biq Mac's files, --pairs twice "
                         "--sense max for MQLib's, or --pairs once --sense min for those of SMS");
}

/* Ising problems come with indices from 0 or from 1. Since the labels are the indices as written,
 * the only mistake is to have both 0 and n. */
static bool check_first_index(struct index_list *list)
{
    const struct labels *labels = &list->file.labels;
    int ends = 0;
    for (int32_t i = 0; i < labels->count; i++)
        ends +=
            (labels->entries[i].number == 0) + (labels->entries[i].number + 1 == list->index_count);
    return ends < 2 || SCANNER_FAIL(&list->header, 0, &list->file.error,
                                    "the header announces %d variables, but the indices run from 0 "
                                    "to %d",
                                    (int)list->index_count - 1, (int)list->index_count - 1);
}

static bool read_lines(struct index_list *list)
{
    struct term_file *file = &list->file;
    const bool has_either_base = list->dialect->has_gaps;
    comments_read_past_titles(file);
    if (!scanner_expect(&file->scanner, 2, SIZES_SHAPE, &file->error) ||
        !index_list_read_counts(list, 0, 1))
        return false;
    list->index_count += has_either_base;
    return index_list_read_terms(list, true) && index_list_read_end(list) &&
           (!has_either_base || check_first_index(list));
}

static void check_look_alikes(struct index_list *list, bool is_read)
{
    struct term_file *file = &list->file;
    const chimera_source *source = file->source;
    struct scanner rest = list->header;
    if (rest.row.field_count != 2)
        return;
    if (!scanner_next_data(&rest) && !field_is_one_of(list->header.row.fields[0], "0"))
        term_file_refuse(file, &list->header,
                         "this line may be " SIZES_SHAPE ", or an edge; give --format %s or "
                         "--format coo",
                         list->dialect->name);
    else if (!source->problem)
        check_graph(list);
    else if (is_read && source->problem == CHIMERA_QUBO)
        check_qubo(list);
}

chimera_result sized_list_read(chimera_host *host, const chimera_source *source,
                               const struct dialect *dialect)
{
    struct index_list list = index_list_start(host, source, dialect);
    const bool is_qubo = dialect->problem == CHIMERA_QUBO;
    if (is_qubo && !source->format_name && !source->pairs && has_extension(source, "bq")) {
        list.pair_factor = 1;
        list.file.variant |= WITH_PAIRS_ONCE;
    }
    bool is_read = read_lines(&list);
    if (!source->format_name && problem_by_extension(source) != dialect->problem)
        check_look_alikes(&list, is_read);
    if (!is_read && !dialect->has_gaps && has_index_zero(&list.file.scanner.row))
        error_format(&list.file.error, "%s; --format coo-header takes indices from 0",
                     list.file.error.message);
    return index_list_emit(&list, is_read);
}

static void write_sizes(FILE *stream, struct index_counts counts)
{
    fprintf(stream, "%d %zu\n", counts.indices, counts.linear_lines + counts.pair_lines);
}

chimera_result sized_list_write(chimera_host *host, const chimera_model *model, FILE *stream,
                                const struct dialect *dialect)
{
    return index_list_write(host, model, stream, dialect, (struct index_style){write_sizes});
}
