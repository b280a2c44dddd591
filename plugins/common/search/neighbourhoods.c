#include "common/search/neighbourhoods.h"

#include "lib/base/memory.h"

static int32_t count_within(const chimera_model *model, int32_t centre, int hops, int32_t most)
{
    int32_t *queue = allocate((size_t)model->spin_count, sizeof *queue), count = 1, done = 0;
    bool *is_reached = allocate((size_t)model->spin_count, sizeof *is_reached);
    is_reached[queue[0] = centre] = true;
    for (; hops > 0 && count <= most; hops--) {
        for (int32_t end = count; done < end; done++) {
            for (int32_t i = model->row_start[queue[done]]; i < model->row_start[queue[done] + 1];
                 i++) {
                if (!is_reached[model->neighbours[i]])
                    is_reached[queue[count++] = model->neighbours[i]] = true;
            }
        }
    }
    free(queue);
    free(is_reached);
    return count;
}

bool has_few_within(const chimera_model *model, int hops, int32_t most)
{
    enum { SAMPLES = 8 };
    bool has_few = true;
    for (int64_t i = 0; has_few && i < SAMPLES; i++)
        has_few =
            count_within(model, (int32_t)(i * model->spin_count / SAMPLES), hops, most) <= most;
    return has_few;
}
