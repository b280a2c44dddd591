#include "formats/dimod/labels.h"

#include "common/formats/label_text.h"
#include "lib/base/decimal.h"
#include "lib/base/memory.h"

#include <string.h>

bool dimod_read_labels(struct json_file *json, const json_t *list, size_t count)
{
    if (!json_is_array(list) || json_array_size(list) != count)
        return JSON_FAIL(json, list, "expected a label for each variable");
    for (size_t i = 0; i < count; i++) {
        const json_t *label = json_array_get(list, i);
        char *text = label_text(label);
        if (!text)
            return JSON_FAIL(json, label, NO_LABEL);
        if (!json_file_add_label(json, label, text))
            return false;
    }
    return true;
}

void dimod_label_by_position(struct label_list *labels, size_t count)
{
    for (size_t i = 0; i < count; i++)
        label_list_add(labels, copy_text(decimal_text((double)i).text));
}

void dimod_write_label(FILE *stream, const char *label)
{
    json_t *parsed = json_loads(label, JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL, NULL);
    char *text = parsed ? label_text(parsed) : NULL;
    json_decref(parsed);
    if (text && strcmp(text, label) == 0) {
        fputs(label, stream);
    } else {
        /* dimod decodes the labels of a binary file as ASCII. */
        json_t *string = allocated(json_string(label));
        json_dumpf(string, stream, JSON_ENCODE_ANY | JSON_ENSURE_ASCII);
        json_decref(string);
    }
    free(text);
}

void dimod_write_labels(FILE *stream, const chimera_model *model)
{
    fputc('[', stream);
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        fputs(spin > 0 ? ", " : "", stream);
        dimod_write_label(stream, model->labels[spin]);
    }
    fputc(']', stream);
}

const char *dimod_vartype(const chimera_model *model)
{
    return model->problem == CHIMERA_ISING ? "SPIN" : "BINARY";
}
