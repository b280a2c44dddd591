#include "generators/gates/assignment.h"

#include "lib/base/memory.h"

#include <math.h>

enum { LABEL_SIZE = 32, NAME_SIZE = 48 };

static int32_t variable_of(const struct airport *airport, int32_t flight, int32_t gate)
{
    return flight * airport->gate_count + gate;
}

/* Of the passengers who start or end their journey here. */
static double local_cost(const struct airport *airport, int32_t flight, int32_t gate)
{
    return (double)airport->flights[flight].arriving * airport->gates[gate].to_exit +
           (double)airport->flights[flight].departing * airport->gates[gate].from_check_in;
}

static double transfer_cost(const struct airport *airport, struct transfer transfer,
                            int32_t from_gate, int32_t to_gate)
{
    return (double)transfer.passengers * airport->walks[from_gate * airport->gate_count + to_gate];
}

/* Each flight takes its best free gate as it arrives, and one is always free. */
static double greedy_cost(const struct airport *airport)
{
    int32_t *gates = allocate((size_t)airport->flight_count, sizeof *gates);
    int32_t *free_from = allocate((size_t)airport->gate_count, sizeof *free_from);
    double total = 0;
    for (int32_t flight = 0; flight < airport->flight_count; flight++) {
        double least = INFINITY;
        for (int32_t gate = 0; gate < airport->gate_count; gate++) {
            if (free_from[gate] <= airport->flights[flight].gate_from &&
                local_cost(airport, flight, gate) < least) {
                least = local_cost(airport, flight, gate);
                gates[flight] = gate;
            }
        }
        free_from[gates[flight]] = airport->flights[flight].gate_until;
        total += least;
    }
    for (int32_t i = 0; i < airport->transfer_count; i++) {
        struct transfer transfer = airport->transfers[i];
        total += transfer_cost(airport, transfer, gates[transfer.from], gates[transfer.to]);
    }
    free(gates);
    free(free_from);
    return total;
}

/* A flight with a gate costs at least its cheapest one, and a flight without saves no more than
 * that. So at this penalty, any state that breaks a rule is worse than the greedy assignment. */
static double sufficient_penalty(const struct airport *airport)
{
    double floor_cost = 0, largest_saving = 0;
    for (int32_t flight = 0; flight < airport->flight_count; flight++) {
        double cheapest = INFINITY;
        for (int32_t gate = 0; gate < airport->gate_count; gate++)
            cheapest = fmin(cheapest, local_cost(airport, flight, gate));
        floor_cost += cheapest;
        largest_saving = fmax(largest_saving, cheapest);
    }
    return greedy_cost(airport) - floor_cost + largest_saving + 1;
}

/* The penalty (sum of x - 1)^2 is 1 - sum of x + 2 * sum of x y, as x^2 = x. */
static void require_one_gate(struct assignment *assignment, const struct airport *airport,
                             int32_t flight)
{
    const int32_t first = variable_of(airport, flight, 0), end = first + airport->gate_count;
    if (assignment->penalty == 0) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "one_gate_f%d", flight);
        for (int32_t variable = first; variable < end; variable++)
            constraint_list_add_entry(&assignment->constraints, variable, 1);
        constraint_list_end(&assignment->constraints,
                            (chimera_constraint){name, .lower = 1, .upper = 1});
        return;
    }
    assignment->terms.constant += assignment->penalty;
    for (int32_t variable = first; variable < end; variable++) {
        terms_add(&assignment->terms, variable, CHIMERA_NONE, -assignment->penalty);
        for (int32_t other = first; other < variable; other++)
            terms_add(&assignment->terms, variable, other, 2 * assignment->penalty);
    }
}

static void forbid_clash(struct assignment *assignment, const struct airport *airport,
                         int32_t earlier, int32_t later, int32_t gate)
{
    const int32_t u = variable_of(airport, earlier, gate), v = variable_of(airport, later, gate);
    if (assignment->penalty > 0) {
        terms_add(&assignment->terms, u, v, assignment->penalty);
        return;
    }
    char name[NAME_SIZE];
    snprintf(name, sizeof name, "clash_f%d_f%d_g%d", earlier, later, gate);
    constraint_list_add_entry(&assignment->constraints, u, 1);
    constraint_list_add_entry(&assignment->constraints, v, 1);
    constraint_list_end(&assignment->constraints,
                        (chimera_constraint){name, .lower = -INFINITY, .upper = 1});
}

static void add_flight(struct assignment *assignment, const struct airport *airport, int32_t flight)
{
    require_one_gate(assignment, airport, flight);
    for (int32_t gate = 0; gate < airport->gate_count; gate++) {
        terms_add(&assignment->terms, variable_of(airport, flight, gate), CHIMERA_NONE,
                  local_cost(airport, flight, gate));
        for (int32_t earlier = 0; earlier < flight; earlier++)
            if (flights_overlap(airport->flights[earlier], airport->flights[flight]))
                forbid_clash(assignment, airport, earlier, flight, gate);
    }
}

static void add_transfer(struct terms *terms, const struct airport *airport,
                         struct transfer transfer)
{
    for (int32_t from = 0; from < airport->gate_count; from++)
        for (int32_t to = 0; to < airport->gate_count; to++)
            terms_add(terms, variable_of(airport, transfer.from, from),
                      variable_of(airport, transfer.to, to),
                      transfer_cost(airport, transfer, from, to));
}

struct assignment assignment_make(const struct airport *airport, bool is_constrained)
{
    int32_t count = airport->flight_count * airport->gate_count;
    struct assignment assignment = {.labels = allocate((size_t)count, sizeof(char *) + LABEL_SIZE),
                                    .penalty = is_constrained ? 0 : sufficient_penalty(airport)};
    char *label = (char *)(assignment.labels + count);
    for (int32_t variable = 0; variable < count; variable++, label += LABEL_SIZE) {
        snprintf(label, LABEL_SIZE, "f%dg%d", variable / airport->gate_count,
                 variable % airport->gate_count);
        assignment.labels[variable] = label;
    }
    for (int32_t flight = 0; flight < airport->flight_count; flight++)
        add_flight(&assignment, airport, flight);
    for (int32_t i = 0; i < airport->transfer_count; i++)
        add_transfer(&assignment.terms, airport, airport->transfers[i]);
    assignment.draft = (chimera_draft){sizeof(chimera_draft),
                                       CHIMERA_QUBO,
                                       .variable_count = count,
                                       .labels = assignment.labels,
                                       .term_count = assignment.terms.count,
                                       .terms = assignment.terms.items,
                                       .constant = assignment.terms.constant};
    draft_set_constraints(&assignment.draft, &assignment.constraints);
    return assignment;
}

void assignment_free(struct assignment *assignment)
{
    free(assignment->terms.items);
    constraint_list_free(&assignment->constraints);
    free(assignment->labels);
}
