/* What D-Wave's Solver API says of a machine's working graph. */
#ifndef COMMON_SOLVER_DESCRIPTION_H
#define COMMON_SOLVER_DESCRIPTION_H

#include "lib/text.h"

#include <stdint.h>

struct json_t;

enum topology_family { TOPOLOGY_UNKNOWN, TOPOLOGY_CHIMERA, TOPOLOGY_PEGASUS, TOPOLOGY_ZEPHYR };

/* Chimera C(rows, columns, 4), Pegasus P(rows) or Zephyr Z(rows, tile). The last two are square. */
struct topology {
    enum topology_family family;
    int32_t rows, columns, tile;
};

/* The lists are in the machine's own order, on which the encoding of a job depends. Couplers join
 * listed qubits, and those lie within the topology. */
struct solver_description {
    struct topology topology;
    int32_t *qubits;
    int32_t (*couplers)[2];
    size_t qubit_count, coupler_count;
};

const char *topology_name(enum topology_family family);

/* From one solver of a reply, or from its properties alone. */
bool solver_description_parse(struct solver_description *description, const struct json_t *solver,
                              struct error *error);

/* Whether the file starts like JSON. */
bool may_be_solver_description(const struct text_file *file);
/* The file has one solver with qubits, at any depth: in a list of solvers, say, or in a recorded
 * reply. */
bool solver_description_read(struct solver_description *description, const struct text_file *file,
                             struct error *error);
void solver_description_free(struct solver_description *description);

#endif
