#include "trajectory.h"

#include "lib/base/random.h"

#include <math.h>
#include <stdlib.h>

/* A restart draws its spring from this to twice this. The stronger, the more of the state is lost.
 */
#define LEAST_RESTART_SPRING 0.57
#define LEAST_RESTART_SIZE 0.5

enum {
    /* The springs relax in no more stages than this, since a float would lose smaller changes. */
    MOST_STAGES = 1 << 16,
    SPIN_STEPS_BETWEEN_CHECKS = 1 << 16
};

struct trajectory trajectory_make(chimera_host *host, const struct couplings *couplings)
{
    const int32_t count = couplings->matrix.spin_count;
    return (struct trajectory){host,
                               couplings,
                               {allocate_by_spin(count), allocate_by_spin(count),
                                allocate_by_spin(count), allocate_by_spin(count),
                                allocate_by_spin(count)},
                               changes_make(count)};
}

void trajectory_free(struct trajectory *trajectory)
{
    free(trajectory->oscillators.positions);
    free(trajectory->oscillators.speeds);
    free(trajectory->oscillators.springs);
    free(trajectory->oscillators.levels);
    free(trajectory->oscillators.fields);
    changes_free(&trajectory->changes);
}

static void set_level(struct trajectory *trajectory, int32_t spin, int32_t level)
{
    note_change(&trajectory->changes, spin, level - trajectory->oscillators.levels[spin]);
    trajectory->oscillators.levels[spin] = level;
}

static void update_fields(struct trajectory *trajectory)
{
    trajectory->changes_done += trajectory->changes.count;
    apply_changes(trajectory->couplings, &trajectory->changes, trajectory->oscillators.fields);
}

static void take_signs(struct trajectory *trajectory, int32_t top_level)
{
    for (int32_t i = 0; i < trajectory->couplings->matrix.spin_count; i++)
        set_level(trajectory, i, trajectory->oscillators.positions[i] < 0 ? -top_level : top_level);
    update_fields(trajectory);
}

/* At rest, with the sizes of the positions from `least_size` to 1. `signs` may be NULL. */
static void launch(struct trajectory *trajectory, const struct dynamics *dynamics,
                   const int8_t *signs, double least_size, double spring, struct random *random)
{
    const struct oscillators *all = &trajectory->oscillators;
    for (int32_t i = 0; i < trajectory->couplings->matrix.spin_count; i++) {
        const double draw = 2 * random_fraction(random) - 1;
        const double size = least_size + (1 - least_size) * fabs(draw);
        all->positions[i] = (float)copysign(size, signs ? signs[i] : draw);
        all->speeds[i] = 0;
        all->springs[i] = (float)(spring * dynamics->time_step * dynamics->time_step);
        all->levels[i] = 0;
        all->fields[i] = dynamics->step.top_level * trajectory->couplings->fields[i];
    }
    take_signs(trajectory, dynamics->step.top_level);
}

static bool follow(struct trajectory *trajectory, struct course course)
{
    const int32_t spin_count = trajectory->couplings->matrix.spin_count;
    const int64_t stage_length = 1 + course.step_count / MOST_STAGES;
    const int64_t check_interval = 1 + SPIN_STEPS_BETWEEN_CHECKS / spin_count;
    struct step step = course.dynamics->step;
    for (int64_t left = course.step_count; left > 0; left--) {
        if (trajectory->steps_done++ % check_interval == 0 &&
            trajectory->host->should_stop(trajectory->host))
            return false;
        step.relaxation = left % stage_length ? 0 : (float)stage_length / (float)left;
        trajectory->couplings->kernels->advance(spin_count, &step, &trajectory->oscillators,
                                                &trajectory->changes);
        update_fields(trajectory);
    }
    return true;
}

/* Negates single spins for as long as one lowers the energy. */
static void settle(struct trajectory *trajectory)
{
    const struct oscillators *all = &trajectory->oscillators;
    const int32_t spin_count = trajectory->couplings->matrix.spin_count;
    for (int32_t spin = 0, unchanged = 0; unchanged < spin_count; unchanged++) {
        if ((int64_t)all->fields[spin] * all->levels[spin] > 0) {
            set_level(trajectory, spin, -all->levels[spin]);
            update_fields(trajectory);
            unchanged = 0;
        }
        spin = spin + 1 < spin_count ? spin + 1 : 0;
    }
}

/* Of the settled state, times twice the top level. */
static int64_t scaled_energy(const struct trajectory *trajectory)
{
    const struct oscillators *all = &trajectory->oscillators;
    int64_t energy = 0;
    for (int32_t i = 0; i < trajectory->couplings->matrix.spin_count; i++)
        energy += (all->levels[i] < 0 ? -1 : 1) * (int64_t)all->fields[i] +
                  (int64_t)all->levels[i] * trajectory->couplings->fields[i];
    return energy;
}

bool trajectory_run(struct trajectory *trajectory, struct course course, int8_t *state)
{
    struct random random = random_seeded(course.seed);
    int64_t lowest = INT64_MAX;
    bool is_whole = true;
    for (int64_t left = course.trajectory_count; is_whole && left > 0; left--) {
        if (left == course.trajectory_count)
            launch(trajectory, course.dynamics, course.start, 0, 1, &random);
        else
            launch(trajectory, course.dynamics, state, LEAST_RESTART_SIZE,
                   LEAST_RESTART_SPRING * (1 + random_fraction(&random)), &random);
        is_whole = follow(trajectory, course);
        take_signs(trajectory, course.dynamics->step.top_level);
        settle(trajectory);
        const int64_t energy = scaled_energy(trajectory);
        if (energy > lowest)
            continue;
        lowest = energy;
        for (int32_t i = 0; i < trajectory->couplings->matrix.spin_count; i++)
            state[i] = trajectory->oscillators.levels[i] < 0 ? -1 : 1;
    }
    return is_whole;
}
