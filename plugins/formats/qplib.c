/* QPLIB's format, for binary variables without constraints. It has one item a line, and the
 * objective is constant + sum of b x + 1/2 sum of v x y over the lines as they are listed. */
#include "common/formats/index_list.h"
#include "common/formats/label_list.h"
#include "common/formats/long_number.h"
#include "common/formats/source_error.h"
#include "common/formats/writing.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"

#include <ctype.h>
#include <string.h>

#define SENSES "minimize maximize minimise maximise"

static const struct dialect dialect = {"qplib", CHIMERA_QUBO, .first_index = 1, .pair_factor = 1};

static bool next_row(struct scanner *scanner)
{
    while (scanner_next_data(scanner))
        if (scanner->row.fields[0].text[0] != '!')
            return true;
    return false;
}

static bool letter_is_one_of(struct field type, size_t position, const char *letters)
{
    return type.length == 3 && type.text[position] &&
           strchr(letters, toupper((unsigned char)type.text[position]));
}

static int detect(const chimera_source *source)
{
    struct scanner scanner = scanner_start(source->path, source->text, source->text_length);
    const struct field *first = &scanner.row.fields[0];
    bool has_name = next_row(&scanner);
    bool has_type = has_name && next_row(&scanner) && letter_is_one_of(*first, 0, "LDCQ");
    return has_type && next_row(&scanner) && field_is_one_of(*first, SENSES) ? 93 : 0;
}

/* Words after an item are a comment. A number there means that the lines are out of step, or that
 * a decimal comma has split the item. */
static bool next_item(struct term_file *file, size_t field_count, const char *what)
{
    struct row *row = &file->scanner.row;
    if (!next_row(&file->scanner))
        return SCANNER_FAIL(&file->scanner, ROW_MAX_FIELDS, &file->error,
                            "the file ends; expected %s", what);
    if (row->field_count > field_count && !field_is_number(row->fields[field_count]))
        row->field_count = field_count;
    return scanner_expect(&file->scanner, field_count, what, &file->error);
}

static bool read_count(struct term_file *file, const char *what, int64_t highest, int64_t *count)
{
    return next_item(file, 1, what) &&
           scanner_integer(&file->scanner, 0, what, 0, highest, count, &file->error);
}

/* A value as it is written, and as the nearest double. */
struct number {
    struct field text;
    double value;
};

static bool read_number(struct term_file *file, const char *what, struct number *number)
{
    if (!next_item(file, 1, what))
        return false;
    number->text = file->scanner.row.fields[0];
    return scanner_real(&file->scanner, 0, &number->value, &file->error);
}

static bool read_constant(struct term_file *file)
{
    struct number constant;
    return read_number(file, "the constant", &constant) &&
           (long_number_add_constant(&file->terms, constant.text, constant.value) ||
            SCANNER_FAIL(&file->scanner, 0, &file->error, CONSTANT_TOO_LONG));
}

static bool read_type(struct term_file *file, bool *is_linear)
{
    const struct field *type = &file->scanner.row.fields[0];
    next_row(&file->scanner); /* the name */
    if (!next_item(file, 1, "the type, such as QBB"))
        return false;
    *is_linear = letter_is_one_of(*type, 0, "L");
    if (!letter_is_one_of(*type, 0, "LDCQ"))
        return SCANNER_FAIL(&file->scanner, 0, &file->error, "expected the type, such as QBB");
    bool is_binary = letter_is_one_of(*type, 1, "B");
    return (is_binary && letter_is_one_of(*type, 2, "NB")) ||
           SCANNER_FAIL(&file->scanner, 0, &file->error,
                        "the type %.3s has %s, so it is no plain QUBO; QBB and QBN are", type->text,
                        is_binary ? "constraints" : "variables that are not binary");
}

static bool read_sense(struct index_list *list)
{
    struct term_file *file = &list->file;
    const struct field *word = &file->scanner.row.fields[0];
    if (!next_item(file, 1, "minimize or maximize"))
        return false;
    list->sense = field_is_one_of(*word, "minimize minimise") ? CHIMERA_MINIMISE : CHIMERA_MAXIMISE;
    return field_is_one_of(*word, SENSES) ||
           SCANNER_FAIL(&file->scanner, 0, &file->error, "expected minimize or maximize");
}

static bool read_quadratic_terms(struct index_list *list)
{
    struct term_file *file = &list->file;
    if (!read_count(file, "the number of quadratic terms", MODEL_MAX_TERMS, &list->line_count))
        return false;
    term_file_reserve(file, (size_t)list->line_count, 0);
    while ((int64_t)file->terms.count < list->line_count) {
        if (!next_item(file, 3, "index, index, weight") || !index_list_read_term(list, 0, true))
            return false;
        index_list_read_plain(list, 0, WEIGHT_REQUIRED);
    }
    term_file_take_in_remainders(file);
    for (size_t i = 0; i < file->terms.count; i++)
        long_number_take(field_of_text(""), 0.5, &file->terms.items[i], &file->remainders);
    return true;
}

/* A line "index value". */
struct exception {
    int32_t variable;
    double weight;
    struct field text;
};

/* They are gathered first, so that no memory is spent on the variables of a broken file. */
struct exceptions {
    struct exception *items;
    int32_t count;
};

static bool read_exception(struct index_list *list, bool is_weight, struct labels *seen,
                           struct exceptions *found)
{
    struct term_file *file = &list->file;
    int64_t index = 0;
    double weight = 0;
    if (!next_item(file, 2, "index, value") ||
        !scanner_integer(&file->scanner, 0, "an index", 1, list->index_count, &index,
                         &file->error) ||
        (is_weight && !scanner_real(&file->scanner, 1, &weight, &file->error)))
        return false;
    if (labels_intern_number(seen, index) < found->count)
        return SCANNER_FAIL(&file->scanner, 0, &file->error, "this index is listed twice");
    *APPEND(found->items, found->count) =
        (struct exception){(int32_t)index - 1, weight, file->scanner.row.fields[1]};
    return true;
}

/* A count, and that many lines. They replace what was found before. */
static bool read_exceptions(struct index_list *list, const char *what, bool are_weights,
                            struct exceptions *found)
{
    struct labels seen = {0};
    int64_t count = 0;
    bool is_read = read_count(&list->file, what, list->index_count, &count);
    for (found->count = 0; is_read && found->count < count;)
        is_read = read_exception(list, are_weights, &seen, found);
    labels_free(&seen);
    return is_read;
}

struct variables {
    struct number usual_weight;
    struct exceptions weights, names;
};

/* The value of infinity and the starting point have no bearing on the objective. */
static bool read_variables(struct index_list *list, struct variables *variables)
{
    struct term_file *file = &list->file;
    int64_t constraint_count = 0;
    return read_number(file, "the default linear coefficient", &variables->usual_weight) &&
           read_exceptions(list, "the number of linear coefficients", true, &variables->weights) &&
           read_constant(file) && next_item(file, 1, "the value of infinity") &&
           next_item(file, 1, "the default start value") &&
           read_exceptions(list, "the number of start values", false, &variables->names) &&
           next_item(file, 1, "the default dual value") &&
           read_exceptions(list, "the number of dual values", false, &variables->names) &&
           read_exceptions(list, "the number of variable names", false, &variables->names) &&
           read_count(file, "the number of constraint names", 0, &constraint_count) &&
           (!next_row(&file->scanner) ||
            SCANNER_FAIL(&file->scanner, 0, &file->error, "the file goes on after the problem"));
}

static bool add_linear_terms(struct index_list *list, const struct variables *variables)
{
    struct term_file *file = &list->file;
    struct number *listed = allocate((size_t)list->index_count, sizeof *listed);
    for (int32_t i = 0; i < variables->weights.count; i++) {
        const struct exception *item = &variables->weights.items[i];
        listed[item->variable] = (struct number){item->text, item->weight};
    }
    bool has_room = true;
    for (int32_t i = 0; has_room && i < list->index_count; i++) {
        const struct number weight = listed[i].text.text ? listed[i] : variables->usual_weight;
        has_room = term_file_append_text(file, (chimera_term){i, CHIMERA_NONE, weight.value},
                                         weight.text, 1);
    }
    free(listed);
    return has_room || SCANNER_FAIL(&file->scanner, 0, &file->error, TOO_LARGE);
}

static bool add_labels(const chimera_source *source, struct index_list *list,
                       const struct exceptions *listed, struct label_list *labels)
{
    struct field *names = allocate((size_t)list->index_count, sizeof *names);
    for (int32_t i = 0; i < listed->count; i++)
        names[listed->items[i].variable] = listed->items[i].text;
    const char *place = source->text;
    bool are_distinct = true;
    for (int32_t i = 0; are_distinct && i < list->index_count; i++) {
        char *name = names[i].text ? field_copy(names[i]) : format_text("%d", i + 1);
        place = names[i].text ? names[i].text : place;
        are_distinct = label_list_add(labels, name) ||
                       SOURCE_FAIL(source, place, &list->file.error, REPEATED_LABEL, name);
    }
    free(names);
    return are_distinct;
}

static chimera_result read_qplib(chimera_host *host, const chimera_source *source)
{
    struct index_list list = index_list_start(host, source, &dialect);
    struct label_list labels = {0};
    struct variables variables = {0};
    bool is_linear = false;
    bool is_read =
        read_type(&list.file, &is_linear) && read_sense(&list) &&
        read_count(&list.file, "the number of variables", MODEL_MAX_SPINS, &list.index_count) &&
        (is_linear || read_quadratic_terms(&list)) && read_variables(&list, &variables) &&
        add_linear_terms(&list, &variables) && add_labels(source, &list, &variables.names, &labels);
    free(variables.weights.items);
    free(variables.names.items);
    chimera_draft draft = term_file_draft(&list.file, CHIMERA_QUBO);
    draft.sense = list.sense;
    return label_list_emit(&labels, &list.file, is_read ? &draft : NULL);
}

static bool is_one_field(const char *label)
{
    for (const char *at = label; *at; at++)
        if ((unsigned char)*at <= ' ' || strchr(",;\"\xC2", *at))
            return false;
    return *label && !strchr("#%/!", *label);
}

static void write_names(chimera_host *host, const chimera_model *model, FILE *stream)
{
    int32_t count = 0;
    bool are_writable = true;
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        count += !label_is_number(model->labels[spin], spin + 1);
        are_writable &= is_one_field(model->labels[spin]);
    }
    if (!are_writable)
        writing_warn_of_positions(host, "qplib", 1);
    fprintf(stream, "%d # variable names\n", are_writable ? count : 0);
    for (int32_t spin = 0; are_writable && spin < model->spin_count; spin++)
        if (!label_is_number(model->labels[spin], spin + 1))
            fprintf(stream, "%d %s\n", spin + 1, model->labels[spin]);
}

static chimera_result write_qplib(chimera_host *host, const chimera_model *model, FILE *stream)
{
    struct written_terms terms;
    if (written_terms_of(host, model, CHIMERA_QUBO, "qplib", &terms) != CHIMERA_OK)
        return CHIMERA_FAILED;
    fprintf(stream, "QUBO\nQBB\n%s\n%d # variables\n%d # quadratic terms\n",
            model->sense == CHIMERA_MINIMISE ? "minimize" : "maximize", model->spin_count,
            model->edge_count);
    for (size_t i = (size_t)model->spin_count; i < terms.count; i++)
        fprintf(stream, "%d %d %s\n", terms.items[i].v + 1, terms.items[i].u + 1,
                written_weight(&terms, i, 2, false).text);
    fprintf(stream, "0 # default linear coefficient\n%d # linear coefficients\n",
            model->spin_count);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        fprintf(stream, "%d %s\n", spin + 1, written_weight(&terms, (size_t)spin, 1, false).text);
    fprintf(stream,
            "%s # constant\n1.79769313486232E+308 # infinity\n0 # default start value\n"
            "0 # start values\n0 # default dual value\n0 # dual values\n",
            written_constant(&terms).text);
    write_names(host, model, stream);
    fputs("0 # constraint names\n", stream);
    written_terms_free(&terms);
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {
    BUNDLED(FORMAT, "qplib"), .summary = "QPLIB's files, with binary variables and no constraints",
    .results_revision = 2,    .extensions = "qplib",
    .detect = detect,         .read = read_qplib,
    .write = write_qplib};
