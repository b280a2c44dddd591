#include "common/report/standing.h"

#include "lib/base/decimal.h"
#include "lib/model/energy.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Both are relative. A table of known values may have been printed with noise. */
#define WIDEST_TOLERANCE 1e-6
#define PRINTING_NOISE 1e-12

enum percent_basis percent_basis_option(chimera_host *host)
{
    return host->option(host, "percent_of")->choice;
}

static double objective_scale(const chimera_record *record)
{
    return objective_per_energy(record->problem, record->sense);
}

double energy_at(const chimera_record *record, double objective)
{
    if (isnan(objective))
        return NAN;
    double change = decimal_sum(objective, -record->objective) / objective_scale(record);
    return decimal_sum(record->energy, change);
}

/* As an energy. Penalties inflate the energy, and an offset the objective, so this is the less. */
static double size_of(const chimera_record *record)
{
    return fmin(fabs(record->energy), fabs(record->objective / objective_scale(record)));
}

static double energy_tolerance(const chimera_record *record)
{
    return fmin(record->tolerance / fabs(objective_scale(record)),
                WIDEST_TOLERANCE * size_of(record));
}

static struct score score_of(const chimera_record *record)
{
    return (struct score){record->objective, record->energy};
}

bool is_proof(const struct standing *standing, const chimera_record *record)
{
    if (record->status == CHIMERA_STATUS_INFEASIBLE)
        return standing->is_infeasible;
    struct score bound = {record->bound, record->bound_energy};
    return record->status == CHIMERA_STATUS_OPTIMAL && !standing->is_disputed &&
           energy_above(score_of(record), bound, objective_scale(record)) <=
               energy_tolerance(record);
}

/* A known value that a state beats counts for nothing. One that lies past a bound, by more than
 * rounded weights explain, shows that either the table or the bound is wrong. */
static void weigh_known_value(struct standing *standing, const chimera_instance *instance)
{
    const chimera_record *leader = standing->leader;
    double known = energy_at(leader, instance->known_objective), size = fabs(leader->energy);
    double slack =
        fmax(energy_tolerance(leader), PRINTING_NOISE * size_of(leader) + DBL_EPSILON * size);
    if (known < standing->bound - WIDEST_TOLERANCE * size) {
        *standing = (struct standing){leader, known, NAN, .is_known = true, .is_disputed = true};
    } else if (known <= leader->energy + slack && !(known < standing->bound - slack)) {
        standing->is_known = true;
        standing->is_proved |= instance->known_is_proved;
        standing->energy = known < leader->energy - slack ? known : leader->energy;
    }
}

struct standing standing_of(const chimera_instance *instance, enum percent_basis basis)
{
    struct standing standing = {.energy = NAN, .bound = NAN};
    bool is_called_infeasible = false;
    for (size_t i = 0; i < instance->record_count; i++) {
        const chimera_record *record = instance->records[i];
        is_called_infeasible |= record->status == CHIMERA_STATUS_INFEASIBLE;
        standing.bound = fmax(standing.bound, record->bound_energy);
        if (!has_objective(record))
            continue;
        if (!standing.leader ||
            energy_above(score_of(record), score_of(standing.leader), objective_scale(record)) < 0)
            standing.leader = record;
        standing.is_proved |= is_proof(&standing, record);
    }
    const chimera_record *leader = standing.leader;
    if (!leader) {
        standing.is_disputed = is_called_infeasible && !isnan(instance->known_objective);
        standing.is_infeasible = is_called_infeasible && !standing.is_disputed;
        standing.is_proved = instance->known_is_proved && !is_called_infeasible;
        return standing;
    }
    standing.energy = leader->energy;
    weigh_known_value(&standing, instance);
    standing.objective =
        standing.energy < leader->energy ? instance->known_objective : leader->objective;
    standing.hundred_percent =
        fabs(basis == PERCENT_OF_ENERGY ? standing.energy
                                        : standing.objective / objective_scale(leader));
    return standing;
}

double percent_above(const struct standing *standing, double energy)
{
    return energy == standing->energy
               ? 0
               : 100 * (energy - standing->energy) / standing->hundred_percent;
}

double deviation_percent(const struct standing *standing, const chimera_record *record,
                         double objective)
{
    double above = energy_above((struct score){objective, energy_at(record, objective)},
                                (struct score){standing->objective, standing->energy},
                                objective_scale(record));
    return above <= energy_tolerance(record) ? 0 : 100 * above / standing->hundred_percent;
}

double run_deviation_percent(const struct standing *standing, const chimera_record *record)
{
    if (has_objective(record))
        return deviation_percent(standing, record, record->objective);
    return has_result(record) && !standing->is_infeasible ? INFINITY : NAN;
}

bool found_best(const struct standing *standing, const chimera_record *record)
{
    return run_deviation_percent(standing, record) == 0;
}

/* A run that was told to stop at that value shows nothing about it. */
bool is_own_goal(const struct standing *standing, const chimera_results *results,
                 const chimera_instance *instance, size_t solver)
{
    if (standing->is_proved || standing->is_known)
        return false;
    const char *stem = results->combinations[solver]->stem;
    bool is_reached = false;
    for (size_t run = 0; run < instance->record_count; run++) {
        const chimera_record *record = instance->records[run];
        if (!found_best(standing, record))
            continue;
        if (strcmp(results->combinations[record->solver]->stem, stem) == 0)
            is_reached = true;
        else if (strcmp(record->stopped_by, "target") != 0)
            return false;
    }
    return is_reached;
}
