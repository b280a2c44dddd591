#include "formats/dimod/expression.h"

#include "formats/dimod/binary.h"
#include "formats/dimod/sections.h"
#include "lib/base/memory.h"

#define QM_MAGIC "DIMODQM"

struct expression {
    struct json_file *part;
    struct terms *terms; /* on the expression's own positions, until they are renumbered */
    size_t offset, bias_size, index_size;
    int64_t variable_count, pair_count;
};

static bool read_header(struct expression *expression, const char *magic)
{
    struct json_file *part = expression->part;
    return section_read_header(part, magic, &expression->offset) &&
           section_read_type(part, "dtype", REAL_TYPES, sizeof(float), &expression->bias_size) &&
           section_read_type(part, "itype", INTEGER_TYPES, 1, &expression->index_size) &&
           section_read_shape(part, &expression->variable_count, &expression->pair_count);
}

static bool find(struct expression *expression, const char *tag, int64_t count, size_t size,
                 size_t *start)
{
    return section_find(expression->part, tag, (size_t)count * size, &expression->offset, start);
}

static bool read_index(const struct expression *expression, size_t at, int64_t count,
                       int32_t *index)
{
    const uint64_t value = section_integer(expression->part, at, expression->index_size);
    *index = (int32_t)value;
    return value < (uint64_t)count ||
           BINARY_FAIL(expression->part, at, "this is the position of no variable");
}

static bool read_term(const struct expression *expression, int32_t u, int32_t v, size_t bias_at)
{
    double bias = 0;
    if (!section_read_bias(expression->part, bias_at, expression->bias_size, &bias))
        return false;
    if (bias != 0)
        terms_add(expression->terms, u, v, bias);
    return true;
}

/* A type in one byte, and two bounds, for each variable. */
static bool read_types(struct expression *expression, struct cqm_variable **variables,
                       size_t *count)
{
    struct json_file *part = expression->part;
    const size_t size = expression->bias_size;
    size_t at = 0;
    if (!find(expression, "VTYP", expression->variable_count, 1 + 2 * size, &at))
        return false;
    for (int64_t i = 0; i < expression->variable_count; i++, at += 1 + 2 * size) {
        const struct cqm_variable variable = {(enum vartype)part->source->bytes[at],
                                              section_real(part, at + 1, size),
                                              section_real(part, at + 1 + size, size)};
        if (variable.type > VARTYPE_REAL || !(variable.lower <= variable.upper))
            return BINARY_FAIL(part, at,
                               "this variable has an unknown type, or bounds that allow no value");
        *APPEND(*variables, *count) = variable;
    }
    return true;
}

static bool read_linear_part(struct expression *expression)
{
    const size_t size = expression->bias_size;
    size_t at = 0;
    bool is_read = find(expression, "OFFS", 1, size, &at) &&
                   section_read_bias(expression->part, at, size, &expression->terms->constant) &&
                   find(expression, "LINB", expression->variable_count, size, &at);
    for (int32_t i = 0; is_read && i < expression->variable_count; i++, at += size)
        is_read = read_term(expression, i, CHIMERA_NONE, at);
    return is_read;
}

/* A record of two positions and a bias for each. */
static bool read_pairs(struct expression *expression)
{
    const size_t index_size = expression->index_size, size = 2 * index_size + expression->bias_size;
    size_t at = 0;
    int32_t u = 0, v = 0;
    bool is_read = find(expression, "QUAD", expression->pair_count, size, &at);
    for (int64_t i = 0; is_read && i < expression->pair_count; i++, at += size)
        is_read = read_index(expression, at, expression->variable_count, &u) &&
                  read_index(expression, at + index_size, expression->variable_count, &v) &&
                  read_term(expression, u, v, at + 2 * index_size);
    return is_read;
}

/* A count, and a record of a position and a bias for each neighbour that is not higher. */
static bool read_neighbours(struct expression *expression, int32_t variable)
{
    const size_t size = expression->index_size + expression->bias_size;
    size_t at = 0;
    if (!find(expression, "NEIG", 1, sizeof(uint64_t), &at))
        return false;
    const uint64_t count = section_integer(expression->part, at, sizeof count);
    at += sizeof count;
    bool is_read = count <= (expression->offset - at) / size ||
                   BINARY_FAIL(expression->part, at, "the file is cut short");
    int32_t other = 0;
    for (uint64_t i = 0; is_read && i < count; i++, at += size)
        is_read = read_index(expression, at, variable + 1, &other) &&
                  read_term(expression, variable, other, at + expression->index_size);
    return is_read;
}

static void renumber(struct terms *terms, const int32_t *positions)
{
    for (size_t i = 0; i < terms->count; i++) {
        chimera_term *term = &terms->items[i];
        term->u = positions[term->u];
        term->v = term->v == CHIMERA_NONE ? CHIMERA_NONE : positions[term->v];
    }
}

bool expression_read_variables(struct json_file *part, struct cqm *cqm, size_t count)
{
    struct expression expression = {part, .bias_size = sizeof(double),
                                    .variable_count = (int64_t)count};
    return read_types(&expression, &cqm->variables, &cqm->variable_count);
}

bool expression_read(struct json_file *part, const struct cqm *cqm, struct terms *terms)
{
    struct expression expression = {part, terms};
    size_t at = 0;
    if (!read_header(&expression, EXPRESSION_MAGIC) ||
        !find(&expression, "INDX", expression.variable_count, expression.index_size, &at))
        return false;
    int32_t *positions = allocate((size_t)expression.variable_count, sizeof *positions);
    bool is_read = read_linear_part(&expression) && read_pairs(&expression);
    for (int64_t i = 0; is_read && i < expression.variable_count; i++, at += expression.index_size)
        is_read = read_index(&expression, at, (int64_t)cqm->variable_count, &positions[i]);
    if (is_read)
        renumber(terms, positions);
    free(positions);
    return is_read;
}

static bool read_quadratic_model(struct json_file *part, struct terms *terms,
                                 struct cqm_variable **variables)
{
    struct expression expression = {part, terms};
    size_t count = 0;
    bool is_read = read_header(&expression, QM_MAGIC) &&
                   read_types(&expression, variables, &count) && read_linear_part(&expression);
    for (int32_t i = 0; is_read && i < expression.variable_count; i++)
        is_read = read_neighbours(&expression, i);
    return is_read && section_read_labels(part, expression.offset, expression.variable_count);
}

static bool read_binary_model(struct json_file *part, struct terms *terms,
                              struct cqm_variable **variables)
{
    if (!dimod_read_binary(part))
        return false;
    const struct terms *own = &part->file.terms;
    terms->constant = own->constant;
    for (size_t i = 0; i < own->count; i++)
        if (own->items[i].weight != 0)
            terms_add(terms, own->items[i].u, own->items[i].v, own->items[i].weight);
    *variables = allocate((size_t)part->labels.count, sizeof **variables);
    for (int32_t i = 0; i < part->labels.count; i++)
        (*variables)[i] = part->problem == CHIMERA_ISING
                              ? (struct cqm_variable){VARTYPE_SPIN, -1, 1}
                              : (struct cqm_variable){VARTYPE_BINARY, 0, 1};
    return true;
}

static bool find_variable(struct json_file *part, struct cqm *cqm, const char *label,
                          struct cqm_variable variable, int32_t *position)
{
    *position = labels_find(&cqm->labels.seen, field_of_text(label));
    if (*position == CHIMERA_NONE) {
        *position = cqm->labels.count;
        label_list_add(&cqm->labels, copy_text(label));
        *APPEND(cqm->variables, cqm->variable_count) = variable;
    }
    const struct cqm_variable known = cqm->variables[*position];
    return (known.type == variable.type && known.lower == variable.lower &&
            known.upper == variable.upper) ||
           BINARY_FAIL(part, 0, "the variable '%.60s' had another type or other bounds before",
                       label);
}

bool expression_read_model(struct json_file *part, struct cqm *cqm, struct terms *terms)
{
    struct cqm_variable *variables = NULL;
    bool is_read = source_starts_with(part->source, BQM_MAGIC)
                       ? read_binary_model(part, terms, &variables)
                       : read_quadratic_model(part, terms, &variables);
    int32_t *positions = allocate((size_t)part->labels.count, sizeof *positions);
    for (int32_t i = 0; is_read && variables && i < part->labels.count; i++)
        is_read = find_variable(part, cqm, part->labels.texts[i], variables[i], &positions[i]);
    if (is_read)
        renumber(terms, positions);
    free(positions);
    free(variables);
    return is_read;
}
