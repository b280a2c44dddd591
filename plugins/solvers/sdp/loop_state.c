#include "loop_state.h"

#include "lib/base/clock.h"

#include <math.h>

void cut_loop_free(struct cut_loop *loop)
{
    free(loop->values);
    subproblem_free(&loop->attempt.unpolished);
    *loop = (struct cut_loop){0};
}

void cut_loop_archive(struct archive *archive, struct cut_loop *loop,
                      const struct subproblem *subproblem)
{
    struct cut_loop saved = *loop;
    saved.start -= wall_seconds();
    ARCHIVE(archive, saved); /* its pointers are then replaced */
    if (archive->is_reading) {
        *loop = saved;
        loop->start += wall_seconds();
        loop->values = NULL;
        for (loop->value_count = 0; loop->value_count < saved.value_count;)
            (void)APPEND(loop->values, loop->value_count);
    }
    archive_bytes(archive, loop->values, loop->value_count * sizeof *loop->values);
    if (saved.attempt.unpolished.factor)
        subproblem_archive(archive, &loop->attempt.unpolished, subproblem->graph, subproblem->rows);
}

/* In a census, states lie right at the cutoff, and the value overshoots them for long. No bound can
 * follow from that, so the loop should go on to fixing. */
double cut_loop_gap(const struct cut_loop *loop)
{
    const double overshoot = 4 * rounds_resolution(loop->rounds);
    const struct incumbent *incumbent = &loop->bnb->incumbent;
    const bool has_ties = incumbent->takes_census && incumbent->step > 2 * overshoot;
    const double gap = (double)bnb_cutoff(loop->bnb) - loop->rounds->value;
    return has_ties ? fmax(gap, loop->has_state_at_cutoff ? 0 : -INFINITY) + overshoot : gap;
}
