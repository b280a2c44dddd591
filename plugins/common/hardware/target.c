#include "common/hardware/target.h"

#include "common/hardware/qubit_list.h"
#include "lib/base/memory.h"
#include "lib/base/order.h"
#include "lib/model/model.h"
#include "lib/model/terms.h"

int32_t target_node(const struct target *target, int64_t number)
{
    int32_t key = number >= 0 && number <= INT32_MAX ? (int32_t)number : CHIMERA_NONE;
    const int32_t *found =
        bsearch(&key, target->numbers, (size_t)target->graph.node_count, sizeof key, compare_int32);
    return found ? (int32_t)(found - target->numbers) : CHIMERA_NONE;
}

/* The parts are couplers, or single qubits as loops, on qubit numbers. Afterwards they are on
 * nodes. Takes over the numbers, which are those of all qubits and may repeat. */
static struct target target_of_parts(struct terms *parts, int32_t *numbers, size_t number_count)
{
    int32_t count = 0;
    qsort(numbers, number_count, sizeof *numbers, compare_int32);
    for (size_t i = 0; i < number_count; i++)
        if (i == 0 || numbers[i] != numbers[count - 1])
            numbers[count++] = numbers[i];
    struct target target = {{count}, numbers};
    for (size_t i = 0; i < parts->count; i++) {
        parts->items[i].u = target_node(&target, parts->items[i].u);
        parts->items[i].v = target_node(&target, parts->items[i].v);
    }
    target.graph = graph_of_terms(count, parts->items, parts->count);
    return target;
}

static void place_on(struct target *target, struct topology topology, const int32_t *places)
{
    target->topology = topology;
    target->places = duplicate(places, (size_t)target->graph.node_count, sizeof *places);
}

void target_place_on_layout(struct target *target, const chimera_layout *layout)
{
    place_on(target, topology_of_layout(layout), layout->qubits);
}

struct target target_of_description(const struct solver_description *description)
{
    struct terms parts = {0};
    for (size_t i = 0; i < description->coupler_count; i++)
        terms_add(&parts, description->couplers[i][0], description->couplers[i][1], 0);
    struct target target = target_of_parts(
        &parts, duplicate(description->qubits, description->qubit_count, sizeof(int32_t)),
        description->qubit_count);
    if (description->topology.family != TOPOLOGY_UNKNOWN)
        place_on(&target, description->topology, target.numbers);
    free(parts.items);
    return target;
}

/* As for a problem on the same graph. Its fields keep a busy qubit from passing for a field spin.
 */
static void recognise_chimera(struct target *target, struct terms *parts)
{
    terms_add(parts, 0, CHIMERA_NONE, 1);
    for (size_t i = 0; i < parts->count; i++)
        parts->items[i].weight = 1;
    const char **labels = qubit_labels(target->numbers, target->graph.node_count);
    const chimera_draft draft = {sizeof draft,          CHIMERA_ISING,
                                 .labels = labels,      .variable_count = target->graph.node_count,
                                 .terms = parts->items, .term_count = parts->count};
    struct error error;
    const chimera_model *model = model_build(&draft, &error);
    if (model && model->layout->topology == CHIMERA_TOPOLOGY_CHIMERA)
        target_place_on_layout(target, model->layout);
    model_free(model);
    free(labels);
}

static bool read_part(void *context, struct scanner *scanner, struct error *error)
{
    int32_t qubits[2];
    if (!qubit_list_row(scanner, INT32_MAX, qubits, error))
        return false;
    terms_add(context, qubits[0], qubits[1], 0);
    return true;
}

static bool read_edge_list(struct target *target, const struct text_file *file, struct error *error)
{
    struct terms parts = {0};
    bool is_read = qubit_list_read(file, read_part, &parts, error) &&
                   (parts.count > 0 || FAIL(error, "%s:1:1: the file has no qubits", file->path));
    if (is_read) {
        int32_t *numbers = allocate(2 * parts.count, sizeof *numbers);
        for (size_t i = 0; i < parts.count; i++) {
            numbers[2 * i] = parts.items[i].u;
            numbers[2 * i + 1] = parts.items[i].v;
        }
        *target = target_of_parts(&parts, numbers, 2 * parts.count);
        recognise_chimera(target, &parts);
    }
    free(parts.items);
    return is_read;
}

static bool read_description(struct target *target, const struct text_file *file,
                             struct error *error)
{
    struct solver_description description;
    if (!solver_description_read(&description, file, error))
        return false;
    *target = target_of_description(&description);
    solver_description_free(&description);
    return true;
}

bool target_read(struct target *target, const char *path, struct error *error)
{
    struct text_file file;
    if (!text_file_read(&file, path, MAX_GRAPH_FILE_BYTES, error))
        return false;
    bool is_read = starts_like_json(&file) ? read_description(target, &file, error)
                                           : read_edge_list(target, &file, error);
    text_file_free(&file);
    return is_read;
}

void target_free(struct target *target)
{
    graph_free(&target->graph);
    free(target->numbers);
    free(target->places);
}
