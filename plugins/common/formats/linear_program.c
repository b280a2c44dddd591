#include "common/formats/linear_program.h"

#include "common/formats/comments.h"
#include "common/formats/label_list.h"
#include "common/formats/long_number.h"
#include "common/formats/safe_names.h"
#include "common/formats/source_error.h"
#include "lib/base/memory.h"

#include <math.h>
#include <string.h>

bool linear_program_find_variable(struct linear_program *program, struct field name, int32_t *index)
{
    *index = labels_intern(&program->file.labels, name);
    if (*index == MODEL_MAX_SPINS)
        return SOURCE_FAIL(program->source, name.text, &program->file.error, TOO_LARGE);
    if (*index == program->variable_count)
        *APPEND(program->variables, program->variable_count) =
            (struct variable){CONTINUOUS, {0, INFINITY}, {-INFINITY, INFINITY}, name.text};
    return true;
}

void linear_program_declare(struct linear_program *program, int32_t index, enum variable_kind kind)
{
    struct variable *variable = &program->variables[index];
    if (variable->kind == CONTINUOUS)
        variable->position = program->declared_count++;
    variable->kind = kind > variable->kind ? kind : variable->kind;
}

bool linear_program_check_limit(struct linear_program *program, struct field text, double value)
{
    return isinf(value) || !number_is_long(text, value) ||
           long_number_is_double(long_number_value(text, value)) ||
           SOURCE_FAIL(program->source, text.text, &program->file.refusal,
                       "outside the objective, a number can have only the digits of a double");
}

bool linear_program_read_comments(struct linear_program *program, char mark)
{
    struct term_file *file = &program->file;
    const char *text = program->source->text, *end = text + program->source->text_length;
    const char *first_end = strchrnul(text, '\n');
    file->quotes_its_model =
        memmem(text, (size_t)(first_end - text), "by Zimpl", strlen("by Zimpl"));
    size_t line = 1;
    for (const char *start = text, *stop = NULL; start < end; start = stop + 1, line++) {
        stop = strchrnul(start, '\n');
        const char *first = start + strspn(start, " \t");
        if ((*first != mark && *start != '#') || comment_keeps_label(first + 1))
            continue;
        file->scanner.row =
            (struct row){line, start, stop, .comment = {first + 1, (size_t)(stop - first - 1)}};
        if (!comment_read(file))
            return false;
    }
    return true;
}

bool simple_row_add(struct simple_row *row, int32_t variable, double factor)
{
    if (factor == 0)
        return true;
    if (row->factor != 0 && row->variable != variable)
        return false;
    row->variable = variable;
    row->factor = decimal_sum(row->factor, factor);
    return true;
}

bool linear_program_restrict(struct linear_program *program, struct simple_row row)
{
    bool is_at_most = row.relation != '>', is_at_least = row.relation != '<';
    if (row.factor == 0)
        return (!is_at_most || 0 <= row.limit) && (!is_at_least || 0 >= row.limit);
    struct range *range = &program->variables[row.variable].by_rows;
    if (row.factor > 0 ? is_at_most : is_at_least)
        range->upper = fmin(range->upper, row.limit / row.factor);
    if (row.factor > 0 ? is_at_least : is_at_most)
        range->lower = fmax(range->lower, row.limit / row.factor);
    return true;
}

static struct range values_of(const struct variable *variable)
{
    struct range range = {fmax(variable->bounds.lower, variable->by_rows.lower),
                          fmin(variable->bounds.upper, variable->by_rows.upper)};
    if (variable->kind == BINARY)
        range = (struct range){fmax(range.lower, 0), fmin(range.upper, 1)};
    return variable->kind == CONTINUOUS ? range
                                        : (struct range){ceil(range.lower), floor(range.upper)};
}

/* NULL if there is none. */
static const char *fault_of(const struct variable *variable)
{
    struct range values = values_of(variable);
    if (values.lower == values.upper && isfinite(values.lower))
        return NULL;
    if (values.lower >= values.upper)
        return variable->kind == BINARY ? "has bounds that allow neither 0 nor 1"
                                        : "has bounds that allow no value";
    if (variable->kind == CONTINUOUS)
        return "is continuous; declare it binary";
    if (values.lower != 0 || values.upper != 1)
        return "is an integer with more values than 0 and 1; declare it binary";
    return NULL;
}

static char *name_of(const struct linear_program *program, int32_t index)
{
    const struct label *label = &program->file.labels.entries[index];
    return label->is_number ? format_text("%lld", (long long)label->number)
                            : copy_text(label->text);
}

static bool check_variables(struct linear_program *program)
{
    for (int32_t i = 0; i < program->variable_count; i++) {
        const char *fault = fault_of(&program->variables[i]);
        if (!fault)
            continue;
        char *name = name_of(program, i);
        source_error(program->source, program->variables[i].place, &program->file.error,
                     "this is no plain QUBO: '%.60s' %s", name, fault);
        free(name);
        return false;
    }
    return true;
}

static bool is_fixed(const struct variable *variable)
{
    struct range values = values_of(variable);
    return values.lower == values.upper;
}

/* The objective leaves out terms that are 0, but the declarations keep the writer's order, which
 * may be that of the qubits. Fixed variables get no position. */
static bool order_as_declared(struct linear_program *program, struct label_list *labels)
{
    int32_t *declared = allocate((size_t)program->declared_count, sizeof *declared);
    for (int32_t i = 0; i < program->variable_count; i++) {
        if (program->variables[i].kind != CONTINUOUS)
            declared[program->variables[i].position] = i;
        program->variables[i].position = CHIMERA_NONE;
    }
    struct kept_labels kept = kept_labels_read(program->source);
    bool are_distinct = true;
    for (int32_t i = 0; i < program->declared_count && are_distinct; i++) {
        struct variable *variable = &program->variables[declared[i]];
        if (is_fixed(variable))
            continue;
        variable->position = labels->count;
        char *label = kept_label_of(&kept, name_of(program, declared[i]));
        are_distinct = label_list_add(labels, label) ||
                       SOURCE_FAIL(program->source, variable->place, &program->file.error,
                                   REPEATED_LABEL, label);
    }
    kept_labels_free(&kept);
    free(declared);
    return are_distinct;
}

static bool has_no_position(const struct linear_program *program, int32_t index)
{
    return index != CHIMERA_NONE && program->variables[index].position == CHIMERA_NONE;
}

/* Moves one fixed variable of each term into its weight. A constant is left without variables. */
static void substitute_fixed(struct linear_program *program)
{
    struct term_file *file = &program->file;
    for (size_t i = 0; i < file->terms.count; i++) {
        chimera_term *term = &file->terms.items[i];
        const int32_t fixed = has_no_position(program, term->u) ? term->u : term->v;
        if (!has_no_position(program, fixed))
            continue;
        *term = (chimera_term){fixed == term->u ? term->v : term->u, CHIMERA_NONE, term->weight};
        const double value = values_of(&program->variables[fixed]).lower;
        if (value != 1 && isfinite(term->weight))
            long_number_multiply(term, long_decimal_of(value), &file->remainders);
    }
    term_file_take_in_remainders(file);
}

static bool renumber_terms(struct linear_program *program)
{
    term_file_take_in_remainders(&program->file);
    substitute_fixed(program);
    substitute_fixed(program);
    struct terms *terms = &program->file.terms;
    size_t kept = 0;
    for (size_t i = 0; i < terms->count; i++) {
        chimera_term term = terms->items[i];
        if (term.u == CHIMERA_NONE && isinf(term.weight))
            terms->constant = term.weight; /* which the host refuses */
        else if (term.u == CHIMERA_NONE)
            terms_add_constant(terms, long_decimal_of(term.weight));
        else
            terms->items[kept++] = (chimera_term){
                program->variables[term.u].position,
                term.v == CHIMERA_NONE ? term.v : program->variables[term.v].position, term.weight};
    }
    terms->count = kept;
    return !terms->lost_digits || SOURCE_FAIL(program->source, program->source->text,
                                              &program->file.error, CONSTANT_TOO_LONG);
}

chimera_result linear_program_finish(struct linear_program *program, chimera_sense sense,
                                     bool is_read)
{
    struct label_list labels = {0};
    is_read = is_read && check_variables(program) && order_as_declared(program, &labels) &&
              renumber_terms(program);
    free(program->variables);
    labels_free(&program->file.labels);
    program->file.labels = (struct labels){0};
    if (sense)
        program->file.settings.sense = sense;
    chimera_draft draft =
        is_read ? term_file_draft(&program->file, CHIMERA_QUBO) : (chimera_draft){0};
    return label_list_emit(&labels, &program->file, is_read ? &draft : NULL);
}
