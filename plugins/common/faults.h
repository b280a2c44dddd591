/* The qubits and couplers that a Chimera graph lacks. */
#ifndef COMMON_FAULTS_H
#define COMMON_FAULTS_H

#include "lib/error.h"
#include "lib/random.h"

struct faults {
    int32_t size;
    bool *qubit_is_missing;
    uint8_t *missing_couplers; /* by qubit, a bit for each of chimera_higher_neighbours */
};

struct faults faults_none(int32_t size);
void faults_free(struct faults *faults);

/* These add the faults that fall into the top left corner of a machine's graph. A file is a
 * list of faults in a machine of the given size, or a solver description. */
bool faults_add_nasa_2000q(struct faults *faults, struct error *error);
bool faults_add_file(struct faults *faults, const char *path, int32_t machine_size,
                     struct error *error);

bool faults_add_random(struct faults *faults, int32_t count, struct random *random,
                       struct error *error);

#endif
