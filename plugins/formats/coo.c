/* dimod's coordinate lists: "i j weight" on each line, after an optional "# vartype=SPIN". */
#include "common/term_file.h"
#include "lib/decimal.h"
#include "lib/memory.h"
#include "lib/names.h"

#include <string.h>

#define SHAPE "variable, variable, weight"

enum { ROWS_TO_DETECT = 20 };

static bool looks_like_term(const struct row *row)
{
    return row->field_count == 3 && field_is_number(row->fields[2]);
}

static bool is_heading(const struct row *row)
{
    return row_may_be_title(row) && !looks_like_term(row);
}

static int detect(const chimera_source *source)
{
    struct scanner scanner = scanner_start(source->path, source->text, source->text_length);
    for (int rows = 0; rows < ROWS_TO_DETECT && scanner_next(&scanner);) {
        if (scanner_setting(&scanner, "vartype"))
            return 90;
        if (scanner.row.field_count == 0)
            continue;
        if (!is_heading(&scanner.row))
            return scanner.row.field_count == 3 ? 20 : 0;
        rows++;
    }
    return 0;
}

static bool read_vartype(struct term_file *file, chimera_problem *problem)
{
    struct scanner setting = file->scanner;
    if (!scanner_setting(&setting, "vartype"))
        return term_file_read_comment(file);
    struct field name = setting.row.fields[0];
    bool is_spin = field_is_one_of(name, "spin vartype.spin ising");
    if (!is_spin && !field_is_one_of(name, "binary vartype.binary qubo"))
        return SCANNER_FAIL(&setting, 0, &file->error, "vartype must be SPIN or BINARY, not '%.*s'",
                            FIELD_ARGUMENTS(name));
    chimera_problem stated = is_spin ? CHIMERA_ISING : CHIMERA_QUBO;
    if (*problem && *problem != stated)
        return SCANNER_FAIL(&setting, 0, &file->error, "an earlier line gave another vartype");
    *problem = stated;
    return true;
}

static bool read_heading(struct term_file *file)
{
    const struct row *row = &file->scanner.row;
    for (size_t i = 0; row->field_count == 3 && i < 2; i++)
        if (field_is_one_of(row->fields[i], "weight value bias coefficient coupling"))
            return SCANNER_FAIL(&file->scanner, i, &file->error, "the columns must be: " SHAPE);
    term_file_skip_title(file);
    return true;
}

static bool read_label(struct term_file *file, size_t field, int32_t *variable)
{
    struct field label = file->scanner.row.fields[field];
    int64_t number = 0;
    if (!field_to_integer(label, &number)) {
        bool is_fraction = field_is_number(label) && memchr(label.text, '.', label.length);
        if (is_fraction || memchr(label.text, '\0', label.length))
            return SCANNER_FAIL(
                &file->scanner, field, &file->error,
                "a variable is a whole number or a name, not '%.*s'; expected " SHAPE,
                FIELD_ARGUMENTS(label));
    }
    *variable = labels_intern(&file->labels, label);
    return true;
}

static bool read_term(struct term_file *file, chimera_problem problem)
{
    int32_t first = 0, second = 0;
    return scanner_expect(&file->scanner, 3, SHAPE, &file->error) && read_label(file, 0, &first) &&
           read_label(file, 1, &second) && term_file_add(file, first, second, 2, problem);
}

static chimera_result read_coo(chimera_host *host, const chimera_source *source)
{
    struct term_file file = term_file_start(host, source);
    const struct row *row = &file.scanner.row;
    chimera_problem stated = CHIMERA_PROBLEM_UNSTATED;
    bool is_read = true, has_heading = false;
    while (is_read && scanner_next(&file.scanner)) {
        if (row->field_count == 0) {
            is_read = read_vartype(&file, &stated);
        } else if (file.terms.count == 0 && is_heading(row)) {
            has_heading = true;
            is_read = read_heading(&file);
        } else {
            is_read = read_term(&file, source->problem);
        }
    }
    /* A vartype alone is how dimod writes a problem without variables. */
    if (is_read && file.terms.count == 0 && (!stated || has_heading))
        is_read =
            SCANNER_FAIL(&file.scanner, 0, &file.error, "there are no terms; expected " SHAPE);
    chimera_draft draft = term_file_draft(&file, stated);
    return term_file_finish(&file, is_read ? &draft : NULL);
}

static void write_label(FILE *stream, const char *label)
{
    if (*label && !strpbrk(label, " \t\f\v,;\"#%/\xC2")) {
        fprintf(stream, "%s ", label);
        return;
    }
    fputc('"', stream);
    for (const char *at = label; *at; at++)
        fprintf(stream, *at == '"' ? "\"%c" : "%c", *at);
    fputs("\" ", stream);
}

/* The first label that would not be read back as itself, or NULL. */
static const char *unwritable_label(const chimera_model *model, bool *has_names)
{
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        const char *label = model->labels[spin];
        bool is_plain = strspn(label, "0123456789") == strlen(label);
        bool is_whole =
            *label == '-' ? label[1] != '0' && strspn(label + 1, "0123456789") == strlen(label + 1)
                          : is_plain && (*label != '0' || !label[1]);
        *has_names |= !is_plain;
        if (!*label || strpbrk(label, "\n\r") || strchr("#%", *label) ||
            strncmp(label, "//", 2) == 0 || (!is_whole && field_is_number(field_of_text(label))))
            return label;
    }
    return NULL;
}

static chimera_result write_coo(chimera_host *host, const chimera_model *model, FILE *stream)
{
    if (model->sense != CHIMERA_MINIMISE || model->problem == CHIMERA_MAXCUT)
        return host->fail(host,
                          "coo holds Ising problems and QUBOs that are minimised; it would lose "
                          "that this is %s with the sense %s",
                          problem_name(model->problem), sense_name(model->sense));
    bool has_names = false;
    const char *label = unwritable_label(model, &has_names);
    if (label)
        return host->fail(host, "coo would lose the label '%s'", label);
    if (has_names)
        host->log(host, CHIMERA_LOG_WARNING,
                  "dimod passes over coo lines whose labels are not numbers from 0");
    struct terms terms = terms_of_objective(model, model->problem);
    fprintf(stream, "# vartype=%s\n", model->problem == CHIMERA_ISING ? "SPIN" : "BINARY");
    term_file_write_comments(host, stream, terms.constant, 1);
    for (size_t i = 0; i < terms.count; i++) {
        chimera_term term = terms.items[i];
        if (term_is_needless(model, term))
            continue;
        write_label(stream, model->labels[term.u]);
        write_label(stream, model->labels[term.v == CHIMERA_NONE ? term.u : term.v]);
        /* dimod passes over a number with an exponent. */
        fprintf(stream, "%s\n", decimal_plain_text(term.weight).text);
    }
    free(terms.items);
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {CHIMERA_ABI,
                  .kind = CHIMERA_FORMAT,
                  .name = "coo",
                  .version = PACKAGE_VERSION,
                  .summary = "lines of 'i j weight', as dimod writes them",
                  .aliases = "dimod-coo",
                  .results_revision = 1,
                  .extensions = "coo qubo ising",
                  .detect = detect,
                  .read = read_coo,
                  .write = write_coo};
