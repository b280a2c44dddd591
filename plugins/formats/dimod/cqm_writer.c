/* Version 2.0 of the CQM file, without compression. cqm_reader.c describes its members. */
#include "common/formats/long_number.h"
#include "common/formats/writing.h"
#include "formats/dimod/binary.h"
#include "formats/dimod/cqm.h"
#include "formats/dimod/labels.h"
#include "formats/dimod/sections.h"
#include "formats/dimod/zip.h"
#include "lib/model/constraints.h"

#include <math.h>
#include <string.h>

struct cqm_writer {
    chimera_host *host;
    const chimera_model *model;
    struct zip_writer zip;
    struct labels names; /* of the constraints */
};

struct pair_record {
    int32_t u, v;
    double bias;
};

struct expression {
    int32_t variable_count, pair_count;
    int32_t *positions;
    double offset, *biases;
    struct pair_record *pairs;
};

static struct expression expression_start(int32_t variable_count, int32_t pair_count)
{
    return (struct expression){variable_count, pair_count,
                               allocate((size_t)variable_count, sizeof(int32_t)),
                               .biases = allocate((size_t)variable_count, sizeof(double)),
                               .pairs = allocate((size_t)pair_count, sizeof(struct pair_record))};
}

static void expression_free(struct expression *expression)
{
    free(expression->positions);
    free(expression->biases);
    free(expression->pairs);
}

static void add_member(struct cqm_writer *writer, const char *folder, const char *name,
                       const void *bytes, size_t size)
{
    char *path = format_text("%s%s", folder, name);
    zip_add(&writer->zip, path, bytes, size);
    free(path);
}

static void add_built(struct cqm_writer *writer, const char *folder, const char *name,
                      struct text_builder *builder)
{
    char *content = text_builder_close(builder);
    add_member(writer, folder, name, content, builder->length);
    free(content);
}

static void add_expression(struct cqm_writer *writer, const char *folder, const char *name,
                           const struct expression *expression)
{
    struct text_builder builder;
    FILE *stream = text_builder_open(&builder);
    const size_t count = (size_t)expression->variable_count;
    section_write_header(stream, EXPRESSION_MAGIC,
                         json_pack("{s:s, s:s, s:[i, i], s:s}", "dtype", "float64", "itype",
                                   "int32", "shape", expression->variable_count,
                                   expression->pair_count, "type",
                                   *folder ? "ConstraintView" : "ObjectiveView"));
    section_write(stream, "INDX", expression->positions, count * sizeof *expression->positions);
    section_write(stream, "OFFS", &expression->offset, sizeof expression->offset);
    section_write(stream, "LINB", expression->biases, count * sizeof *expression->biases);
    section_write(stream, "QUAD", expression->pairs,
                  (size_t)expression->pair_count * sizeof *expression->pairs);
    add_built(writer, folder, name, &builder);
}

static void add_variables(struct cqm_writer *writer)
{
    const chimera_model *model = writer->model;
    const bool is_spin = model->problem == CHIMERA_ISING;
    const double bounds[] = {is_spin ? -1 : 0, 1};
    const size_t size = 1 + sizeof bounds, count = (size_t)model->spin_count;
    char *records = allocate(count, size);
    for (size_t i = 0; i < count; i++) {
        records[i * size] = is_spin ? VARTYPE_SPIN : VARTYPE_BINARY;
        memcpy(records + i * size + 1, bounds, sizeof bounds);
    }
    struct text_builder builder;
    section_write(text_builder_open(&builder), "VTYP", records, count * size);
    add_built(writer, "", "varinfo", &builder);
    free(records);
    dimod_write_labels(text_builder_open(&builder), model);
    add_built(writer, "", LABELS_MEMBER, &builder);
}

/* dimod needs each variable's neighbours to ascend, as they do in the order of the edges. */
static void add_objective(struct cqm_writer *writer, const struct written_terms *terms)
{
    const chimera_model *model = writer->model;
    struct expression objective = expression_start(model->spin_count, model->edge_count);
    objective.offset = long_decimal_value(terms->constant);
    for (int32_t i = 0; i < model->spin_count; i++) {
        objective.positions[i] = i;
        objective.biases[i] = terms->items[i].weight;
    }
    for (int32_t i = 0; i < model->edge_count; i++)
        objective.pairs[i] = (struct pair_record){model->edges[i].v, model->edges[i].u,
                                                  terms->items[model->spin_count + i].weight};
    add_expression(writer, "", "objective", &objective);
    expression_free(&objective);
}

static bool is_range(const chimera_model *model, int32_t index)
{
    const struct whole_row *row = whole_row_of(model, index);
    return isfinite(model->constraints[index].lower) && isfinite(model->constraints[index].upper) &&
           row->lower != row->upper;
}

/* The two sides of a range have the labels (NAME, "lower") and (NAME, "upper"). The caller frees
 * the folder. It is NULL if another constraint has such a label. */
static char *folder_for(const struct cqm_writer *writer, const char *name, const char *side)
{
    struct text_builder builder;
    FILE *stream = text_builder_open(&builder);
    fputs(side ? "[" : "", stream);
    dimod_write_label(stream, name);
    if (side)
        fprintf(stream, ", \"%s\"]", side);
    char *label = text_builder_close(&builder);
    const bool is_taken = side && labels_find(&writer->names, field_of_text(label)) != CHIMERA_NONE;
    stream = text_builder_open(&builder);
    fputs(CONSTRAINTS_FOLDER, stream);
    for (const char *at = label; *at; at++) /* dimod would end the label at a slash */
        if (*at == '/')
            fputs("\\u002f", stream);
        else
            fputc(*at, stream);
    fputc('/', stream);
    free(label);
    char *folder = text_builder_close(&builder);
    if (is_taken)
        free(folder);
    return is_taken ? NULL : folder;
}

static bool take_double(struct long_decimal number, double *value)
{
    *value = long_decimal_value(number);
    return long_number_is_double(number);
}

/* In spins, a x = a/2 s + a/2. False if doubles do not hold that. */
static bool fill_left_side(const chimera_model *model, int32_t index, struct expression *lhs)
{
    const struct whole_row *row = whole_row_of(model, index);
    const bool is_spin = model->problem == CHIMERA_ISING;
    const int factor = is_spin ? 5 : 1, place = row->place - is_spin;
    bool fits =
        !is_spin ||
        take_double((struct long_decimal){factor * (row->least + row->most), place}, &lhs->offset);
    for (int32_t i = 0; i < lhs->variable_count; i++) {
        lhs->positions[i] = model->constraints[index].entries[i].variable;
        fits &=
            take_double((struct long_decimal){factor * row->factors[i], place}, &lhs->biases[i]);
    }
    return fits;
}

static chimera_result add_side(struct cqm_writer *writer, int32_t index, bool is_upper)
{
    const chimera_model *model = writer->model;
    const chimera_constraint *constraint = &model->constraints[index];
    const struct whole_row *row = whole_row_of(model, index);
    const bool is_split = is_range(model, index), is_equation = !is_split &&
                                                                isfinite(constraint->lower) &&
                                                                isfinite(constraint->upper);
    const char *sense = is_equation ? "==" : is_upper ? "<=" : ">=";
    const char *penalty = constraint->softness == CHIMERA_SOFT_LINEAR ? "linear" : "quadratic";
    char *folder = folder_for(writer, constraint->name,
                              !is_split  ? NULL
                              : is_upper ? "upper"
                                         : "lower");
    if (!folder)
        return writer->host->fail(
            writer->host,
            "dimod-cqm splits the range '%s' in two, and another constraint has the name of a half",
            constraint->name);
    struct expression lhs = expression_start(constraint->entry_count, 0);
    double rhs = is_upper ? constraint->upper : constraint->lower;
    const bool fits =
        fill_left_side(model, index, &lhs) &&
        (isinf(rhs) ||
         take_double((struct long_decimal){is_upper ? row->upper : row->lower, row->place}, &rhs));
    add_expression(writer, folder, "lhs", &lhs);
    add_member(writer, folder, "rhs", &rhs, sizeof rhs);
    add_member(writer, folder, "sense", sense, strlen(sense));
    if (constraint->softness != CHIMERA_HARD) {
        add_member(writer, folder, "weight", &constraint->weight, sizeof constraint->weight);
        add_member(writer, folder, "penalty", penalty, strlen(penalty));
    }
    expression_free(&lhs);
    free(folder);
    return fits ? CHIMERA_OK
                : writer->host->fail(writer->host,
                                     "the format dimod-cqm holds doubles, and would lose digits of "
                                     "the constraint '%s'",
                                     constraint->name);
}

static chimera_result add_constraints(struct cqm_writer *writer)
{
    const chimera_model *model = writer->model;
    for (int32_t i = 0; i < model->constraint_count; i++)
        labels_intern(&writer->names, field_of_text(model->constraints[i].name));
    for (int32_t i = 0; i < model->constraint_count; i++) {
        const bool has_lower = isfinite(model->constraints[i].lower);
        if ((has_lower && add_side(writer, i, false) != CHIMERA_OK) ||
            ((!has_lower || is_range(model, i)) && add_side(writer, i, true) != CHIMERA_OK))
            return CHIMERA_FAILED;
    }
    return CHIMERA_OK;
}

/* dimod checks each of these numbers. Returns the header's size. */
static size_t write_header(const chimera_model *model, FILE *stream)
{
    size_t row_count = 0, soft_count = 0,
           bias_count = (size_t)model->spin_count + (size_t)model->edge_count;
    for (int32_t i = 0; i < model->constraint_count; i++) {
        const size_t sides = is_range(model, i) ? 2 : 1;
        row_count += sides;
        soft_count += model->constraints[i].softness == CHIMERA_HARD ? 0 : sides;
        bias_count += sides * (size_t)model->constraints[i].entry_count;
    }
    struct text_builder builder;
    section_write_header(
        text_builder_open(&builder), CQM_MAGIC,
        json_pack("{s:I, s:I, s:i, s:i, s:i, s:i, s:I}", "num_biases", (json_int_t)bias_count,
                  "num_constraints", (json_int_t)row_count, "num_linear_biases_real", 0,
                  "num_quadratic_variables", 0, "num_quadratic_variables_real", 0, "num_variables",
                  model->spin_count, "num_weighted_constraints", (json_int_t)soft_count));
    char *header = text_builder_close(&builder);
    fwrite(header, 1, builder.length, stream);
    free(header);
    return builder.length;
}

chimera_result cqm_write(chimera_host *host, const chimera_model *model, FILE *stream)
{
    struct written_terms terms;
    if (dimod_terms_in_doubles(host, model, "dimod-cqm", &terms) != CHIMERA_OK)
        return CHIMERA_FAILED;
    struct cqm_writer writer = {host, model};
    zip_start(&writer.zip, stream, write_header(model, stream));
    add_variables(&writer);
    add_objective(&writer, &terms);
    const chimera_result result = add_constraints(&writer);
    const bool fits = zip_finish(&writer.zip);
    labels_free(&writer.names);
    written_terms_free(&terms);
    return fits ? result
                : host->fail(host, "dimod-cqm writes at most 4 GiB, and names of at most 64 KiB");
}
