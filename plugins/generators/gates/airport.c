#include "generators/gates/airport.h"

#include "lib/base/memory.h"
#include "lib/base/order.h"

/* Minutes. */
enum {
    DAY = 17 * 60,
    SHORTEST_STAY = 40,
    LONGEST_STAY = 130,
    BUFFER = 15,
    SHORTEST_CONNECTION = 45,
    LONGEST_CONNECTION = 240
};

enum { FEWEST_PASSENGERS = 20, MOST_PASSENGERS = 220, MOST_TRANSFERRING = 30 };

/* Seconds of walking. The gates line one pier, with check-in and the exit somewhere along it. */
enum { SHORTEST_GAP = 30, LONGEST_GAP = 120, HALL = 90 };

static int32_t random_between(struct random *random, int32_t lowest, int32_t highest)
{
    return lowest + (int32_t)random_below(random, (uint32_t)(highest - lowest + 1));
}

static void draw_flights(struct airport *day, struct random *random)
{
    int32_t *arrivals = allocate((size_t)day->flight_count, sizeof *arrivals);
    for (int32_t i = 0; i < day->flight_count; i++)
        arrivals[i] = random_between(random, 0, DAY);
    qsort(arrivals, (size_t)day->flight_count, sizeof *arrivals, compare_int32);
    day->flights = allocate((size_t)day->flight_count, sizeof *day->flights);
    for (int32_t i = 0; i < day->flight_count; i++) {
        struct flight *flight = &day->flights[i];
        flight->gate_from = arrivals[i];
        flight->gate_until =
            arrivals[i] + random_between(random, SHORTEST_STAY, LONGEST_STAY) + BUFFER;
        flight->arriving = random_between(random, FEWEST_PASSENGERS, MOST_PASSENGERS);
        flight->departing = random_between(random, FEWEST_PASSENGERS, MOST_PASSENGERS);
    }
    free(arrivals);
}

static void draw_transfers(struct airport *day, double connections, struct random *random)
{
    double within_reach =
        (double)day->flight_count * (LONGEST_CONNECTION - SHORTEST_CONNECTION) / DAY;
    size_t count = 0;
    for (int32_t from = 0; from < day->flight_count; from++) {
        for (int32_t to = 0; to < day->flight_count; to++) {
            int32_t wait = day->flights[to].gate_until - BUFFER - day->flights[from].gate_from;
            if (to != from && wait >= SHORTEST_CONNECTION && wait < LONGEST_CONNECTION &&
                random_fraction(random) * within_reach < connections)
                *APPEND(day->transfers, count) =
                    (struct transfer){from, to, random_between(random, 1, MOST_TRANSFERRING)};
        }
    }
    day->transfer_count = (int32_t)count;
}

/* By flight, the earliest flight of its component of the transfer graph. */
static int32_t *find_components(const struct airport *day)
{
    int32_t *components = allocate((size_t)day->flight_count, sizeof *components);
    for (int32_t i = 0; i < day->flight_count; i++)
        components[i] = i;
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (int32_t i = 0; i < day->transfer_count; i++) {
            int32_t *from = &components[day->transfers[i].from];
            int32_t *to = &components[day->transfers[i].to];
            has_changed |= *from != *to;
            *from = *to = *from < *to ? *from : *to;
        }
    }
    return components;
}

static struct airport cut_out(const struct airport *day, const int32_t *components, int32_t chosen)
{
    struct airport part = {allocate((size_t)day->flight_count, sizeof(struct flight)),
                           allocate((size_t)day->transfer_count, sizeof(struct transfer))};
    int32_t *positions = allocate((size_t)day->flight_count, sizeof *positions);
    for (int32_t i = 0; i < day->flight_count; i++) {
        positions[i] = part.flight_count;
        if (components[i] == chosen)
            part.flights[part.flight_count++] = day->flights[i];
    }
    for (int32_t i = 0; i < day->transfer_count; i++) {
        struct transfer transfer = day->transfers[i];
        if (components[transfer.from] == chosen)
            part.transfers[part.transfer_count++] = (struct transfer){
                positions[transfer.from], positions[transfer.to], transfer.passengers};
    }
    free(positions);
    return part;
}

static bool suits(const struct airport *part, const struct airport_plan *plan)
{
    int32_t variables = part->flight_count * part->gate_count;
    bool is_suited = part->transfer_count > 0 && variables >= plan->min_variables &&
                     variables <= plan->max_variables;
    for (int32_t i = 0; is_suited && i < part->flight_count; i++) {
        int32_t gates_taken = 0;
        for (int32_t earlier = 0; earlier < i; earlier++)
            gates_taken += flights_overlap(part->flights[earlier], part->flights[i]);
        is_suited = gates_taken < part->gate_count;
    }
    return is_suited;
}

static void draw_gates(struct airport *airport, struct random *random)
{
    size_t count = (size_t)airport->gate_count;
    int32_t *places = allocate(count, sizeof *places), length = 0;
    for (size_t i = 0; i < count; i++)
        places[i] = length += random_between(random, SHORTEST_GAP, LONGEST_GAP);
    int32_t way_out = random_between(random, 0, length),
            check_in = random_between(random, 0, length);
    airport->gates = allocate(count, sizeof *airport->gates);
    airport->walks = allocate(count * count, sizeof *airport->walks);
    for (size_t i = 0; i < count; i++) {
        airport->gates[i] =
            (struct gate){HALL + abs(places[i] - way_out), HALL + abs(places[i] - check_in)};
        for (size_t j = 0; j < count; j++)
            airport->walks[i * count + j] = abs(places[i] - places[j]);
    }
    free(places);
}

/* Rounds up, so that only 0 becomes 0. */
static void put_into_bin(int32_t *value, int32_t largest, int32_t bins)
{
    *value = (*value * bins + largest - 1) / largest;
}

static void bin(struct airport *airport, const struct airport_plan *plan)
{
    /* No walk is longer than that from the pier's start through the hall and to its end. */
    int32_t longest_walk = HALL + LONGEST_GAP + airport->walks[airport->gate_count - 1];
    for (int32_t i = 0; i < airport->flight_count; i++) {
        put_into_bin(&airport->flights[i].arriving, MOST_PASSENGERS, plan->passenger_bins);
        put_into_bin(&airport->flights[i].departing, MOST_PASSENGERS, plan->passenger_bins);
    }
    for (int32_t i = 0; i < airport->transfer_count; i++)
        put_into_bin(&airport->transfers[i].passengers, MOST_PASSENGERS, plan->passenger_bins);
    for (int32_t i = 0; i < airport->gate_count; i++) {
        put_into_bin(&airport->gates[i].to_exit, longest_walk, plan->time_bins);
        put_into_bin(&airport->gates[i].from_check_in, longest_walk, plan->time_bins);
    }
    for (int32_t i = 0; i < airport->gate_count * airport->gate_count; i++)
        put_into_bin(&airport->walks[i], longest_walk, plan->time_bins);
}

bool airport_draw(struct airport *airport, const struct airport_plan *plan, struct random *random)
{
    struct airport day = {.flight_count = plan->flights_per_day};
    draw_flights(&day, random);
    draw_transfers(&day, plan->connections, random);
    int32_t *components = find_components(&day);
    int32_t gate_count = random_between(random, plan->min_gates, plan->max_gates);
    bool is_found = false;
    for (int32_t first = 0; !is_found && first < day.flight_count; first++) {
        if (components[first] != first)
            continue;
        struct airport part = cut_out(&day, components, first);
        part.gate_count = gate_count;
        is_found = suits(&part, plan);
        if (is_found)
            *airport = part;
        else
            airport_free(&part);
    }
    free(components);
    airport_free(&day);
    if (is_found) {
        draw_gates(airport, random);
        bin(airport, plan);
    }
    return is_found;
}

void airport_free(struct airport *airport)
{
    free(airport->flights);
    free(airport->transfers);
    free(airport->gates);
    free(airport->walks);
}

json_t *airport_json(const struct airport *airport)
{
    json_t *flights = json_array(), *transfers = json_array(), *gates = json_array();
    for (int32_t i = 0; i < airport->flight_count; i++) {
        struct flight flight = airport->flights[i];
        json_array_append_new(flights, json_pack("{si si si si}", "from", flight.gate_from, "until",
                                                 flight.gate_until, "arriving", flight.arriving,
                                                 "departing", flight.departing));
    }
    for (int32_t i = 0; i < airport->transfer_count; i++)
        json_array_append_new(transfers, json_pack("{si si si}", "from", airport->transfers[i].from,
                                                   "to", airport->transfers[i].to, "passengers",
                                                   airport->transfers[i].passengers));
    for (int32_t i = 0; i < airport->gate_count; i++) {
        json_t *walks = json_array();
        for (int32_t j = 0; j < airport->gate_count; j++)
            json_array_append_new(walks, json_integer(airport->walks[i * airport->gate_count + j]));
        json_array_append_new(gates, json_pack("{si si so}", "to_exit", airport->gates[i].to_exit,
                                               "from_check_in", airport->gates[i].from_check_in,
                                               "to_gates", walks));
    }
    return json_pack("{so so so}", "flights", flights, "transfers", transfers, "gates", gates);
}
