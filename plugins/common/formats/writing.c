#include "common/formats/writing.h"

#include "lib/base/memory.h"
#include "lib/base/names.h"
#include "lib/base/text.h"
#include "lib/model/model.h"
#include "lib/text/field.h"
#include "lib/text/files.h"

#include <inttypes.h>
#include <string.h>

chimera_result writing_check_minimised(chimera_host *host, const chimera_model *model,
                                       const char *format)
{
    if (model->sense == CHIMERA_MINIMISE && model->problem != CHIMERA_MAXCUT)
        return CHIMERA_OK;
    return host->fail(host,
                      "%s holds Ising problems and QUBOs that are minimised; it would lose that "
                      "this is %s with the sense %s",
                      format, problem_name(model->problem), sense_name(model->sense));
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

chimera_result writing_check_labels(chimera_host *host, const chimera_model *model,
                                    const char *format, bool *has_names)
{
    const char *label = unwritable_label(model, has_names);
    return label ? host->fail(host, "%s would lose the label '%s'", format, label) : CHIMERA_OK;
}

/* A no-break space begins with the byte C2, and a byte-order mark with EF. Readers drop both. */
void writing_label(FILE *stream, const char *label, char after)
{
    if (*label && !strpbrk(label, " \t\f\v,;\"#%/\xC2\xEF") && *label != '{' &&
        label[strlen(label) - 1] != ':' && !field_has_half_a_bracket(field_of_text(label))) {
        fprintf(stream, "%s%c", label, after);
        return;
    }
    fputc('"', stream);
    text_print_escaped(stream, label);
    fprintf(stream, "\"%c", after);
}

bool label_is_number(const char *label, int64_t number)
{
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRId64, number);
    return strcmp(label, digits) == 0;
}

void writing_warn_of_positions(chimera_host *host, const char *format, int32_t first_index)
{
    host->log(host, CHIMERA_LOG_WARNING,
              "the format %s cannot hold the labels; the variables are numbered in order from %d",
              format, first_index);
}

int32_t *writing_indices(chimera_host *host, const chimera_model *model, const char *format,
                         int32_t first_index, bool allows_gaps)
{
    int32_t *indices = allocate((size_t)model->spin_count, sizeof *indices);
    bool keeps_labels = true;
    for (int32_t spin = 0; spin < model->spin_count && keeps_labels; spin++) {
        int64_t label = 0, lowest = spin > 0 ? indices[spin - 1] + 1 : first_index;
        keeps_labels = field_to_integer(field_of_text(model->labels[spin]), &label) &&
                       label_is_number(model->labels[spin], label) && label >= lowest &&
                       label <= (allows_gaps ? MODEL_MAX_SPINS - 1 : lowest);
        indices[spin] = (int32_t)label;
    }
    if (keeps_labels)
        return indices;
    writing_warn_of_positions(host, format, first_index);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        indices[spin] = first_index + spin;
    return indices;
}

char *format_extension(chimera_host *host, const char *name)
{
    const chimera_plugin *format = host->find_plugin(host, CHIMERA_FORMAT, name);
    const char *extensions = format && format->extensions ? format->extensions : name;
    char *first = copy_span(extensions, strcspn(extensions, " ")), *safe = path_safe_name(first);
    free(first);
    return safe;
}
