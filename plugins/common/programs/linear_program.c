#include "common/programs/linear_program.h"

#include "common/formats/comments.h"
#include "common/formats/long_number.h"
#include "common/programs/safe_names.h"
#include "lib/base/memory.h"

#include <math.h>
#include <string.h>

void linear_program_add_variable(struct linear_program *program, const char *place)
{
    *APPEND(program->variables, program->variable_count) =
        (struct variable){{0, INFINITY}, place, CONTINUOUS};
}

bool linear_program_find_variable(struct linear_program *program, struct field name, int32_t *index)
{
    *index = labels_intern(&program->file.labels, name);
    if (*index == MODEL_MAX_SPINS)
        return PROGRAM_FAIL(program, name.text, TOO_LARGE);
    if (*index == program->variable_count)
        linear_program_add_variable(program, name.text);
    return true;
}

void linear_program_declare(struct linear_program *program, int32_t index, enum variable_kind kind)
{
    struct variable *variable = &program->variables[index];
    if (variable->kind == CONTINUOUS)
        variable->position = program->declared_count++;
    variable->kind = kind > variable->kind ? kind : variable->kind;
}

bool linear_program_check_bound(struct linear_program *program, struct written_number bound)
{
    return isinf(bound.value) || !number_is_long(bound.text, bound.value) ||
           long_number_is_double(long_number_value(bound.text, bound.value)) ||
           PROGRAM_FAIL(program, bound.text.text,
                        "a variable's bound can have only the digits of a double");
}

bool linear_program_add_row(struct linear_program *program, struct field name, const char *place)
{
    if (program->row_count == MODEL_MAX_CONSTRAINTS)
        return PROGRAM_FAIL(program, place, "a problem can have at most %d constraints",
                            MODEL_MAX_CONSTRAINTS);
    *APPEND(program->rows, program->row_count) = (struct program_row){name, place};
    return true;
}

/* Adds the parts of a long number, or else the number. */
static void add_parts(struct terms *terms, chimera_term term, struct field text, double factor)
{
    long_number_take(text, factor, &term, terms);
    terms_add(terms, term.u, term.v, term.weight);
}

static bool find_exact_value(struct written_number number, struct long_decimal *value)
{
    struct terms parts = {0};
    chimera_term first = {.weight = number.value};
    long_number_take(number.text, 1, &first, &parts);
    *value = long_decimal_of(first.weight);
    bool fits = true;
    for (size_t i = 0; i < parts.count; i++)
        fits &= exact_add(value, long_decimal_of(parts.items[i].weight));
    free(parts.items);
    return fits;
}

bool linear_program_set_side(struct linear_program *program, int32_t row, char relation,
                             struct written_number side)
{
    struct sides *sides = &program->rows[row].sides;
    struct long_decimal value = {0};
    const bool is_finite = isfinite(side.value);
    if (!is_finite && relation != (side.value > 0 ? '<' : '>'))
        return linear_program_refuse_row(program, row, "has a side that is infinite the wrong way");
    if (is_finite && !find_exact_value(side, &value))
        return linear_program_refuse_row(program, row, ROW_TOO_LONG);
    if (relation != '<') {
        sides->lower = value;
        sides->has_lower = is_finite;
    }
    if (relation != '>') {
        sides->upper = value;
        sides->has_upper = is_finite;
    }
    return true;
}

bool linear_program_add_term(struct linear_program *program, int32_t row, const int32_t *variables,
                             size_t degree, struct written_number weight, double factor)
{
    const char *place = weight.text.text;
    if (row == IN_OBJECTIVE && degree == 0)
        return long_number_add_constant(&program->file.terms, weight.text, weight.value) ||
               PROGRAM_FAIL(program, place, CONSTANT_TOO_LONG);
    if (row == IN_OBJECTIVE && degree <= 2) {
        const chimera_term term = {variables[0], degree == 2 ? variables[1] : CHIMERA_NONE,
                                   weight.value};
        return term_file_append_text(&program->file, term, weight.text, factor) ||
               PROGRAM_FAIL(program, place, TOO_LARGE);
    }
    if (program->entries.count >= MODEL_MAX_TERMS ||
        program->factor_count + degree > MODEL_MAX_TERMS)
        return PROGRAM_FAIL(program, place, TOO_LARGE);
    if (weight.value == 0)
        return true;
    if (degree <= 1) {
        const chimera_term entry = {degree == 1 ? variables[0] : CHIMERA_NONE, row, weight.value};
        add_parts(&program->entries, entry, weight.text, factor);
        return true;
    }
    const chimera_term product = {(int32_t)program->factor_count, row, weight.value};
    add_parts(&program->products, product, weight.text, factor);
    for (size_t i = 0; i <= degree; i++)
        *APPEND(program->factors, program->factor_count) = i < degree ? variables[i] : CHIMERA_NONE;
    return true;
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

struct range variable_values(const struct variable *variable)
{
    struct range range = variable->bounds;
    if (variable->kind == BINARY)
        range = (struct range){fmax(range.lower, 0), fmin(range.upper, 1)};
    return variable->kind == CONTINUOUS ? range
                                        : (struct range){ceil(range.lower), floor(range.upper)};
}

char *linear_program_variable_name(const struct linear_program *program, int32_t index)
{
    if (program->names)
        return program->names[index].length > 0 ? field_copy(program->names[index])
                                                : format_text("%d", index + 1);
    const struct label *label = &program->file.labels.entries[index];
    return label->is_number ? format_text("%lld", (long long)label->number)
                            : copy_text(label->text);
}

bool linear_program_refuse_variable(struct linear_program *program, int32_t index,
                                    const char *fault)
{
    char *name = linear_program_variable_name(program, index);
    source_error(program->source, program->variables[index].place, &program->file.error,
                 "the variable '%.60s' %s", name, fault);
    free(name);
    return false;
}

bool linear_program_refuse_row(struct linear_program *program, int32_t row, const char *fault)
{
    const struct program_row *own = &program->rows[row];
    if (own->name.length == 0)
        return PROGRAM_FAIL(program, own->place, "constraint number %d %s", row + 1, fault);
    return PROGRAM_FAIL(program, own->place, "the constraint '%.*s' %s", FIELD_ARGUMENTS(own->name),
                        fault);
}
