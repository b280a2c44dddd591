/* A synthetic day at an airport, cut down to flights that transfer passengers tie together. */
#ifndef GATES_AIRPORT_H
#define GATES_AIRPORT_H

#include "lib/base/random.h"

#include <jansson.h>
#include <stdbool.h>

struct flight {
    int32_t gate_from, gate_until; /* minutes of the day, with a buffer after the departure */
    int32_t arriving, departing;   /* passengers who do not transfer */
};

struct transfer {
    int32_t from, to, passengers;
};

/* Walking times. */
struct gate {
    int32_t to_exit, from_check_in;
};

struct airport {
    struct flight *flights; /* by arrival */
    struct transfer *transfers;
    struct gate *gates;
    int32_t *walks; /* from gate to gate, row by row */
    int32_t flight_count, transfer_count, gate_count;
};

struct airport_plan {
    int32_t flights_per_day;
    double connections; /* the mean number of flights to which a flight hands passengers */
    int32_t min_gates, max_gates, min_variables, max_variables;
    int32_t passenger_bins, time_bins;
};

/* Draws a day and a number of gates. False if no component of the day's transfer graph has the
 * right size and fits on the gates. Passengers and walking times are binned. */
bool airport_draw(struct airport *airport, const struct airport_plan *plan, struct random *random);
void airport_free(struct airport *airport);

static inline bool flights_overlap(struct flight first, struct flight second)
{
    return first.gate_from < second.gate_until && second.gate_from < first.gate_until;
}

/* A new reference. */
json_t *airport_json(const struct airport *airport);

#endif
