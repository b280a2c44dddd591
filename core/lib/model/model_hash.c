#include "lib/model/model_hash.h"

#include "lib/model/constraints.h"

#define HASH_VALUE(hash, value) hash_bytes(hash, &(value), sizeof(value))

static void hash_constraint(struct hash *hash, const chimera_constraint *constraint,
                            const struct whole_row *row)
{
    const __int128_t numbers[] = {constraint->entry_count, constraint->softness, row->lower,
                                  row->upper, row->place};
    HASH_VALUE(hash, numbers);
    HASH_VALUE(hash, constraint->weight);
    for (int32_t i = 0; i < constraint->entry_count; i++) {
        HASH_VALUE(hash, constraint->entries[i].variable);
        HASH_VALUE(hash, row->factors[i]);
    }
}

void hash_model(struct hash *hash, const chimera_model *model)
{
    const double shape[] = {model->spin_count,       model->edge_count,
                            model->constraint_count, model->product_count,
                            model->objective_scale,  model->integers ? model->integers->unit : 0};
    HASH_VALUE(hash, shape);
    hash_content(hash, model->fields, (size_t)model->spin_count * sizeof *model->fields);
    hash_content(hash, model->edges, (size_t)model->edge_count * sizeof *model->edges);
    for (int32_t i = 0; i < model->constraint_count; i++)
        hash_constraint(hash, &model->constraints[i], whole_row_of(model, i));
    for (int32_t i = 0; i < model->product_count; i++) {
        const chimera_product *product = &model->products[i];
        HASH_VALUE(hash, product->weight);
        hash_content(hash, product->variables, (size_t)product->degree * sizeof(int32_t));
    }
}
