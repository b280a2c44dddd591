#include "common/formats/term_file.h"

#include "common/formats/long_number.h"
#include "lib/base/memory.h"

#include <string.h>

struct term_file term_file_start(chimera_host *host, const chimera_source *source)
{
    return (struct term_file){host, scanner_start(source->path, source->text, source->text_length),
                              source};
}

void term_file_refuse(struct term_file *file, const struct scanner *place, const char *format, ...)
{
    if (*file->refusal.message)
        return;
    ERROR_FROM_ARGUMENTS(&file->refusal, format);
    scanner_error(place, 0, &file->refusal, "%s", file->refusal.message);
}

bool source_may_be_table(const chimera_source *source)
{
    enum { LOOKED_AT_BYTES = 256 };
    size_t length = source->text_length < LOOKED_AT_BYTES ? source->text_length : LOOKED_AT_BYTES;
    return strnlen(source->text, length) == length && strncmp(source->text, "{\"", 2) != 0;
}

bool row_starts_with_c(const struct row *row)
{
    return row->fields[0].text[0] == 'c' || row->fields[0].text[0] == 'C';
}

bool row_may_be_title(const struct row *row)
{
    return !field_is_number(row->fields[0]);
}

void term_file_reserve(struct term_file *file, size_t term_count, size_t index_limit)
{
    size_t most = (size_t)(file->scanner.end - file->scanner.next) / strlen("1 2\n") + 1;
    most = most < MODEL_MAX_TERMS ? most : MODEL_MAX_TERMS;
    file->term_capacity = term_count < most ? term_count : most;
    file->terms.items = reallocate(NULL, file->term_capacity, sizeof *file->terms.items);
    labels_expect_numbers(&file->labels, index_limit < most / 2 ? index_limit : most / 2);
}

bool term_file_append(struct term_file *file, chimera_term term)
{
    struct terms *terms = &file->terms;
    if (terms->count >= MODEL_MAX_TERMS || file->labels.count > MODEL_MAX_SPINS)
        return false;
    if (terms->count == file->term_capacity) {
        file->term_capacity = 2 * terms->count + 1;
        terms->items = reallocate(terms->items, file->term_capacity, sizeof *terms->items);
    }
    terms->items[terms->count++] = term;
    return true;
}

bool term_file_append_text(struct term_file *file, chimera_term term, struct field text,
                           double factor)
{
    if (factor != 1 || text.length >= SHORTEST_LONG_NUMBER)
        long_number_take(text, factor, &term, &file->remainders);
    return term_file_append(file, term) &&
           file->terms.count + file->remainders.count <= MODEL_MAX_TERMS;
}

/* The first part, and then the others, which are freed. */
static void add_product_parts(struct product_list *list, chimera_product product, double first,
                              struct terms others)
{
    product_list_add(list, product.variables, product.degree, first);
    for (size_t i = 0; i < others.count; i++)
        product_list_add(list, product.variables, product.degree, others.items[i].weight);
    free(others.items);
}

bool term_file_append_product(struct term_file *file, chimera_product product, struct field text)
{
    chimera_term first = {.weight = product.weight};
    struct terms others = {0};
    long_number_take(text, 1, &first, &others);
    add_product_parts(&file->products, product, first.weight, others);
    return file->products.variable_count <= MODEL_MAX_TERMS &&
           file->labels.count <= MODEL_MAX_SPINS;
}

bool term_file_add(struct term_file *file, int32_t first, int32_t second, size_t weight_field,
                   chimera_problem problem)
{
    double weight = 1;
    if (weight_field != NO_WEIGHT_FIELD &&
        !scanner_real(&file->scanner, weight_field, &weight, &file->error))
        return false;
    bool is_linear = first == second && problem != CHIMERA_MAXCUT;
    chimera_term term = {first, is_linear ? CHIMERA_NONE : second, weight};
    const struct field text = weight_field == NO_WEIGHT_FIELD
                                  ? field_of_text("")
                                  : file->scanner.row.fields[weight_field];
    return term_file_append_text(file, term, text, 1) ||
           SCANNER_FAIL(&file->scanner, 0, &file->error, TOO_LARGE);
}

bool term_file_has_loop(const struct term_file *file)
{
    for (size_t i = 0; i < file->terms.count; i++)
        if (file->terms.items[i].u == file->terms.items[i].v)
            return true;
    return false;
}

void term_file_take_in_remainders(struct term_file *file)
{
    struct terms *terms = &file->terms, *remainders = &file->remainders;
    if (remainders->count == 0)
        return;
    file->term_capacity = terms->count + remainders->count;
    terms->items = reallocate(terms->items, file->term_capacity, sizeof *terms->items);
    memcpy(terms->items + terms->count, remainders->items,
           remainders->count * sizeof *terms->items);
    terms->count = file->term_capacity;
    remainders->count = 0;
}

static void scale_products(struct product_list *list, struct long_decimal scale)
{
    struct product_list scaled = {0};
    for (size_t i = 0, start = 0; i < list->count; start += (size_t)list->items[i++].degree) {
        chimera_product product = list->items[i];
        product.variables = list->variables + start;
        chimera_term first = {.weight = product.weight};
        struct terms others = {0};
        long_number_multiply(&first, scale, &others);
        add_product_parts(&scaled, product, first.weight, others);
    }
    product_list_free(list);
    *list = scaled;
}

static void apply_scale(struct term_file *file, int setting)
{
    const struct long_decimal scale = file->settings.values[setting];
    if (!file->settings.is_given[setting] || long_decimal_value(scale) == 1)
        return;
    for (size_t i = 0; i < file->terms.count; i++)
        long_number_multiply(&file->terms.items[i], scale, &file->remainders);
    term_file_take_in_remainders(file);
    scale_products(&file->products, scale);
}

static void apply_settings(struct term_file *file)
{
    const struct comment_settings *settings = &file->settings;
    apply_scale(file, SCALE);
    apply_scale(file, OWN_SCALE);
    struct long_decimal offset = settings->values[OFFSET];
    if (settings->is_given[SCALE])
        offset = long_decimal_product(offset, settings->values[SCALE]);
    if (settings->is_given[OFFSET])
        terms_add_constant(&file->terms, offset);
    if (settings->is_given[OWN_OFFSET])
        terms_add_constant(&file->terms, settings->values[OWN_OFFSET]);
    if (file->terms.lost_digits)
        term_file_refuse(file, &file->scanner, CONSTANT_TOO_LONG);
}

/* Once the labels are in their final order. */
static void set_products_and_constraints(struct term_file *file, chimera_draft *draft)
{
    int32_t *factors = file->products.variables;
    chimera_entry *entries = file->constraints.entries;
    for (size_t i = 0; i < file->products.variable_count; i++)
        factors[i] = labels_final_index(&file->labels, factors[i]);
    for (size_t i = 0; i < file->constraints.entry_count; i++)
        entries[i].variable = labels_final_index(&file->labels, entries[i].variable);
    draft_set_products(draft, &file->products);
    draft_set_constraints(draft, &file->constraints);
}

chimera_draft term_file_draft(struct term_file *file, chimera_problem problem)
{
    term_file_take_in_remainders(file);
    apply_settings(file);
    chimera_draft draft = {.struct_size = sizeof draft,
                           .problem = problem,
                           .sense = file->settings.sense,
                           .variable_count = file->labels.count,
                           .labels =
                               labels_finish(&file->labels, file->terms.items, file->terms.count),
                           .term_count = file->terms.count,
                           .terms = file->terms.items,
                           .reading_variant = file->variant};
    draft_set_constant(&draft, terms_constant(&file->terms));
    set_products_and_constraints(file, &draft);
    return draft;
}

/* Refuses the file if a sentence speaks of the other sense, and nothing has stated one. */
static void check_sense(struct term_file *file, const chimera_draft *draft)
{
    if (file->source->sense || file->settings.sense)
        return;
    const chimera_problem problem = draft->problem ? draft->problem : file->source->problem;
    const bool is_maximised =
        draft->sense ? draft->sense == CHIMERA_MAXIMISE : problem == CHIMERA_MAXCUT;
    size_t line = file->settings.sense_lines[is_maximised ? CHIMERA_MINIMISE : CHIMERA_MAXIMISE];
    if (line && problem)
        term_file_refuse(file, &(struct scanner){file->source->path, .row.line = line},
                         "this line speaks of %s, but such a file is %s; give --sense min or "
                         "--sense max",
                         is_maximised ? "minimising" : "maximising",
                         is_maximised ? "maximised" : "minimised");
}

chimera_result term_file_finish(struct term_file *file, const chimera_draft *draft)
{
    chimera_host *host = file->host;
    if (draft)
        check_sense(file, draft);
    const struct error *error = *file->refusal.message ? &file->refusal : &file->error;
    chimera_draft last_use = draft ? *draft : (chimera_draft){0};
    last_use.disposable_terms = &file->terms.items;
    chimera_result result = draft && !*file->refusal.message
                                ? host->emit(host, &last_use)
                                : host->fail(host, "%s", error->message);
    term_file_free(file);
    return result;
}

void term_file_free(struct term_file *file)
{
    labels_free(&file->labels);
    free(file->terms.items);
    free(file->remainders.items);
    product_list_free(&file->products);
    constraint_list_free(&file->constraints);
    file->products = (struct product_list){0};
    file->constraints = (struct constraint_list){0};
    file->terms = file->remainders = (struct terms){0};
    file->term_capacity = 0;
}
