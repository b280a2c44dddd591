#include "host/store/violations.h"

#include "host/base/json_text.h"
#include "lib/base/memory.h"
#include "lib/model/constraints.h"

enum { MOST_RANKED = 100 };

json_t *violations_describe(const chimera_model *model, const int8_t *state)
{
    json_t *described = json_object();
    for (int32_t i = 0; i < model->constraint_count; i++) {
        struct long_decimal violation = constraint_violation(model, i, state);
        if (violation.mantissa == 0)
            continue;
        const char *key =
            model->constraints[i].softness == CHIMERA_HARD ? "violations" : "soft_violations";
        if (!json_object_get(described, key))
            json_object_set_new(described, key, json_object());
        json_object_set_new(json_object_get(described, key), model->constraints[i].name,
                            json_of_number(long_decimal_value(violation)));
    }
    return described;
}

struct ranked {
    double count;
    int32_t constraint;
};

static int compare_ranked(const void *first, const void *second)
{
    const struct ranked *left = first, *right = second;
    if (left->count != right->count)
        return left->count > right->count ? -1 : 1;
    return left->constraint - right->constraint;
}

json_t *violations_rank(const chimera_model *model, const double *times_broken)
{
    struct ranked *ranked = allocate((size_t)model->constraint_count, sizeof *ranked);
    size_t count = 0;
    for (int32_t i = 0; i < model->constraint_count; i++)
        if (times_broken[i] > 0)
            ranked[count++] = (struct ranked){times_broken[i], i};
    qsort(ranked, count, sizeof *ranked, compare_ranked);
    json_t *counts = json_object();
    for (size_t i = 0; i < count && i < MOST_RANKED; i++)
        json_object_set_new(counts, model->constraints[ranked[i].constraint].name,
                            json_of_number(ranked[i].count));
    free(ranked);
    return counts;
}
