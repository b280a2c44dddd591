/* A Python dict of terms, such as {(0, 1): -2, (0, 0): 1}, whole or with an item on each line.
 * A key with three or more labels is a product. */
#include "common/formats/comments.h"
#include "common/formats/long_number.h"
#include "common/formats/pairs.h"
#include "common/formats/python_text.h"
#include "common/formats/source_error.h"
#include "common/formats/writing.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/base/order.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#define ITEM_SHAPE "an item such as (0, 1): -2"

enum { LEAST_PRODUCT_DEGREE = 3, LONGEST_COORDINATE = 31 };

/* A set of the shapes of tuples: their length, and whether they hold tuples themselves. */
typedef uint64_t shape_set;

struct item {
    char **labels;
    size_t label_count;
    shape_set label_shapes; /* of the labels that are tuples */
    bool is_set;            /* its key is a frozenset, and so no coordinate */
    double value;
    struct field text; /* of the value */
};

static void item_clear(struct item *item)
{
    for (size_t i = 0; i < item->label_count; i++)
        free(item->labels[i]);
    free(item->labels);
    *item = (struct item){0};
}

static shape_set shape_of(size_t length, bool is_nested)
{
    return (shape_set)1 << (2 * (length <= LONGEST_COORDINATE ? length : 0) + is_nested);
}

static bool take_label(struct python *python, struct item *item)
{
    struct python members = *python;
    char *label = python_label(python);
    if (!label)
        return false;
    *APPEND(item->labels, item->label_count) = label;
    if (!python_take(&members, '('))
        return true;
    size_t length = 0;
    bool is_nested = false;
    for (; members.at < python->at && python_peek(&members) != ')'; length++) {
        is_nested |= python_peek(&members) == '(';
        python_skip_value(&members);
        if (!python_take(&members, ',') && python_peek(&members) != ')')
            break;
    }
    item->label_shapes |= shape_of(length, is_nested);
    return true;
}

/* Up to the closing character. */
static bool take_labels(struct python *python, char closing, struct item *item)
{
    while (python_peek(python) != closing) {
        if (!take_label(python, item))
            return false;
        if (!python_take(python, ','))
            break;
    }
    return python_take(python, closing);
}

#define SET_OPENING "frozenset("

static bool is_at_set(struct python *python)
{
    return python_peek(python) == *SET_OPENING &&
           (size_t)(python->end - python->at) >= strlen(SET_OPENING) &&
           memcmp(python->at, SET_OPENING, strlen(SET_OPENING)) == 0;
}

/* Or a frozenset, as in dimod's polynomials. */
static bool take_tuple(struct python *python, struct item *item)
{
    item->is_set = is_at_set(python);
    if (!item->is_set)
        return python_take(python, '(') && take_labels(python, ')', item);
    python->at += strlen(SET_OPENING);
    return (!python_take(python, '{') || take_labels(python, '}', item)) &&
           python_take(python, ')');
}

/* JSON and CSV have the tuple in quotes. */
static bool take_key(struct python *python, struct item *item)
{
    struct field text;
    if (!python_string(python, &text))
        return take_tuple(python, item);
    struct python within = {text.text, text.text + text.length};
    return take_tuple(&within, item) && !python_peek(&within);
}

static bool take_value(struct python *python, struct item *item)
{
    if (!python_take(python, ':') && !python_take(python, ',') && !python_take(python, ';'))
        python_take(python, '=');
    return python_string(python, &item->text)
               ? field_to_real(item->text, '.', &item->value)
               : python_number_with_text(python, &item->text, &item->value);
}

/* KEY: VALUE, or (KEY, VALUE) as items() gives it. The keys of linear terms may be bare labels. */
static bool take_item(struct python *python, bool has_bare_keys, struct item *item)
{
    const struct python start = *python;
    if (has_bare_keys)
        return take_label(python, item) && take_value(python, item);
    if (take_key(python, item) && take_value(python, item))
        return true;
    item_clear(item);
    *python = start;
    return python_take(python, '(') && take_key(python, item) && take_value(python, item) &&
           python_take(python, ')');
}

static bool is_at_item(struct python python, bool has_bare_keys)
{
    struct item item = {0};
    bool is_item = take_item(&python, has_bare_keys, &item);
    item_clear(&item);
    return is_item;
}

/* Whatever its value, so that the user learns what is wrong with that. */
static bool is_at_key(struct python python)
{
    struct item item = {0};
    bool is_key = take_key(&python, &item) && python_take(&python, ':');
    item_clear(&item);
    return is_key;
}

/* Not so in "(0, 0) 1 2.5", which is a term between a tuple and a number. */
static bool is_only_items(struct python line)
{
    struct item item = {0};
    bool is_item = take_item(&line, false, &item);
    item_clear(&item);
    python_take(&line, ',');
    python_take(&line, ';');
    return is_item && (!python_peek(&line) || is_at_item(line, false));
}

/* Passes titles and comments. */
static bool find_start(struct term_file *file, struct python *python, char *opening)
{
    const struct row *row = &file->scanner.row;
    while (scanner_next(&file->scanner)) {
        if (row->field_count == 0) {
            if (file->host && !comment_read_with_vartype(file))
                return false;
            continue;
        }
        *opening = 0;
        *python = (struct python){row->start, file->scanner.end};
        if (is_only_items((struct python){row->start, row->end}))
            return true;
        for (const char *bracket = "{["; *bracket; bracket++)
            if (python_find_opening(python, *opening = *bracket))
                return true;
        /* It is detected all the same, so that the user learns what is wrong with the line. */
        bool may_be_item = *row->fields[0].text == '(' ||
                           (row->field_count <= ROW_MAX_FIELDS && row->field_count > 2 &&
                            field_is_number(row->fields[row->field_count - 1]));
        bool heads_matrix = may_be_item && row_starts_empty(row);
        if (heads_matrix || (may_be_item && file->host) || !term_file_pass_title(file))
            break;
    }
    return SCANNER_FAIL(&file->scanner, 0, &file->error, "expected a dict, or " ITEM_SHAPE);
}

/* Of dimod's two dicts, the first has the linear terms. */
static bool is_followed_by_dict(struct python python)
{
    python_take(&python, '{');
    do
        python_skip_value(&python);
    while (python_take(&python, ','));
    python_take(&python, '}');
    python_take(&python, ',');
    return python_find_opening(&python, '{');
}

static int detect(const chimera_source *source)
{
    struct term_file file = term_file_start(NULL, source);
    struct python python;
    char opening = 0;
    bool is_other_json = strncmp(source->text, "{\"", 2) == 0 && source->text[2] != '(' &&
                         strncmp(source->text + 2, SET_OPENING, strlen(SET_OPENING)) != 0;
    if (is_other_json || !find_start(&file, &python, &opening))
        return 0;
    struct python inside = {python.at + (opening != 0), python.end};
    bool is_dict = !opening || is_at_item(inside, false) || (opening == '{' && is_at_key(inside));
    if (!is_dict && opening == '{' && python_peek(&inside) != '"')
        is_dict = is_at_item(inside, true) || python_peek(&inside) == '}';
    return is_dict ? 91 : 0;
}

struct dict_reader {
    const chimera_source *source;
    struct term_file file;
    struct python python;
    struct labels keys; /* to find one that is repeated */
    shape_set label_shapes;
    /* For check_readings: the places of the first keys of these kinds. */
    const char *product_of_shape[CHAR_BIT * sizeof(shape_set)];
    const char *repeating_product, *repeating_pair;
    shape_set key_shapes;
};

#define DICT_FAIL(reader, at, ...)                                                                 \
    SOURCE_FAIL((reader)->source, at, &(reader)->file.error, __VA_ARGS__)

#define TOO_LARGE_VALUE "this value is too large; numbers end near 1.8e308"

static bool add_constant(struct dict_reader *reader, const struct item *item)
{
    if (isinf(item->value))
        return DICT_FAIL(reader, item->text.text, TOO_LARGE_VALUE);
    return long_number_add_constant(&reader->file.terms, item->text, item->value) ||
           SOURCE_FAIL(reader->source, reader->python.at, &reader->file.refusal, CONSTANT_TOO_LONG);
}

#define REPEATED_KEY "this key is there twice, and Python would keep only one"

/* Sorts them. */
static bool has_repeat(int32_t *variables, size_t count)
{
    qsort(variables, count, sizeof *variables, compare_int32);
    for (size_t i = 1; i < count; i++)
        if (variables[i - 1] == variables[i])
            return true;
    return false;
}

static void keep_first(const char **first, const char *place)
{
    *first = *first ? *first : place;
}

static bool add_product(struct dict_reader *reader, const struct item *item, const char *place)
{
    struct term_file *file = &reader->file;
    if (reader->source->problem == CHIMERA_MAXCUT)
        return DICT_FAIL(reader, place, "this key has %zu labels, but an edge has two ends",
                         item->label_count);
    int32_t *variables = allocate(item->label_count, sizeof *variables);
    char *key = allocate(item->label_count, sizeof "v2147483647"), *end = key;
    for (size_t i = 0; i < item->label_count; i++) {
        variables[i] = labels_intern(&file->labels, field_of_text(item->labels[i]));
        end += sprintf(end, "v%d", variables[i]);
    }
    const int32_t known_count = reader->keys.count;
    const bool is_new = labels_intern(&reader->keys, field_of_text(key)) == known_count;
    if (has_repeat(variables, item->label_count))
        keep_first(&reader->repeating_product, place);
    if (!item->is_set && item->label_count <= LONGEST_COORDINATE)
        keep_first(&reader->product_of_shape[__builtin_ctzll(
                       shape_of(item->label_count, item->label_shapes != 0))],
                   place);
    const chimera_product product = {variables, (int32_t)item->label_count, item->value};
    const bool fits = term_file_append_product(file, product, item->text);
    free(variables);
    free(key);
    return (is_new || DICT_FAIL(reader, place, REPEATED_KEY)) &&
           (fits || DICT_FAIL(reader, place, TOO_MANY_FACTORS));
}

static bool add_item(struct dict_reader *reader, const struct item *item, const char *place)
{
    struct term_file *file = &reader->file;
    if (isinf(item->value))
        return DICT_FAIL(reader, place, TOO_LARGE_VALUE);
    reader->label_shapes |= item->label_shapes;
    reader->key_shapes |= shape_of(item->label_count, false);
    if (item->label_count >= LEAST_PRODUCT_DEGREE)
        return add_product(reader, item, place);
    int32_t ends[2] = {CHIMERA_NONE, CHIMERA_NONE};
    for (size_t i = 0; i < item->label_count; i++)
        ends[i] = labels_intern(&file->labels, field_of_text(item->labels[i]));
    int32_t known_count = reader->keys.count;
    if (labels_intern_number(&reader->keys, ((int64_t)ends[0] + 1) << 32 | (ends[1] + 1)) <
        known_count)
        return DICT_FAIL(reader, place, REPEATED_KEY);
    if (item->label_count == 0)
        return add_constant(reader, item);
    if (ends[0] == ends[1])
        keep_first(&reader->repeating_pair, place);
    bool is_linear = ends[1] == CHIMERA_NONE || ends[0] == ends[1];
    if (is_linear)
        ends[1] = reader->source->problem == CHIMERA_MAXCUT ? ends[0] : CHIMERA_NONE;
    return term_file_append_text(file, (chimera_term){ends[0], ends[1], item->value}, item->text,
                                 1) ||
           DICT_FAIL(reader, place, TOO_LARGE);
}

static bool read_items(struct dict_reader *reader, char closing, bool has_bare_keys)
{
    struct python *python = &reader->python;
    while (python_peek(python) != closing) {
        const char *place = python->at;
        struct item item = {0};
        bool is_bare = has_bare_keys ||
                       (closing == '}' && *place != '(' && *place != '"' && !is_at_set(python));
        bool is_read = take_item(python, is_bare, &item)
                           ? add_item(reader, &item, place)
                           : DICT_FAIL(reader, place, "expected " ITEM_SHAPE);
        item_clear(&item);
        if (!is_read)
            return false;
        if (!python_take(python, ','))
            python_take(python, ';');
    }
    python->at += closing != 0;
    return true;
}

/* dimod gives (Q, offset) and (h, J, offset), and prints a model with its vartype after those. */
static bool read_rest(struct dict_reader *reader)
{
    struct python *python = &reader->python;
    struct term_file *file = &reader->file;
    struct item offset = {0};
    struct field vartype;
    python_take(python, ',');
    if (python_peek(python) && strncmp(python->at, "offset", strlen("offset")) == 0) {
        python->at += strlen("offset");
        python_take(python, '=');
    }
    if (python_number_with_text(python, &offset.text, &offset.value) &&
        !add_constant(reader, &offset))
        return false;
    python_take(python, ',');
    struct python ahead = *python;
    if (python_string(&ahead, &vartype) && field_is_one_of(vartype, "spin binary")) {
        file->problem = field_is_one_of(vartype, "spin") ? CHIMERA_ISING : CHIMERA_QUBO;
        *python = ahead;
    }
    while (python_take(python, ')'))
        continue;
    python_peek(python);
    return python->at == python->end ||
           DICT_FAIL(reader, python->at, "expected the end of the file");
}

static bool read_dicts(struct dict_reader *reader, char opening)
{
    struct python *python = &reader->python;
    if (opening == '{' && is_followed_by_dict(*python)) {
        python->at++;
        if (!read_items(reader, '}', true))
            return false;
        python_take(python, ',');
        python_find_opening(python, '{');
    }
    if (opening && !python_take(python, opening))
        return DICT_FAIL(reader, python->at, "expected a dict");
    return read_items(reader,
                      (char)(opening == '{' ? '}'
                             : opening      ? ']'
                                            : 0),
                      false) &&
           read_rest(reader);
}

/* Those among and after the items. */
static bool read_later_comments(struct term_file *file)
{
    while (scanner_next(&file->scanner))
        if (file->scanner.row.field_count == 0 && !comment_read_with_vartype(file))
            return false;
    return true;
}

/* As in dimod, the terms of a QUBO or an Ising problem add up. */
static bool count_pairs(struct term_file *file)
{
    const chimera_source *source = file->source;
    if ((source->pairs || source->problem == CHIMERA_MAXCUT) &&
        !pairs_settle(file, file->labels.count, source->problem))
        return false;
    pairs_double_if_asked(file);
    return true;
}

#define PRODUCT_OR_LABEL "this key may be a product, or one variable whose label is a tuple, since "
#define AS_ONE_VARIABLE "write one variable as ((0, 1, 2),), and a product "

/* A long key may be a coordinate, such as Pegasus has. And a spin that stands twice may count once,
 * as in the (i, i) of a matrix, or cancel, as in a polynomial. */
static bool check_readings(struct dict_reader *reader)
{
    for (size_t shape = 0; shape < COUNT_OF(reader->product_of_shape); shape++)
        if (reader->product_of_shape[shape] && (reader->label_shapes >> shape & 1))
            return DICT_FAIL(reader, reader->product_of_shape[shape],
                             PRODUCT_OR_LABEL "other keys have such labels; " AS_ONE_VARIABLE
                                              "as frozenset({0, 1, 2})");
    if (reader->repeating_product && __builtin_popcountll(reader->key_shapes) == 1)
        return DICT_FAIL(reader, reader->repeating_product,
                         PRODUCT_OR_LABEL
                         "it repeats a label and all keys are as long; " AS_ONE_VARIABLE
                         "with each label once");
    const struct term_file *file = &reader->file;
    const char *repeat =
        reader->repeating_product ? reader->repeating_product : reader->repeating_pair;
    const chimera_problem problem = file->problem ? file->problem : reader->source->problem;
    return !repeat || file->products.count == 0 || problem != CHIMERA_ISING ||
           DICT_FAIL(reader, repeat,
                     "this key repeats a spin, which in a dict with products may count once or "
                     "cancel; write each label once, and a field as (i,)");
}

static chimera_result read_dict(chimera_host *host, const chimera_source *source)
{
    struct dict_reader reader = {source, term_file_start(host, source)};
    char opening = 0;
    bool is_read = find_start(&reader.file, &reader.python, &opening) &&
                   read_later_comments(&reader.file) && read_dicts(&reader, opening) &&
                   check_readings(&reader) && count_pairs(&reader.file);
    labels_free(&reader.keys);
    chimera_draft draft = term_file_draft(&reader.file, reader.file.problem);
    return term_file_finish(&reader.file, is_read ? &draft : NULL);
}

static void write_label(FILE *stream, const char *label)
{
    int64_t number = 0;
    bool is_number = field_to_integer(field_of_text(label), &number);
    const char *quote = is_number ? "" : strchr(label, '\'') ? "\"" : "'";
    fprintf(stream, "%s%s%s", quote, label, quote);
}

static void write_item(FILE *stream, const chimera_model *model, const int32_t *variables,
                       int32_t count, struct number_text weight)
{
    fputs("    (", stream);
    for (int32_t i = 0; i < count; i++) {
        fputs(i > 0 ? ", " : "", stream);
        write_label(stream, model->labels[variables[i]]);
    }
    fprintf(stream, "%s): %s,\n", count == 1 ? "," : "", weight.text);
}

static chimera_result write_dict(chimera_host *host, const chimera_model *model, FILE *stream)
{
    bool has_names = false;
    if (writing_check_minimised(host, model, "dict") != CHIMERA_OK ||
        writing_check_labels(host, model, "dict", &has_names) != CHIMERA_OK)
        return CHIMERA_FAILED;
    for (int32_t spin = 0; has_names && spin < model->spin_count; spin++)
        if (strpbrk(model->labels[spin], "\\\""))
            return host->fail(host, "dict would lose the label '%s'", model->labels[spin]);
    struct written_terms terms;
    if (written_terms_of(host, model, model->problem, "dict", &terms) != CHIMERA_OK)
        return CHIMERA_FAILED;
    comment_write_vartype(stream, model->problem);
    comments_write(host, stream, terms.constant, 1);
    fputs("{\n", stream);
    for (size_t i = 0; i < terms.count; i++) {
        chimera_term term = terms.items[i];
        const bool is_linear = term.v == CHIMERA_NONE;
        const int32_t ends[] = {term.u, is_linear ? term.u : term.v};
        write_item(stream, model, ends, is_linear && model->product_count > 0 ? 1 : 2,
                   written_weight(&terms, i, 1, false));
    }
    for (int32_t i = 0; i < model->product_count; i++)
        write_item(stream, model, model->products[i].variables, model->products[i].degree,
                   long_number_text(terms.products[i], false));
    fputs("}\n", stream);
    written_terms_free(&terms);
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {BUNDLED(FORMAT, "dict"),
                  .summary = "a Python dict such as {(0, 1): -2}, whole or an item on each line",
                  .flags = CHIMERA_TAKES_PAIRS | CHIMERA_TAKES_PRODUCTS,
                  .results_revision = 2,
                  .extensions = "dict",
                  .detect = detect,
                  .read = read_dict,
                  .write = write_dict};
