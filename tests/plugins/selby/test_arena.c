/* Arenas of random sizes come and go, so that some are new and some are reused. */
#include "lib/base/random.h"
#include "solvers/selby/arena.h"
#include "support/unit.h"

#include <stdbool.h>
#include <string.h>

enum { PARTS = 2, SLOTS = 3, TURNS = 200, LARGEST_PART = 600000, ALIGNMENT = 64 };

struct slot {
    struct arena arena;
    unsigned char *parts[PARTS];
    size_t sizes[PARTS];
};

static bool is_filled_with(const unsigned char *memory, size_t size, int byte)
{
    return memory[0] == byte && memcmp(memory, memory + 1, size - 1) == 0;
}

static void fill(struct slot *slot, int mark, struct random *random)
{
    struct arena_part parts[PARTS];
    for (int i = 0; i < PARTS; i++) {
        slot->sizes[i] = 1 + random_below(random, LARGEST_PART);
        parts[i] = (struct arena_part){&slot->parts[i], slot->sizes[i]};
    }
    slot->arena = arena_make(parts, PARTS);
    for (int i = 0; i < PARTS; i++) {
        assert_int_equal((uintptr_t)slot->parts[i] % ALIGNMENT, 0);
        assert_true(is_filled_with(slot->parts[i], slot->sizes[i], 0));
        memset(slot->parts[i], mark + i, slot->sizes[i]);
    }
}

static void empty(struct slot *slot, int mark)
{
    for (int i = 0; slot->arena.memory && i < PARTS; i++)
        assert_true(is_filled_with(slot->parts[i], slot->sizes[i], mark + i));
    arena_free(&slot->arena);
    *slot = (struct slot){0};
}

TEST(parts_are_zeroed_aligned_and_apart)
{
    struct random random = random_seeded(1);
    struct slot slots[SLOTS] = {0};
    for (int turn = 0; turn < TURNS; turn++) {
        int index = (int)random_below(&random, SLOTS), mark = 1 + PARTS * index;
        if (slots[index].arena.memory)
            empty(&slots[index], mark);
        else
            fill(&slots[index], mark, &random);
    }
    for (int index = 0; index < SLOTS; index++)
        empty(&slots[index], 1 + PARTS * index);
}
