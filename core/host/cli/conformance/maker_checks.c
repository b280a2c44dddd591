/* Checks the plugins that make problems: formats, generators and transforms. Each check has a
 * process of its own, which frees what it allocated. */
#include "host/cli/conformance/exam.h"
#include "host/engine/chain.h"
#include "host/plan/instance_file.h"
#include "lib/base/decimal.h"
#include "lib/model/energy.h"

#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

struct maker_exam {
    struct registry *registry;
    struct step step;
};

static bool are_near(double first, double second, const chimera_model *model)
{
    return first == second ||
           (isfinite(first) && fabs(first - second) <= 1e-12 * (fabs(first) + model->total_weight));
}

static bool are_equal(const chimera_model *first, const chimera_model *second)
{
    bool is_equal = first->spin_count == second->spin_count &&
                    first->edge_count == second->edge_count && first->offset == second->offset &&
                    first->constraint_count == second->constraint_count &&
                    first->product_count == second->product_count;
    for (int32_t spin = 0; is_equal && spin < first->spin_count; spin++)
        is_equal = first->fields[spin] == second->fields[spin] &&
                   strcmp(first->labels[spin], second->labels[spin]) == 0;
    for (int32_t i = 0; is_equal && i < first->edge_count; i++)
        is_equal = first->edges[i].u == second->edges[i].u &&
                   first->edges[i].v == second->edges[i].v &&
                   first->edges[i].coupling == second->edges[i].coupling;
    return is_equal;
}

/* The optimum is infinite if no state is feasible. */
static double objective_at(const chimera_model *model, double optimum)
{
    return isinf(optimum) ? model->objective_scale * optimum : objective_of_energy(model, optimum);
}

static double best_objective(const chimera_model *model)
{
    return objective_at(model, enumerate_optimum(model, NULL));
}

static enum verdict check_round_trip(void *context, const struct example *example,
                                     struct error *error)
{
    const struct maker_exam *self = context;
    const chimera_plugin *format = &self->step.plugin->descriptor;
    int descriptor = memfd_create("problem", MFD_CLOEXEC);
    FILE *stream = allocated(fdopen(descriptor, "w"));
    struct call call;
    call_start(&call, &self->step, self->registry);
    if (!call_succeeded(&call, format->write(&call.host, example->model, stream), error))
        return SKIPPED;
    fflush(stream);
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    struct instance_file file;
    struct file_reading reading = {self->step.plugin, .format_name = self->step.plugin->name};
    if (!instance_file_read(&file, path, NULL, &reading, self->registry, error)) {
        reading.problem = example->model->problem;
        if (!instance_file_read(&file, path, NULL, &reading, self->registry, error))
            return FAULT(error, "it cannot read what it wrote: %s", error->message);
    }
    double written = best_objective(example->model), read = best_objective(file.models[0]);
    return isnan(read) || are_near(written, read, example->model)
               ? PASSED
               : FAULT(error, "the best objective is %s, but %s after writing and reading",
                       decimal_text(written).text, decimal_text(read).text);
}

/* A generator has no input, so each example stands for one more draw. */
static enum verdict check_draw(void *context, const struct example *example, struct error *error)
{
    const struct maker_exam *self = context;
    uint64_t seed = (uint64_t)example->model->spin_count;
    const chimera_draw draw = {sizeof draw, example->model->spin_count, seed, seed};
    struct chain first, second;
    if (!chain_generate(&first, &self->step, self->registry, &draw, error) ||
        !chain_generate(&second, &self->step, self->registry, &draw, error))
        return FAILED;
    if (!are_equal(first.result, second.result))
        return FAULT(error, "one draw gave two different problems");
    double claimed = first.result->known_optimum, best = best_objective(first.result);
    return isnan(claimed - best) || are_near(claimed, best, first.result)
               ? PASSED
               : FAULT(error, "it claims the optimum %s, but that is %s",
                       decimal_text(claimed).text, decimal_text(best).text);
}

static enum verdict check_mapping(void *context, const struct example *example, struct error *error)
{
    struct maker_exam *self = context;
    const chimera_model *input = example->model;
    const struct steps steps = {&self->step, 1};
    struct chain chain, again;
    chimera_result result = chain_apply(&chain, &steps, self->registry, input, 1, error);
    if (result != CHIMERA_OK)
        return result == CHIMERA_SKIPPED ? SKIPPED : FAILED;
    if (chain_apply(&again, &steps, self->registry, input, 1, error) != CHIMERA_OK ||
        !are_equal(chain.result, again.result))
        return FAULT(error, "one seed gave two different problems");
    size_t count = (size_t)chain.result->spin_count;
    int8_t *best = memset(allocate(count, 1), 1, count);
    const double least = enumerate_optimum(chain.result, best),
                 optimum = chain.energy_shift + chain.energy_scale * least;
    int8_t *restored = chain_restore(&chain, best, chain.tally);
    bool is_valid = first_invalid_spin(input, restored) == CHIMERA_NONE;
    double energy = is_valid ? feasible_energy(input, restored) : NAN;
    free(best);
    free(restored);
    if (!is_valid)
        return FAULT(error, "it restored a state whose spins are not all -1 or 1");
    const double own = objective_at(input, example->optimum),
                 relaxed = objective_at(chain.result, least);
    if (chain.is_relaxation && (relaxed - own) * input->objective_scale > 0 &&
        !are_near(own, relaxed, input))
        return FAULT(
            error,
            "it claims to be a relaxation, but its best objective %s is worse than the input's %s",
            decimal_text(relaxed).text, decimal_text(own).text);
    if (!chain.keeps_optimum || isnan(optimum) ||
        (are_near(example->optimum, optimum, input) && are_near(example->optimum, energy, input)))
        return PASSED;
    return FAULT(
        error, "it claims to keep the optimum %s, but maps its own to %s, with a state of %s",
        decimal_text(example->optimum).text, decimal_text(optimum).text, decimal_text(energy).text);
}

bool examine_problem_maker(struct exam *exam)
{
    const chimera_plugin *descriptor = &exam->plugin->descriptor;
    struct maker_exam self = {exam->reader.registry};
    if (!step_read(&exam->reader, descriptor->kind, exam->step, NULL, "", &self.step))
        return false;
    if (descriptor->kind == CHIMERA_GENERATOR) {
        exam_group_apart(exam, "draws", DEGENERATE_EXAMPLES, check_draw, &self);
    } else if (descriptor->kind == CHIMERA_FORMAT && !(descriptor->read && descriptor->write)) {
        exam_note(exam, "all that runs it", SKIPPED, "it cannot both write and read");
    } else {
        example_check *check =
            descriptor->kind == CHIMERA_FORMAT ? check_round_trip : check_mapping;
        if (descriptor->kind == CHIMERA_TRANSFORM)
            exam_group_apart(exam, "trivial problems", TRIVIAL_EXAMPLES, check, &self);
        exam_group_apart(exam, "tiny problems", TINY_EXAMPLES, check, &self);
        exam_group_apart(exam, "extreme weights", EXTREME_EXAMPLES, check, &self);
        exam_formulated(exam, exam_group_apart, check, &self);
    }
    return true;
}
