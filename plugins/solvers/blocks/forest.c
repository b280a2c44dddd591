#include "forest.h"

#include "lib/base/memory.h"

static int32_t leader_of(int32_t *leaders, int32_t spin)
{
    while (leaders[spin] != spin)
        spin = leaders[spin] = leaders[leaders[spin]];
    return spin;
}

/* By spin: the next one of its block, in a ring. */
static int32_t *link_blocks(const chimera_model *model)
{
    int32_t *leaders = allocate((size_t)model->spin_count, sizeof *leaders),
            *next = allocate((size_t)model->spin_count, sizeof *next);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        leaders[spin] = spin;
    for (int32_t index = 0; index < model->constraint_count; index++) {
        const chimera_constraint *row = &model->constraints[index];
        for (int32_t i = 1; i < row->entry_count; i++) {
            const int32_t first = leader_of(leaders, row->entries[0].variable);
            leaders[leader_of(leaders, row->entries[i].variable)] = first;
        }
    }
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        next[spin] = spin;
    for (int32_t spin = model->spin_count; spin-- > 0;) {
        const int32_t leader = leader_of(leaders, spin), after = next[leader];
        next[leader] = spin;
        next[spin] = after;
    }
    free(leaders);
    return next;
}

static void add_block(struct forest *forest, const int32_t *next, int32_t spin, int32_t parent)
{
    struct block *block = &forest->blocks[forest->count];
    *block = (struct block){.parent = parent};
    for (; forest->block_of[spin] == CHIMERA_NONE; spin = next[spin]) {
        forest->block_of[spin] = forest->count;
        forest->place_of[spin] = block->size;
        *APPEND(block->spins, block->size) = spin;
    }
    forest->count++;
}

static void add_children(struct forest *forest, const chimera_model *model, const int32_t *next,
                         int32_t own)
{
    const struct block *block = &forest->blocks[own];
    for (const int32_t *spin = block->spins; spin < block->spins + block->size; spin++) {
        for (int32_t i = model->row_start[*spin]; i < model->row_start[*spin + 1]; i++) {
            const int32_t other = forest->block_of[model->neighbours[i]];
            if (other == CHIMERA_NONE)
                add_block(forest, next, model->neighbours[i], own);
            else if (other != own && other != block->parent && forest->blocks[other].parent != own)
                forest->has_cycle = true;
        }
    }
}

struct forest forest_of(const chimera_model *model)
{
    const size_t size = (size_t)model->spin_count;
    struct forest forest = {allocate(size, sizeof *forest.blocks), 0,
                            allocate(size, sizeof *forest.block_of),
                            allocate(size, sizeof *forest.place_of)};
    int32_t *next = link_blocks(model);
    for (size_t spin = 0; spin < size; spin++)
        forest.block_of[spin] = CHIMERA_NONE;
    for (int32_t spin = 0, done = 0; spin < model->spin_count; spin++) {
        if (forest.block_of[spin] == CHIMERA_NONE)
            add_block(&forest, next, spin, CHIMERA_NONE);
        for (; done < forest.count; done++)
            add_children(&forest, model, next, done);
    }
    free(next);
    return forest;
}

void forest_free(struct forest *forest)
{
    for (int32_t i = 0; i < forest->count; i++)
        free(forest->blocks[i].spins);
    free(forest->blocks);
    free(forest->block_of);
    free(forest->place_of);
}
