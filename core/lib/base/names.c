#include "lib/base/names.h"

const char *problem_name(chimera_problem problem)
{
    static const char *const names[] = {"unstated", "ising", "qubo", "maxcut"};
    return names[problem];
}

const char *sense_name(chimera_sense sense)
{
    return sense == CHIMERA_MAXIMISE ? "max" : "min";
}

const char *status_name(chimera_status status)
{
    static const char *const names[] = {"optimal", "feasible",   "skipped",
                                        "failed",  "infeasible", "unknown"};
    return names[status];
}
