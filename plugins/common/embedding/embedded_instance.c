#include "common/embedding/embedded_instance.h"

chimera_result embedded_instance_emit(chimera_host *host, const chimera_draft *original,
                                      struct embedded_problem *problem, const struct target *target,
                                      int64_t gamma)
{
    if (!host->option(host, "embedded")->integer) {
        embedded_problem_free(problem);
        return host->emit(host, original);
    }
    const chimera_draft draft = {.unit_numerator = 1, .unit_denominator = gamma};
    chimera_result result = host->emit_original(host, original, problem);
    return result == CHIMERA_OK ? embedded_problem_emit(problem, target, host, draft) : result;
}
