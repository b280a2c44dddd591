#include "common/formats/label_list.h"

#include "lib/base/memory.h"

bool label_list_add(struct label_list *list, char *text)
{
    *APPEND(list->texts, list->count) = text;
    return labels_intern(&list->seen, field_of_text(text)) == list->count - 1;
}

chimera_result label_list_emit(struct label_list *list, struct term_file *file,
                               chimera_draft *draft)
{
    if (draft) {
        draft->variable_count = list->count;
        draft->labels = (const char *const *)list->texts;
    }
    chimera_result result = term_file_finish(file, draft);
    label_list_free(list);
    return result;
}

void label_list_free(struct label_list *list)
{
    for (int32_t i = 0; list->texts && i < list->count; i++)
        free(list->texts[i]);
    free(list->texts);
    labels_free(&list->seen);
}
