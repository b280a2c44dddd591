#include "common/term_file.h"

#include "lib/decimal.h"
#include "lib/memory.h"
#include "lib/model.h"

struct term_file term_file_start(chimera_host *host, const chimera_source *source)
{
    return (struct term_file){host, scanner_start(source->path, source->text, source->text_length),
                              .scale = 1};
}

static bool read_setting(struct term_file *file, const char *key, double *value)
{
    struct scanner setting = file->scanner;
    return !scanner_setting(&setting, key) || scanner_real(&setting, 0, value, &file->error);
}

bool term_file_read_comment(struct term_file *file)
{
    return read_setting(file, "chimera-offset", &file->terms.constant) &&
           read_setting(file, "chimera-scale", &file->scale);
}

bool row_may_be_title(const struct row *row)
{
    return !field_is_number(row->fields[0]);
}

void term_file_skip_title(struct term_file *file)
{
    struct error note;
    scanner_error(&file->scanner, 0, &note, "this line holds no term, and is taken as a heading");
    file->host->log(file->host, CHIMERA_LOG_WARNING, "%s", note.message);
}

bool term_file_add(struct term_file *file, int32_t first, int32_t second, size_t weight_field,
                   chimera_problem problem)
{
    double weight = 1;
    if (weight_field != NO_WEIGHT_FIELD &&
        !scanner_real(&file->scanner, weight_field, &weight, &file->error))
        return false;
    if (file->terms.count >= MODEL_MAX_TERMS || file->labels.count > MODEL_MAX_SPINS)
        return SCANNER_FAIL(&file->scanner, 0, &file->error,
                            "a problem can have at most %d variables and %d terms", MODEL_MAX_SPINS,
                            MODEL_MAX_TERMS);
    bool is_linear = first == second && problem != CHIMERA_MAXCUT;
    terms_add(&file->terms, first, is_linear ? CHIMERA_NONE : second, weight);
    return true;
}

chimera_draft term_file_draft(struct term_file *file, chimera_problem problem)
{
    for (size_t i = 0; file->scale != 1 && i < file->terms.count; i++)
        file->terms.items[i].weight *= file->scale;
    return (chimera_draft){.struct_size = sizeof(chimera_draft),
                           .problem = problem,
                           .variable_count = file->labels.count,
                           .labels =
                               labels_finish(&file->labels, file->terms.items, file->terms.count),
                           .term_count = file->terms.count,
                           .terms = file->terms.items,
                           .constant = file->terms.constant};
}

chimera_result term_file_finish(struct term_file *file, const chimera_draft *draft)
{
    chimera_host *host = file->host;
    chimera_result result =
        draft ? host->emit(host, draft) : host->fail(host, "%s", file->error.message);
    labels_free(&file->labels);
    free(file->terms.items);
    file->terms = (struct terms){0};
    return result;
}

void term_file_write_comments(chimera_host *host, FILE *stream, double offset, double scale)
{
    if (offset != 0)
        fprintf(stream, "# chimera-offset=%s\n", decimal_text(offset).text);
    if (scale != 1)
        fprintf(stream, "# chimera-scale=%s\n", decimal_text(scale).text);
    if (offset != 0 || scale != 1)
        host->log(host, CHIMERA_LOG_WARNING,
                  "the format has no place for an offset or a scale; they are written as comments, "
                  "which other programs ignore");
}
