/* A Python dict of terms, such as {(0, 1): -2, (0, 0): 1}, whole or with an item on each line. */
#include "common/formats/comments.h"
#include "common/formats/long_number.h"
#include "common/formats/pairs.h"
#include "common/formats/python_text.h"
#include "common/formats/source_error.h"
#include "common/formats/writing.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"

#include <math.h>
#include <string.h>

#define ITEM_SHAPE "an item such as (0, 1): -2"

struct item {
    char *labels[2];
    size_t label_count;
    double value;
    struct field text; /* of the value */
};

static void item_clear(struct item *item)
{
    for (size_t i = 0; i < item->label_count; i++)
        free(item->labels[i]);
    item->label_count = 0;
}

/* Up to the closing character. */
static bool take_labels(struct python *python, char closing, struct item *item)
{
    while (python_peek(python) != closing) {
        if (item->label_count == 2 || !(item->labels[item->label_count] = python_label(python)))
            return false;
        item->label_count++;
        if (!python_take(python, ','))
            break;
    }
    return closing ? python_take(python, closing) : python->at == python->end;
}

/* JSON and CSV have the tuple in quotes. */
static bool take_key(struct python *python, struct item *item)
{
    struct field text;
    if (!python_string(python, &text))
        return python_take(python, '(') && take_labels(python, ')', item);
    struct python within = {text.text, text.text + text.length};
    return python_take(&within, '(') && take_labels(&within, ')', item) && !python_peek(&within);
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
    if (has_bare_keys) {
        item->label_count = (item->labels[0] = python_label(python)) != NULL;
        return item->label_count > 0 && take_value(python, item);
    }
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
    bool is_other_json = strncmp(source->text, "{\"", 2) == 0 && source->text[2] != '(';
    if (is_other_json || !find_start(&file, &python, &opening))
        return 0;
    struct python inside = {python.at + (opening != 0), python.end};
    bool is_dict = !opening || is_at_item(inside, false);
    if (!is_dict && opening == '{' && python_peek(&inside) != '"')
        is_dict = is_at_item(inside, true) || python_peek(&inside) == '}';
    return is_dict ? 91 : 0;
}

struct dict_reader {
    const chimera_source *source;
    struct term_file file;
    struct python python;
    struct labels keys; /* to find one that is repeated */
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

static bool add_item(struct dict_reader *reader, const struct item *item, const char *place)
{
    struct term_file *file = &reader->file;
    if (isinf(item->value))
        return DICT_FAIL(reader, place, TOO_LARGE_VALUE);
    int32_t ends[2] = {CHIMERA_NONE, CHIMERA_NONE};
    for (size_t i = 0; i < item->label_count; i++)
        ends[i] = labels_intern(&file->labels, field_of_text(item->labels[i]));
    int32_t known_count = reader->keys.count;
    if (labels_intern_number(&reader->keys, ((int64_t)ends[0] + 1) << 32 | (ends[1] + 1)) <
        known_count)
        return DICT_FAIL(reader, place, "this key is there twice, and Python would keep only one");
    if (item->label_count == 0)
        return add_constant(reader, item);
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
        bool is_bare = has_bare_keys || (closing == '}' && *place != '(' && *place != '"');
        bool is_read =
            take_item(python, is_bare, &item)
                ? add_item(reader, &item, place)
                : DICT_FAIL(reader, place, "expected " ITEM_SHAPE ", with at most two variables");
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

static chimera_result read_dict(chimera_host *host, const chimera_source *source)
{
    struct dict_reader reader = {source, term_file_start(host, source)};
    char opening = 0;
    bool is_read = find_start(&reader.file, &reader.python, &opening) &&
                   read_later_comments(&reader.file) && read_dicts(&reader, opening) &&
                   count_pairs(&reader.file);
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
        fputs("    (", stream);
        write_label(stream, model->labels[term.u]);
        fputs(", ", stream);
        write_label(stream, model->labels[term.v == CHIMERA_NONE ? term.u : term.v]);
        fprintf(stream, "): %s,\n", written_weight(&terms, i, 1, false).text);
    }
    fputs("}\n", stream);
    written_terms_free(&terms);
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {BUNDLED(FORMAT, "dict"),
                  .summary = "a Python dict such as {(0, 1): -2}, whole or an item on each line",
                  .flags = CHIMERA_TAKES_PAIRS,
                  .results_revision = 2,
                  .extensions = "dict",
                  .detect = detect,
                  .read = read_dict,
                  .write = write_dict};
