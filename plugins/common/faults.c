#include "common/faults.h"

#include "common/term_file.h"
#include "lib/chimera_graph.h"
#include "lib/memory.h"
#include "lib/text.h"

enum { NASA_2000Q_SIZE = 16, MAX_FAULT_FILE_BYTES = 256 << 20 };

/* The D-Wave 2000Q at NASA Ames, as the instances of Jünger et al. (arXiv:1904.11965) show it. */
static const int32_t nasa_2000q_qubits[] = {15,  59,  329, 335, 363, 367, 706,  783, 810,
                                            815, 834, 970, 975, 992, 999, 1833, 1881};
static const int32_t nasa_2000q_couplers[][2] = {{705, 709}, {705, 711}};

static int32_t qubit_count(int32_t size)
{
    return CELL_QUBITS * size * size;
}

struct faults faults_none(int32_t size)
{
    size_t count = (size_t)qubit_count(size);
    return (struct faults){size, allocate(count, sizeof(bool)), allocate(count, 1)};
}

void faults_free(struct faults *faults)
{
    free(faults->qubit_is_missing);
    free(faults->missing_couplers);
}

/* CHIMERA_NONE outside the corner. */
static int32_t in_corner(const struct faults *faults, int32_t machine_size, int32_t qubit)
{
    struct qubit_place place = qubit_place_of(machine_size, qubit);
    bool is_inside = place.row < faults->size && place.column < faults->size;
    return is_inside ? qubit_number(faults->size, place) : CHIMERA_NONE;
}

/* Equal qubits mean the qubit itself. */
static void add_fault(struct faults *faults, int32_t machine_size, int32_t first, int32_t second)
{
    int32_t low = in_corner(faults, machine_size, first < second ? first : second);
    int32_t high = in_corner(faults, machine_size, first < second ? second : first);
    if (low == CHIMERA_NONE || high == CHIMERA_NONE)
        return;
    faults->qubit_is_missing[low] |= low == high;
    int32_t neighbours[MAX_HIGHER_NEIGHBOURS];
    int count = chimera_higher_neighbours(faults->size, faults->size, low, neighbours);
    for (int i = 0; i < count; i++)
        if (neighbours[i] == high)
            faults->missing_couplers[low] |= (uint8_t)(1U << i);
}

bool faults_add_nasa_2000q(struct faults *faults, struct error *error)
{
    if (faults->size > NASA_2000Q_SIZE)
        return FAIL(error, "the machine nasa-2000q is a C%d, so size can be at most %d",
                    NASA_2000Q_SIZE, NASA_2000Q_SIZE);
    for (size_t i = 0; i < COUNT_OF(nasa_2000q_qubits); i++)
        add_fault(faults, NASA_2000Q_SIZE, nasa_2000q_qubits[i], nasa_2000q_qubits[i]);
    for (size_t i = 0; i < COUNT_OF(nasa_2000q_couplers); i++)
        add_fault(faults, NASA_2000Q_SIZE, nasa_2000q_couplers[i][0], nasa_2000q_couplers[i][1]);
    return true;
}

static bool read_fault(struct faults *faults, struct scanner *scanner, int32_t machine_size,
                       struct error *error)
{
    size_t count = scanner->row.field_count;
    if (count > 2)
        return scanner_expect(scanner, 2, "a qubit, or the two qubits of a coupler", error);
    int64_t qubits[2] = {0};
    for (size_t i = 0; i < count; i++)
        if (!scanner_integer(scanner, i, "a qubit", 0, qubit_count(machine_size) - 1, &qubits[i],
                             error))
            return FAIL(error, "%s; if the file is for a larger machine, give faults_size",
                        error->message);
    if (count == 2 && !chimera_has_coupler(machine_size, (int32_t)qubits[0], (int32_t)qubits[1]))
        return SCANNER_FAIL(scanner, 1, error, "no coupler joins these qubits in C%d",
                            machine_size);
    add_fault(faults, machine_size, (int32_t)qubits[0], (int32_t)qubits[count - 1]);
    return true;
}

bool faults_add_file(struct faults *faults, const char *path, int32_t machine_size,
                     struct error *error)
{
    if (machine_size < faults->size)
        return FAIL(error, "faults_size must be at least the size, %d", faults->size);
    struct text_file file;
    if (!text_file_read(&file, path, MAX_FAULT_FILE_BYTES, error))
        return false;
    struct scanner scanner = scanner_start(path, file.text, file.length);
    bool is_read = true, has_faults = false, has_title = false;
    while (is_read && scanner_next_data(&scanner)) {
        bool is_title = !has_faults && row_may_be_title(&scanner.row);
        has_title |= is_title;
        has_faults |= !is_title;
        is_read = is_title || read_fault(faults, &scanner, machine_size, error);
    }
    if (is_read && !has_faults && (has_title || file.length == 0))
        is_read = FAIL(
            error, "%s:1:1: expected a qubit, or the two qubits of a coupler, on each line", path);
    text_file_free(&file);
    return is_read;
}

/* Selection sampling: each working qubit is taken with the chance (still needed) / (still left). */
bool faults_add_random(struct faults *faults, int32_t count, struct random *random,
                       struct error *error)
{
    int32_t working = 0;
    for (int32_t qubit = 0; qubit < qubit_count(faults->size); qubit++)
        working += !faults->qubit_is_missing[qubit];
    if (count > working)
        return FAIL(error, "extra_faults is %d, but only %d qubits work", count, working);
    for (int32_t qubit = 0; count > 0; qubit++) {
        if (!faults->qubit_is_missing[qubit] &&
            random_below(random, (uint32_t)working--) < (uint32_t)count) {
            faults->qubit_is_missing[qubit] = true;
            count--;
        }
    }
    return true;
}
