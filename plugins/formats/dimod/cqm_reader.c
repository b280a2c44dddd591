/* After its header, a CQM file is a zip archive with the members varinfo, variable_labels.json and
 * objective, and a folder constraints/LABEL for each constraint. Version 1 lacks the first two. */
#include "common/formats/label_text.h"
#include "formats/dimod/expression.h"
#include "formats/dimod/labels.h"
#include "formats/dimod/sections.h"
#include "formats/dimod/zip.h"
#include "lib/base/text.h"

#include <math.h>
#include <string.h>

/* The mark of a discrete constraint is not among them, since its equation says all. */
enum { LHS, RHS, SENSE, WEIGHT, PENALTY, ROW_MEMBERS };
static const char *const row_members[] = {"lhs", "rhs", "sense", "weight", "penalty"};
enum { OBJECTIVE, VARINFO, LABELS, MODEL_MEMBERS };
static const char *const model_members[] = {"objective", "varinfo", LABELS_MEMBER};

struct folder {
    struct field label; /* in JSON */
    const struct zip_member *members[ROW_MEMBERS];
};

struct cqm_reader {
    struct json_file *json;
    struct cqm *cqm;
    bool is_version_1;
    int64_t variable_count, row_count; /* as the header has them */
    const struct zip_member *members[MODEL_MEMBERS];
    struct folder *folders;
    size_t folder_count;
    struct labels folder_labels, row_names;
};

static size_t place_of(const struct cqm_reader *reader, struct field name)
{
    return (size_t)((const unsigned char *)name.text - reader->json->source->bytes);
}

static bool field_is(struct field field, const char *text)
{
    return field.length == strlen(text) && memcmp(field.text, text, field.length) == 0;
}

static bool read_header(struct cqm_reader *reader)
{
    struct json_file *json = reader->json;
    size_t end = 0;
    if (!section_read_header(json, CQM_MAGIC, &end))
        return false;
    const unsigned char *version = json->source->bytes + strlen(CQM_MAGIC);
    reader->is_version_1 = version[0] == 1;
    if (!reader->is_version_1 && version[1] > 0)
        return BINARY_FAIL(json, strlen(CQM_MAGIC),
                           "this is version 2.%d; those up to 2.0 are read", version[1]);
    return json_file_count(json, "num_variables", MODEL_MAX_SPINS, &reader->variable_count) &&
           json_file_count(json, "num_constraints", MODEL_MAX_CONSTRAINTS, &reader->row_count);
}

/* Gives the member its slot, if its name is one of these. */
static bool sort_in(struct cqm_reader *reader, const struct zip_member *member, struct field name,
                    const char *const *names, size_t count, const struct zip_member **slots)
{
    for (size_t i = 0; i < count; i++) {
        if (!field_is(name, names[i]))
            continue;
        if (slots[i])
            return BINARY_FAIL(reader->json, place_of(reader, member->name),
                               "the member '%.*s' is there twice", FIELD_ARGUMENTS(member->name));
        slots[i] = member;
    }
    return true;
}

static bool sort_member(struct cqm_reader *reader, const struct zip_member *member)
{
    const struct field name = member->name;
    const size_t lead = strlen(CONSTRAINTS_FOLDER);
    const char *slash = name.length > lead && memcmp(name.text, CONSTRAINTS_FOLDER, lead) == 0
                            ? memrchr(name.text + lead, '/', name.length - lead)
                            : NULL;
    if (!slash)
        return sort_in(reader, member, name, model_members, MODEL_MEMBERS, reader->members);
    const size_t length = (size_t)(slash - name.text);
    const size_t index =
        (size_t)labels_intern(&reader->folder_labels, (struct field){name.text, length});
    if (index == reader->folder_count)
        APPEND(reader->folders, reader->folder_count)->label =
            (struct field){name.text + lead, length - lead};
    return sort_in(reader, member, (struct field){slash + 1, name.length - length - 1}, row_members,
                   ROW_MEMBERS, reader->folders[index].members);
}

typedef bool part_reader(struct cqm_reader *reader, struct json_file *part, void *result);

/* Reads a member as a file whose path is FILE:MEMBER. */
static bool read_part(struct cqm_reader *reader, const struct zip_member *member, part_reader *read,
                      void *result)
{
    struct json_file *json = reader->json;
    unsigned char *content = zip_extract(json->source, member, &json->file.error);
    if (!content)
        return false;
    char *path = format_text("%s:%.*s", json->source->path, FIELD_ARGUMENTS(member->name));
    const chimera_source source = {sizeof source, path, content, member->size, ""};
    struct json_file part = json_file_start(json->file.host, &source);
    const bool is_read = read(reader, &part, result);
    if (!is_read)
        json->file.error = part.file.error;
    json_file_free(&part);
    free(path);
    free(content);
    return is_read;
}

static bool read_variables(struct cqm_reader *reader, struct json_file *part, void *cqm)
{
    return expression_read_variables(part, cqm, (size_t)reader->variable_count);
}

static bool read_labels(struct cqm_reader *reader, struct json_file *part, void *labels)
{
    if (!json_file_parse_bytes(part, 0, part->source->byte_count) ||
        !dimod_read_labels(part, part->root, (size_t)reader->variable_count))
        return false;
    *(struct label_list *)labels = part->labels;
    part->labels = (struct label_list){0};
    return true;
}

static bool read_expression(struct cqm_reader *reader, struct json_file *part, void *terms)
{
    return reader->is_version_1 ? expression_read_model(part, reader->cqm, terms)
                                : expression_read(part, reader->cqm, terms);
}

static bool read_number(struct cqm_reader *reader, struct json_file *part, void *result)
{
    (void)reader;
    double *number = result;
    *number =
        part->source->byte_count == sizeof *number ? section_real(part, 0, sizeof *number) : NAN;
    return !isnan(*number) || BINARY_FAIL(part, 0, "expected a number");
}

struct choice {
    const char *words;
    int position;
};

static bool read_choice(struct cqm_reader *reader, struct json_file *part, void *result)
{
    (void)reader;
    struct choice *choice = result;
    choice->position = word_position(choice->words, (const char *)part->source->bytes);
    return choice->position >= 0 || BINARY_FAIL(part, 0, "expected one of: %s", choice->words);
}

static bool read_name(struct cqm_reader *reader, const struct folder *folder, struct cqm_row *row)
{
    json_t *label = json_loadb(folder->label.text, folder->label.length,
                               JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL, NULL);
    row->heading.name = label ? label_text(label) : NULL;
    json_decref(label);
    if (!row->heading.name)
        return BINARY_FAIL(reader->json, row->place, NO_LABEL);
    const int32_t known_count = reader->row_names.count;
    return labels_intern(&reader->row_names, field_of_text(row->heading.name)) == known_count ||
           BINARY_FAIL(reader->json, row->place, REPEATED_LABEL, row->heading.name);
}

static bool read_row(struct cqm_reader *reader, const struct folder *folder, struct cqm_row *row)
{
    enum { AT_MOST, AT_LEAST };
    const struct zip_member *const *members = folder->members;
    chimera_constraint *heading = &row->heading;
    row->place = place_of(reader, folder->label);
    if (!read_name(reader, folder, row))
        return false;
    for (int i = 0; i < (members[WEIGHT] || members[PENALTY] ? ROW_MEMBERS : WEIGHT); i++)
        if (!members[i])
            return BINARY_FAIL(reader->json, row->place, "the constraint '%.60s' has no %s",
                               heading->name, row_members[i]);
    struct choice sense = {"<= >= =="}, penalty = {"linear quadratic"};
    double rhs = 0;
    if (!read_part(reader, members[LHS], read_expression, &row->lhs) ||
        !read_part(reader, members[RHS], read_number, &rhs) ||
        !read_part(reader, members[SENSE], read_choice, &sense))
        return false;
    heading->lower = sense.position == AT_MOST ? -INFINITY : rhs;
    heading->upper = sense.position == AT_LEAST ? INFINITY : rhs;
    if (!members[WEIGHT])
        return true;
    if (!read_part(reader, members[WEIGHT], read_number, &heading->weight) ||
        !read_part(reader, members[PENALTY], read_choice, &penalty))
        return false;
    heading->softness = heading->weight == INFINITY ? CHIMERA_HARD
                        : penalty.position == 0     ? CHIMERA_SOFT_LINEAR
                                                    : CHIMERA_SOFT_QUADRATIC;
    return true;
}

static bool read_members(struct cqm_reader *reader)
{
    struct cqm *cqm = reader->cqm;
    for (int i = 0; i < (reader->is_version_1 ? VARINFO : LABELS); i++)
        if (!reader->members[i])
            return BINARY_FAIL(reader->json, 0, "the model has no %s", model_members[i]);
    if (!reader->is_version_1) {
        if (!read_part(reader, reader->members[VARINFO], read_variables, cqm))
            return false;
        if (!reader->members[LABELS])
            dimod_label_by_position(&cqm->labels, cqm->variable_count);
        else if (!read_part(reader, reader->members[LABELS], read_labels, &cqm->labels))
            return false;
    }
    bool is_read = read_part(reader, reader->members[OBJECTIVE], read_expression, &cqm->objective);
    for (size_t i = 0; is_read && i < reader->folder_count; i++)
        is_read = read_row(reader, &reader->folders[i], APPEND(cqm->rows, cqm->row_count));
    return is_read &&
           (((int64_t)cqm->variable_count == reader->variable_count &&
             (int64_t)cqm->row_count == reader->row_count) ||
            BINARY_FAIL(
                reader->json, 0,
                "the model has %zu variables and %zu constraints, but its header says otherwise",
                cqm->variable_count, cqm->row_count));
}

bool cqm_read(struct json_file *json, struct cqm *cqm)
{
    struct cqm_reader reader = {json, cqm};
    struct zip_member *members = NULL;
    size_t count = 0;
    bool is_read =
        read_header(&reader) && zip_list(json->source, &members, &count, &json->file.error);
    for (size_t i = 0; is_read && i < count; i++)
        is_read = sort_member(&reader, &members[i]);
    is_read = is_read && read_members(&reader);
    free(members);
    free(reader.folders);
    labels_free(&reader.folder_labels);
    labels_free(&reader.row_names);
    return is_read;
}

void cqm_free(struct cqm *cqm)
{
    for (size_t i = 0; i < cqm->row_count; i++) {
        free((void *)cqm->rows[i].heading.name);
        free(cqm->rows[i].lhs.items);
    }
    free(cqm->rows);
    free(cqm->objective.items);
    free(cqm->variables);
    label_list_free(&cqm->labels);
}
