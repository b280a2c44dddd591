#include "host/plan/known.h"

#include "host/base/log.h"
#include "lib/base/names.h"
#include "lib/model/energy.h"
#include "lib/text/files.h"
#include "lib/text/scanner.h"
#include "lib/text/text_file.h"

#include <math.h>
#include <string.h>

enum { MAX_TABLE_BYTES = 256 << 20 };

struct columns {
    size_t file, value, status, sense; /* the last two are ROW_MAX_FIELDS if absent */
    size_t width;
};

/* Rows above the header are titles. */
static bool find_header(struct scanner *scanner, struct columns *columns, struct known_table *table)
{
    static const char *const names[] = {"file", "objective energy"};
    size_t found[COUNT_OF(names)];
    while (scanner_next_data(scanner)) {
        if (!scanner_take_header(scanner, names, COUNT_OF(names), found))
            continue;
        const struct row *row = &scanner->row;
        size_t objective = row_column_named(row, "objective");
        table->holds_energies = objective == ROW_MAX_FIELDS;
        /* Without a delimiter, the words of a closing remark count as columns. */
        *columns = (struct columns){found[0], table->holds_energies ? found[1] : objective,
                                    row_column_named(row, "status"), row_column_named(row, "sense"),
                                    scanner->delimiter ? row->field_count : ROW_MAX_FIELDS + 1};
        return true;
    }
    return false;
}

/* The real path of "FILE" or "FILE#k", with the suffix kept. NULL if there is no such file. */
static char *real_key(const char *folder, const char *name)
{
    char *path = path_join(folder, name), *key = realpath(path, NULL);
    char *suffix = strrchr(path, '#');
    if (!key && suffix) {
        *suffix = '\0';
        char *real_path = realpath(path, NULL);
        key = real_path ? format_text("%s#%s", real_path, suffix + 1) : NULL;
        free(real_path);
    }
    free(path);
    return key;
}

static bool cell_is_one_of(const struct row *row, size_t column, const char *words)
{
    return column < ROW_MAX_FIELDS && column < row->field_count &&
           field_is_one_of(row->fields[column], words);
}

static bool read_row(struct known_table *table, struct scanner *scanner, struct columns columns,
                     const char *folder, struct error *error)
{
    const struct row *row = &scanner->row;
    double value = 0;
    if (!scanner_expect_column(scanner, columns.file, columns.width, "file", error) ||
        !scanner_expect_column(scanner, columns.value, columns.width, "value", error) ||
        !scanner_real(scanner, columns.value, &value, error))
        return false;
    bool is_proved = cell_is_one_of(row, columns.status, "proved proven optimal");
    chimera_sense sense = cell_is_one_of(row, columns.sense, "max")   ? CHIMERA_MAXIMISE
                          : cell_is_one_of(row, columns.sense, "min") ? CHIMERA_MINIMISE
                                                                      : CHIMERA_SENSE_UNSTATED;
    char *name = field_copy(row->fields[columns.file]), *key = real_key(folder, name);
    json_t *entry = json_pack("[f, b, i]", value, is_proved, (int)sense);
    const json_t *earlier = json_object_get(table->rows, key ? key : name);
    bool agrees =
        !earlier || json_real_value(json_array_get(earlier, 0)) == value ||
        SCANNER_FAIL(scanner, columns.file, error, "an earlier row has another value for %s", name);
    json_object_set_new_nocheck(table->rows, key ? key : name, entry);
    free(name);
    free(key);
    return agrees;
}

bool known_read(struct known_table *table, const char *path, const char *encoding,
                struct error *error)
{
    struct text_file file = {path, .encoding = encoding, .takes_encoding = true};
    file.bytes = read_file(path, MAX_TABLE_BYTES, &file.byte_count, error);
    if (!file.bytes || !text_file_decode(&file, MAX_TABLE_BYTES, error))
        return false;
    table->rows = json_object();
    char *folder = path_folder(path);
    struct scanner scanner = scanner_start(path, file.text, file.length);
    struct columns columns;
    bool is_read = find_header(&scanner, &columns, table) ||
                   FAIL(error,
                        "%s:1:1: expected a header with the columns 'file' and 'objective' "
                        "(or 'energy'), and optionally 'status'",
                        path);
    while (is_read && scanner_next_data(&scanner))
        is_read = read_row(table, &scanner, columns, folder, error);
    free(folder);
    text_file_free(&file);
    return is_read;
}

void known_free(struct known_table *table)
{
    json_decref(table->rows);
}

void known_apply(const struct known_table *table, const char *key, const chimera_model *model,
                 struct instance *instance)
{
    const json_t *entry = json_object_get(table->rows, key);
    instance->is_in_known_table = entry != NULL;
    chimera_sense sense = (chimera_sense)json_integer_value(json_array_get(entry, 2));
    if (model && sense != CHIMERA_SENSE_UNSTATED && sense != model->sense) {
        log_message(LOG_WARNING, "%s: the known value is for the sense %s, and is not used", key,
                    sense_name(sense));
        entry = NULL;
    }
    instance->known_is_energy = entry && table->holds_energies && !model;
    double value = entry ? json_real_value(json_array_get(entry, 0)) : NAN;
    instance->known_objective =
        table->holds_energies && model ? objective_of_energy(model, value) : value;
    instance->known_is_proved = json_is_true(json_array_get(entry, 1));
}
