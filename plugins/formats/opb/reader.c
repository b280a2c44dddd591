#include "common/formats/comments.h"
#include "common/formats/label_list.h"
#include "common/formats/long_number.h"
#include "common/formats/source_error.h"
#include "formats/opb/lexer.h"
#include "formats/opb/opb.h"
#include "lib/base/memory.h"
#include "lib/text/files.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#define VARIABLES_KEY "#variable="
#define CONSTRAINTS_KEY "#constraint="
#define TERM_SHAPE "a term such as +2 x1"

enum { MOST_INDEX_DIGITS = 9, NO_COUNT = -1 };

struct factor {
    int32_t variable;
    bool is_negated;
};

struct opb_reader {
    struct term_file file; /* its label for x7 is the number 7, so that such variables get sorted */
    struct lexer lexer;
    int64_t variable_count, constraint_count; /* as the header has them */
    const char *header;
    bool is_wbo;
    double total_cost; /* of the soft constraints */
    /* The term that was read last. */
    struct number coefficient;
    struct factor *factors;
    size_t factor_count, factor_room;
};

#define OPB_FAIL(reader, at, ...)                                                                  \
    SOURCE_FAIL((reader)->file.source, at, &(reader)->file.error, __VA_ARGS__)

static bool expected(struct opb_reader *reader, const char *what)
{
    lexer_peek(&reader->lexer);
    return OPB_FAIL(reader, reader->lexer.at, "expected %s", what);
}

static bool read_semicolon(struct opb_reader *reader, const char *what)
{
    return lexer_take(&reader->lexer, ";") || expected(reader, what);
}

static bool check_finite(struct opb_reader *reader, struct number number)
{
    return isfinite(number.value) ||
           OPB_FAIL(reader, number.text.text, NUMBER_TOO_LARGE, FIELD_ARGUMENTS(number.text));
}

static int32_t find_variable(struct opb_reader *reader, struct field name)
{
    const size_t digit_count = name.length - 1;
    const bool is_indexed = *name.text == 'x' && digit_count > 0 &&
                            digit_count <= MOST_INDEX_DIGITS &&
                            strspn(name.text + 1, "0123456789") == digit_count &&
                            (name.text[1] != '0' || digit_count == 1);
    return is_indexed ? labels_intern_number(&reader->file.labels, strtol(name.text + 1, NULL, 10))
                      : labels_intern(&reader->file.labels, name);
}

static bool is_at_term(struct lexer lexer)
{
    struct number number;
    struct literal literal;
    return lexer_coefficient(&lexer, &number) || lexer_literal(&lexer, &literal);
}

/* A number without variables is a constant. */
static bool read_term(struct opb_reader *reader)
{
    struct lexer *lexer = &reader->lexer;
    lexer_peek(lexer);
    const char *start = lexer->at;
    if (!lexer_coefficient(lexer, &reader->coefficient))
        reader->coefficient = (struct number){{start, 0}, 1};
    reader->factor_count = 0;
    for (struct literal literal; lexer_literal(lexer, &literal);) {
        if (reader->factor_count == reader->factor_room)
            (void)APPEND(reader->factors, reader->factor_room);
        reader->factors[reader->factor_count++] =
            (struct factor){find_variable(reader, literal.name), literal.is_negated};
        if (reader->file.labels.count > MODEL_MAX_SPINS || reader->factor_count > MODEL_MAX_TERMS)
            return OPB_FAIL(reader, start, TOO_MANY_FACTORS);
    }
    if (reader->factor_count > 0)
        return check_finite(reader, reader->coefficient);
    /* In "1 000 x1", the 1 is hardly meant as one. */
    const char next = lexer_peek(lexer);
    return reader->coefficient.text.length > 0 && !isdigit((unsigned char)next) && next != '.'
               ? check_finite(reader, reader->coefficient)
               : expected(reader, "a variable");
}

/* The part of the term that has those negated variables whose bits are set, as ~x = 1 - x. */
static bool add_part(struct opb_reader *reader, uint32_t chosen, int32_t *variables)
{
    struct term_file *file = &reader->file;
    const struct field text = reader->coefficient.text;
    const double weight =
        __builtin_parity(chosen) ? -reader->coefficient.value : reader->coefficient.value;
    int32_t degree = 0;
    for (size_t i = 0; i < reader->factor_count; i++) {
        if (!reader->factors[i].is_negated || (chosen & 1))
            variables[degree++] = reader->factors[i].variable;
        chosen >>= reader->factors[i].is_negated;
    }
    if (degree == 0)
        return long_number_add_constant(&file->terms, text, weight) ||
               OPB_FAIL(reader, text.text, CONSTANT_TOO_LONG);
    if (degree > 2)
        return term_file_append_product(file, (chimera_product){variables, degree, weight}, text) ||
               OPB_FAIL(reader, text.text, TOO_MANY_FACTORS);
    const chimera_term term = {
        variables[0], degree == 2 && variables[1] != variables[0] ? variables[1] : CHIMERA_NONE,
        weight};
    return term_file_append_text(file, term, text, 1) || OPB_FAIL(reader, text.text, TOO_LARGE);
}

static bool add_to_objective(struct opb_reader *reader)
{
    size_t negations = 0;
    for (size_t i = 0; i < reader->factor_count; i++)
        negations += reader->factors[i].is_negated;
    if (negations > MOST_NEGATIONS)
        return OPB_FAIL(reader, reader->coefficient.text.text,
                        "a product can have at most %d negated variables", MOST_NEGATIONS);
    int32_t *variables = allocate(reader->factor_count, sizeof *variables);
    bool is_added = true;
    for (uint32_t chosen = 0; is_added && chosen < 1U << negations; chosen++)
        is_added = add_part(reader, chosen, variables);
    free(variables);
    return is_added;
}

static bool read_objective(struct opb_reader *reader, chimera_sense sense)
{
    struct comment_settings *settings = &reader->file.settings;
    if (settings->is_given[SCALE] && settings->values[SCALE].mantissa < 0)
        sense = sense == CHIMERA_MINIMISE ? CHIMERA_MAXIMISE : CHIMERA_MINIMISE;
    if (settings->sense && settings->sense != sense)
        return OPB_FAIL(reader, reader->lexer.at, "a comment gives another sense");
    settings->sense = sense;
    while (is_at_term(reader->lexer))
        if (!read_term(reader) || !add_to_objective(reader))
            return false;
    return read_semicolon(reader, TERM_SHAPE ", or the ; that ends the objective");
}

/* With all its digits. */
static void add_entry(struct opb_reader *reader, int32_t variable, struct number number, int sign)
{
    struct constraint_list *list = &reader->file.constraints;
    chimera_term first = {.weight = sign * number.value};
    struct terms others = {0};
    long_number_take(number.text, 1, &first, &others);
    constraint_list_add_entry(list, variable, first.weight);
    for (size_t i = 0; i < others.count; i++)
        constraint_list_add_entry(list, variable, others.items[i].weight);
    free(others.items);
}

static bool read_left_side(struct opb_reader *reader)
{
    while (is_at_term(reader->lexer)) {
        if (!read_term(reader))
            return false;
        const struct number coefficient = reader->coefficient;
        if (reader->factor_count > 1)
            return OPB_FAIL(reader, coefficient.text.text,
                            "this product makes its constraint nonlinear; products are read only "
                            "in the objective");
        const bool is_negated = reader->factor_count == 1 && reader->factors->is_negated;
        if (reader->factor_count == 0 || is_negated)
            add_entry(reader, CHIMERA_NONE, coefficient, 1);
        if (reader->factor_count == 1)
            add_entry(reader, reader->factors->variable, coefficient, is_negated ? -1 : 1);
        if (reader->file.constraints.entry_count > MODEL_MAX_TERMS)
            return OPB_FAIL(reader, coefficient.text.text,
                            "the constraints can have at most %d entries in all", MODEL_MAX_TERMS);
    }
    return true;
}

/* Whether the open constraint, whose finite bounds are 0, is missed by 1 if at all. */
static bool is_missed_by_one(const struct constraint_list *list, chimera_constraint heading)
{
    double least = 0, most = 0, total = 0;
    for (size_t i = list->first_open_entry; i < list->entry_count; i++) {
        const chimera_entry entry = list->entries[i];
        total += entry.factor == trunc(entry.factor) ? fabs(entry.factor) : INFINITY;
        least += entry.variable == CHIMERA_NONE || entry.factor < 0 ? entry.factor : 0;
        most += entry.variable == CHIMERA_NONE || entry.factor > 0 ? entry.factor : 0;
    }
    return total < EXACT_INTEGER_LIMIT && heading.lower - least <= 1 && most - heading.upper <= 1;
}

static bool is_cost(struct number number)
{
    return number.value > 0 && number.value == trunc(number.value) &&
           !number_is_long(number.text, number.value);
}

static bool read_cost(struct opb_reader *reader, chimera_constraint *heading)
{
    const char *start = reader->lexer.at;
    struct number cost;
    if (!lexer_take(&reader->lexer, "["))
        return true;
    if (!reader->is_wbo)
        return OPB_FAIL(reader, start,
                        "a soft constraint needs a line 'soft: ;' in place of the objective");
    if (!lexer_number(&reader->lexer, &cost) || !isfinite(cost.value) || !is_cost(cost) ||
        !lexer_take(&reader->lexer, "]"))
        return OPB_FAIL(reader, start,
                        "expected a cost such as [2], which is positive, whole and at most 2^53");
    heading->softness = CHIMERA_SOFT_LINEAR;
    heading->weight = cost.value;
    reader->total_cost += cost.value;
    return true;
}

/* The right side becomes a constant on the left, where it can have any number of digits. */
static bool read_constraint(struct opb_reader *reader)
{
    struct lexer *lexer = &reader->lexer;
    struct constraint_list *list = &reader->file.constraints;
    const char *start = lexer->at;
    char name[sizeof "c18446744073709551615"];
    snprintf(name, sizeof name, "c%zu", list->count + 1);
    chimera_constraint heading = {name};
    if (list->count == MODEL_MAX_CONSTRAINTS)
        return OPB_FAIL(reader, start, "a problem can have at most %d constraints",
                        MODEL_MAX_CONSTRAINTS);
    if (lexer_heading(lexer, "min max soft"))
        return OPB_FAIL(reader, start,
                        "there is one objective, and it comes before the constraints");
    if (!read_cost(reader, &heading) || !read_left_side(reader))
        return false;
    if (lexer_take(lexer, ">=") || lexer_take(lexer, "≥"))
        heading.upper = INFINITY;
    else if (lexer_take(lexer, "<=") || lexer_take(lexer, "≤"))
        heading.lower = -INFINITY;
    else if (!lexer_take(lexer, "="))
        return expected(reader, TERM_SHAPE ", or one of >=, = and <=");
    struct number limit;
    if (!lexer_number(lexer, &limit))
        return expected(reader, "a number");
    if (!check_finite(reader, limit))
        return false;
    add_entry(reader, CHIMERA_NONE, limit, -1);
    if (heading.softness != CHIMERA_HARD && !is_missed_by_one(list, heading))
        return OPB_FAIL(reader, start,
                        "this soft constraint costs the same however far it is missed; such a one "
                        "is read only if it can be missed by just 1, as a clause can");
    constraint_list_end(list, heading);
    return read_semicolon(reader, "the ; that ends the constraint");
}

static bool read_statements(struct opb_reader *reader)
{
    struct lexer *lexer = &reader->lexer;
    struct number top = {0};
    bool has_top = false, is_read = true;
    if (lexer_heading(lexer, "max")) {
        is_read = read_objective(reader, CHIMERA_MAXIMISE);
    } else if (lexer_heading(lexer, "min")) {
        is_read = read_objective(reader, CHIMERA_MINIMISE);
    } else if (lexer_heading(lexer, "soft")) {
        reader->is_wbo = true;
        has_top = lexer_number(lexer, &top);
        reader->file.settings.sense = CHIMERA_MINIMISE;
        is_read = read_semicolon(reader, "the top cost, or a ;");
    } else if (!lexer_peek(lexer)) {
        return expected(reader, "an objective or a constraint");
    }
    while (is_read && (lexer_peek(lexer) || lexer->at < lexer->end))
        is_read = read_constraint(reader);
    const double rounding =
        reader->total_cost < EXACT_INTEGER_LIMIT ? 0 : 1e-6 * reader->total_cost;
    return is_read &&
           (!has_top || top.value > reader->total_cost + rounding ||
            OPB_FAIL(reader, top.text.text,
                     "this top cost forbids states that break too many soft constraints, which is "
                     "no linear constraint; remove it, or raise it past their sum"));
}

static int64_t count_after(struct field comment, const char *key)
{
    const char *at = memmem(comment.text, comment.length, key, strlen(key));
    if (!at)
        return NO_COUNT;
    at += strlen(key) + strspn(at + strlen(key), " \t");
    return isdigit((unsigned char)*at) ? strtoll(at, NULL, 10) : NO_COUNT;
}

/* SCIP writes "Obj. scale : 2" and "Obj. offset : 3" for 2 * (the terms + 3). */
static bool read_comment(struct opb_reader *reader)
{
    struct term_file *file = &reader->file;
    struct row *row = &file->scanner.row;
    const char *text = row->fields[0].text + 1;
    text += strspn(text, " \t");
    const struct field comment = {text, text < row->end ? (size_t)(row->end - text) : 0};
    if (!reader->header && count_after(comment, VARIABLES_KEY) != NO_COUNT) {
        reader->header = row->start;
        reader->variable_count = count_after(comment, VARIABLES_KEY);
        reader->constraint_count = count_after(comment, CONSTRAINTS_KEY);
    }
    file->has_scaling = strncmp(text, "Obj. ", strlen("Obj. ")) == 0;
    const size_t lead = file->has_scaling ? strlen("Obj. ") : 0;
    row->comment = (struct field){text + lead, comment.length - lead};
    row->field_count = 0;
    return comment_read(file);
}

static bool read_comments(struct opb_reader *reader)
{
    struct scanner *scanner = &reader->file.scanner;
    scanner->has_no_comments = true;
    while (scanner_next_data(scanner))
        if (*scanner->row.fields[0].text == '*' && !read_comment(reader))
            return false;
    return true;
}

/* The header also counts the variables that no term has, if all are among x1 to xN. */
static bool apply_header(struct opb_reader *reader)
{
    struct labels *labels = &reader->file.labels;
    const size_t count = reader->file.constraints.count;
    if (reader->constraint_count != NO_COUNT && (size_t)reader->constraint_count != count)
        return OPB_FAIL(reader, reader->header,
                        "this line announces %" PRId64 " constraints, but the file has %zu",
                        reader->constraint_count, count);
    if (reader->variable_count > MODEL_MAX_SPINS)
        return OPB_FAIL(reader, reader->header, TOO_LARGE);
    for (int32_t i = 0; i < labels->count; i++)
        if (!labels->entries[i].is_number || labels->entries[i].number < 1 ||
            labels->entries[i].number > reader->variable_count)
            return true;
    for (int64_t number = 1; number <= reader->variable_count; number++)
        labels_intern_number(labels, number);
    return true;
}

static struct lexer lexer_for(const chimera_source *source)
{
    return (struct lexer){source->text, source->text + source->text_length};
}

chimera_result opb_read(chimera_host *host, const chimera_source *source)
{
    struct opb_reader reader = {term_file_start(host, source), lexer_for(source), NO_COUNT,
                                NO_COUNT};
    const bool is_read =
        read_comments(&reader) && read_statements(&reader) && apply_header(&reader);
    free(reader.factors);
    const struct comment_settings *settings = &reader.file.settings;
    /* The offset of ~x = 1 - x is part of the terms, and so is scaled with them. */
    const int scales[] = {SCALE, OWN_SCALE};
    for (size_t i = 0; i < COUNT_OF(scales); i++)
        if (settings->is_given[scales[i]])
            terms_set_constant(&reader.file.terms,
                               long_decimal_product(terms_constant(&reader.file.terms),
                                                    settings->values[scales[i]]));
    chimera_draft draft = term_file_draft(&reader.file, CHIMERA_QUBO);
    struct label_list names = {0};
    for (int32_t i = 0; is_read && i < draft.variable_count; i++)
        *APPEND(names.texts, names.count) = format_text(
            "%s%s", isdigit((unsigned char)*draft.labels[i]) ? "x" : "", draft.labels[i]);
    return label_list_emit(&names, &reader.file, is_read ? &draft : NULL);
}

/* The LP format of lp_solve starts alike, but its "3 x y" is a sum, and its variables are real. */
int opb_detect(const chimera_source *source)
{
    enum { BY_CONTENT = 92, BY_NAME = 95 };
    if (field_is_one_of(path_extension(source->path), "opb wbo"))
        return BY_NAME;
    struct lexer lexer = lexer_for(source);
    lexer_peek(&lexer);
    if (memmem(source->text, (size_t)(lexer.at - source->text), VARIABLES_KEY,
               strlen(VARIABLES_KEY)) ||
        lexer_heading(&lexer, "soft"))
        return BY_CONTENT;
    const bool has_objective = lexer_heading(&lexer, "min max");
    struct number number;
    struct literal literal;
    bool has_terms = false;
    while (lexer_number(&lexer, &number) && lexer_literal(&lexer, &literal)) {
        do
            if (*literal.name.text != 'x' || !isdigit((unsigned char)literal.name.text[1]))
                return 0;
        while (lexer_literal(&lexer, &literal));
        has_terms = true;
    }
    const bool is_whole =
        has_objective ||
        ((lexer_take(&lexer, ">=") || lexer_take(&lexer, "<=") || lexer_take(&lexer, "=")) &&
         lexer_number(&lexer, &number));
    return has_terms && is_whole && lexer_take(&lexer, ";") &&
                   !field_is_one_of(path_extension(source->path), "lp")
               ? BY_CONTENT
               : 0;
}
