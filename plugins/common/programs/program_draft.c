#include "common/programs/program_draft.h"

#include "common/formats/label_list.h"
#include "common/formats/long_number.h"
#include "common/programs/program_roles.h"
#include "common/programs/safe_names.h"
#include "lib/base/memory.h"

#include <math.h>

struct drafting {
    struct linear_program *program;
    struct row_table table;
    struct kept_labels kept;
    struct label_list labels;
    struct constraint_list constraints;
    struct product_list products;
};

/* The objective leaves out terms that are 0, but the declarations keep the writer's order, which
 * may be that of the qubits. Only bits get a position. */
static bool order_as_declared(struct drafting *drafting)
{
    struct linear_program *program = drafting->program;
    int32_t *declared = allocate((size_t)program->declared_count, sizeof *declared);
    for (int32_t i = 0; i < program->variable_count; i++) {
        if (program->variables[i].kind != CONTINUOUS)
            declared[program->variables[i].position] = i;
        program->variables[i].position = CHIMERA_NONE;
    }
    bool are_distinct = true;
    for (int32_t i = 0; i < program->declared_count && are_distinct; i++) {
        struct variable *variable = &program->variables[declared[i]];
        if (variable->role != BIT)
            continue;
        variable->position = drafting->labels.count;
        char *label =
            kept_label_of(&drafting->kept, linear_program_variable_name(program, declared[i]));
        are_distinct = label_list_add(&drafting->labels, label) ||
                       PROGRAM_FAIL(program, variable->place, REPEATED_LABEL, label);
    }
    free(declared);
    return are_distinct;
}

/* What stands for a variable that is no bit. The terms of the others are 0, or have been moved. */
static double constant_of(const struct variable *variable)
{
    return variable->role == FIXED ? variable_values(variable).lower : 0;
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
        const double value = constant_of(&program->variables[fixed]);
        if (value != 1 && isfinite(term->weight))
            long_number_multiply(term, long_decimal_of(value), &file->remainders);
    }
    term_file_take_in_remainders(file);
}

static bool renumber_terms(struct drafting *drafting)
{
    struct linear_program *program = drafting->program;
    term_file_take_in_remainders(&program->file);
    if (drafting->labels.count < program->variable_count) {
        substitute_fixed(program);
        substitute_fixed(program);
    }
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
    return !terms->lost_digits || PROGRAM_FAIL(program, program->source->text, CONSTANT_TOO_LONG);
}

/* Adds a term to the objective, if its row has a share in that. The variables end with
 * CHIMERA_NONE, and `bits` has room for them. */
static void add_product(struct drafting *drafting, chimera_term term, const int32_t *variables,
                        int32_t *bits)
{
    const struct linear_program *program = drafting->program;
    if (term.v != IN_OBJECTIVE && !program->rows[term.v].holds_objective)
        return;
    const struct long_decimal one = {1};
    struct long_decimal factor =
        term.v == IN_OBJECTIVE ? one : long_decimal_of(program->rows[term.v].share);
    int32_t degree = 0;
    for (; *variables != CHIMERA_NONE; variables++) {
        const struct variable *variable = &program->variables[*variables];
        if (variable->role == BIT)
            bits[degree++] = variable->position;
        else
            factor = long_decimal_product(factor, long_decimal_of(constant_of(variable)));
    }
    struct terms parts = {0};
    if (!long_decimal_is_equal(factor, one))
        long_number_multiply(&term, factor, &parts);
    product_list_add(&drafting->products, bits, degree, term.weight);
    for (size_t i = 0; i < parts.count; i++)
        product_list_add(&drafting->products, bits, degree, parts.items[i].weight);
    free(parts.items);
}

static bool list_products(struct drafting *drafting)
{
    struct linear_program *program = drafting->program;
    int32_t *bits = reallocate(NULL, program->factor_count + 1, sizeof *bits);
    for (size_t i = 0; i < program->products.count; i++) {
        const chimera_term product = program->products.items[i];
        add_product(drafting, product, program->factors + product.u, bits);
    }
    for (size_t i = 0; i < program->entries.count; i++) {
        const chimera_term entry = program->entries.items[i];
        add_product(drafting, entry, (const int32_t[]){entry.u, CHIMERA_NONE}, bits);
    }
    free(bits);
    const bool *is_given = program->file.settings.is_given;
    return drafting->products.count == 0 || !(is_given[SCALE] || is_given[OWN_SCALE]) ||
           PROGRAM_FAIL(program, program->source->text,
                        "a comment gives a scale; multiply the objective by it instead");
}

static bool is_within(struct sides sides, struct long_decimal sum)
{
    return (!sides.has_lower || long_decimal_difference(sum, sides.lower).mantissa >= 0) &&
           (!sides.has_upper || long_decimal_difference(sides.upper, sum).mantissa >= 0);
}

/* Leaves only the bits in the table's row, and puts its slacks into `slacks`. */
static bool sort_out_row(struct drafting *drafting, struct slack_row *slacks)
{
    struct row_table *table = &drafting->table;
    bool fits = true;
    for (size_t i = 0; i < table->count; i++) {
        const struct variable *variable = &drafting->program->variables[table->variables[i]];
        struct long_decimal factor = table->factors[i];
        if (variable->role == BIT) {
            table->variables[slacks->factor_count] = variable->position;
            table->factors[slacks->factor_count++] = factor;
        } else if (variable->role == SLACK) {
            slacks->slacks[slacks->slack_count++] =
                (struct slack){factor, variable->bounds.lower, variable->bounds.upper,
                               variable->kind == INTEGER, table->variables[i]};
        } else {
            fits = fits && exact_multiply(&factor, long_decimal_of(constant_of(variable))) &&
                   sides_subtract(&table->sides, factor);
        }
    }
    table->count = slacks->factor_count;
    return fits;
}

/* Some programs write a row that always holds, because the section may not be empty. */
static bool list_constraint(struct drafting *drafting, int32_t row, struct slack *room)
{
    struct linear_program *program = drafting->program;
    struct row_table *table = &drafting->table;
    struct slack_row slacks = {table->factors, room};
    if (!row_table_sum(table, row) || !sort_out_row(drafting, &slacks))
        return linear_program_refuse_row(program, row, ROW_TOO_LONG);
    const char *fault = NULL;
    const struct slack *unfit = slacks_take_out(&slacks, &table->sides, &fault);
    if (unfit)
        return linear_program_refuse_variable(program, unfit->variable, fault);
    program->rows[row].is_left_out =
        table->count <= 1 && is_within(table->sides, (struct long_decimal){0}) &&
        (table->count == 0 || is_within(table->sides, table->factors[0]));
    if (program->rows[row].is_left_out)
        return true;
    for (size_t i = 0; i < table->count; i++)
        constraint_list_add_exactly(&drafting->constraints, table->variables[i], table->factors[i]);
    constraint_list_end_with_sides(&drafting->constraints, (chimera_constraint){0}, table->sides);
    return !drafting->constraints.lost_digits ||
           linear_program_refuse_row(program, row, "has numbers with more digits than can be kept");
}

static bool is_new(struct labels *taken, const char *name)
{
    const int32_t count = taken->count;
    return labels_intern(taken, field_of_text(name)) == count;
}

/* A row without a name is called c and its number, and a repeat gets # and its number. These come
 * second, so that they take no name that the file gives. */
static void name_constraints(struct drafting *drafting)
{
    const struct linear_program *program = drafting->program;
    struct labels taken = {0};
    for (int makes_names = 0; makes_names <= 1; makes_names++) {
        chimera_constraint *next = drafting->constraints.items;
        for (int32_t i = 0; i < program->row_count; i++) {
            const struct field given = program->rows[i].name;
            chimera_constraint *constraint = program->rows[i].is_left_out ? NULL : next++;
            if (!constraint || constraint->name || (!makes_names && given.length == 0))
                continue;
            char *name = given.length > 0 ? kept_label_of(&drafting->kept, field_copy(given))
                                          : format_text("c%d", i + 1);
            while (name && !is_new(&taken, name)) {
                char *longer = makes_names ? format_text("%s#%d", name, i + 1) : NULL;
                free(name);
                name = longer;
            }
            constraint->name = name;
        }
    }
    labels_free(&taken);
}

static bool list_constraints(struct drafting *drafting)
{
    struct slack *room = reallocate(NULL, drafting->table.longest, sizeof *room);
    bool are_listed = true;
    for (int32_t row = 0; are_listed && row < drafting->program->row_count; row++)
        are_listed =
            drafting->program->rows[row].is_left_out || list_constraint(drafting, row, room);
    free(room);
    if (are_listed)
        name_constraints(drafting);
    return are_listed;
}

static bool settle(struct drafting *drafting)
{
    drafting->table = row_table_of(drafting->program);
    drafting->kept = kept_labels_read(drafting->program->source);
    const bool is_settled = linear_program_find_roles(drafting->program, &drafting->table) &&
                            order_as_declared(drafting) && renumber_terms(drafting) &&
                            list_products(drafting) && list_constraints(drafting);
    row_table_free(&drafting->table);
    kept_labels_free(&drafting->kept);
    return is_settled;
}

chimera_result linear_program_finish(struct linear_program *program, chimera_sense sense,
                                     bool is_read)
{
    struct drafting drafting = {program};
    if (sense)
        program->file.settings.sense = sense;
    is_read = is_read && settle(&drafting);
    void *parts[] = {program->variables,     program->costs,          program->rows,
                     program->entries.items, program->products.items, program->factors};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        free(parts[i]);
    labels_free(&program->file.labels);
    chimera_draft draft =
        is_read ? term_file_draft(&program->file, CHIMERA_QUBO) : (chimera_draft){0};
    draft_set_constraints(&draft, &drafting.constraints);
    draft_set_products(&draft, &drafting.products);
    const chimera_result result =
        label_list_emit(&drafting.labels, &program->file, is_read ? &draft : NULL);
    constraint_list_free(&drafting.constraints);
    product_list_free(&drafting.products);
    return result;
}
