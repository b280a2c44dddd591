#include "placement.h"

#include "common/embedding/embedder.h"
#include "common/embedding/path_search.h"
#include "common/hardware/inlay.h"
#include "lib/base/json_statistic.h"
#include "lib/base/memory.h"

#include <string.h>

enum { EMBEDDING_TRIES = 6, MENDING_TRIES = 3 };

static int32_t without(int32_t spin, int32_t gone)
{
    return spin == gone ? CHIMERA_NONE : spin - (spin > gone);
}

/* The field spin is held at +1, and its couplings become the fields that they stand for. */
static const chimera_model *hold_field_spin(chimera_host *host, const chimera_model *model)
{
    int32_t held = model->layout->field_spin;
    int32_t *qubits = allocate((size_t)model->spin_count, sizeof *qubits);
    const char **labels = allocate((size_t)model->spin_count, sizeof *labels);
    for (int32_t spin = 0; spin < model->spin_count - 1; spin++) {
        qubits[spin] = model->layout->qubits[spin + (spin >= held)];
        labels[spin] = model->labels[spin + (spin >= held)];
    }
    struct terms terms = {0};
    for (const chimera_edge *edge = model->edges; edge < model->edges + model->edge_count; edge++)
        terms_add(&terms, without(edge->u == held ? edge->v : edge->u, held),
                  without(edge->u == held ? edge->u : edge->v, held), edge->coupling);
    chimera_layout layout = *model->layout;
    layout.qubits = qubits;
    layout.field_spin = CHIMERA_NONE;
    const chimera_draft draft = {sizeof draft,         CHIMERA_ISING,
                                 .labels = labels,     .variable_count = model->spin_count - 1,
                                 .terms = terms.items, .term_count = terms.count,
                                 .layout = &layout};
    const chimera_model *result = host->make_model(host, &draft);
    free(qubits);
    free(labels);
    free(terms.items);
    return result;
}

/* Leaves out one end of each coupler that is missing. */
static void take_intact_spins(struct embedding *embedding, int32_t *nodes)
{
    for (int32_t spin = 0; spin < embedding->source->node_count; spin++) {
        FOR_EACH_ARC (arc, embedding->source, spin) {
            int32_t other = nodes[embedding->source->neighbours[arc]];
            if (nodes[spin] != CHIMERA_NONE && other != CHIMERA_NONE &&
                graph_arc(embedding->target, nodes[spin], other) == CHIMERA_NONE)
                nodes[spin] = CHIMERA_NONE;
        }
        if (nodes[spin] != CHIMERA_NONE)
            embedding->owners[nodes[spin]] = spin;
    }
}

/* Returns the method, or NULL. Spins that fall on faults get chains round them. */
static const char *inlay_chimera(const chimera_model *model, const struct graph *source,
                                 const struct target *target, struct embedder embedder,
                                 struct random *random, struct embedding *embedding)
{
    const chimera_layout *layout = model->layout;
    struct inlay inlay;
    if (layout->topology != CHIMERA_TOPOLOGY_CHIMERA || layout->field_spin != CHIMERA_NONE ||
        !inlay_find(target, (struct chimera_part){source, layout->qubits, layout->columns}, random,
                    &inlay))
        return NULL;
    *embedding = embedding_empty(source, &target->graph);
    take_intact_spins(embedding, inlay.nodes);
    free(inlay.nodes);
    if (inlay.fault_count == 0)
        return "qubit for qubit";
    struct error unused;
    for (int try = 0; try < MENDING_TRIES; try++)
        if (path_search_mend(embedding, embedder, random) &&
            embed_isolated_variables(embedding, &unused))
            return "chains round faults";
    embedding_free(embedding);
    return NULL;
}

static bool embed(struct placement *placement, chimera_host *host, const struct target *target,
                  uint64_t seed, struct error *error)
{
    const chimera_model *model = placement->placed;
    const struct graph source = graph_of_model(model);
    struct random random = random_seeded(seed);
    const struct embedder embedder = {EMBED_AUTO, EMBEDDING_TRIES, .effort = 1, .host = host};
    struct embedding embedding;
    placement->method = embed_as_labelled(model, &source, target, &embedding)
                            ? "as labelled"
                            : inlay_chimera(model, &source, target, embedder, &random, &embedding);
    if (!placement->method) {
        placement->method = "chains";
        if (!embedder_run(embedder, &source, target, &random, &embedding, error))
            return false;
    }
    placement->problem =
        embedded_problem_make(model, &embedding, chain_strength_option(host), error);
    embedding_free(&embedding);
    return placement->problem != NULL;
}

bool placement_find(struct placement *placement, chimera_host *host, const chimera_task *task,
                    const struct machine *machine, struct error *error)
{
    const chimera_model *model = task->model;
    *placement = (struct placement){model, model};
    if (model->layout->field_spin != CHIMERA_NONE && model->spin_count > 1)
        placement->placed = hold_field_spin(host, model);
    if (!placement->placed)
        return FAIL(error, "%s", host->reason(host));
    return embed(placement, host, &machine->target, task->seed, error);
}

void placement_free(struct placement *placement, chimera_host *host)
{
    embedded_problem_free(placement->problem);
    if (placement->placed && placement->placed != placement->model)
        host->free_model(host, placement->placed);
}

struct vote placement_restore(const struct placement *placement, const int8_t *spins,
                              struct random *random, int8_t *state)
{
    struct vote vote = embedded_problem_vote(placement->problem, spins, random, state);
    if (placement->placed != placement->model) {
        int32_t held = placement->model->layout->field_spin;
        memmove(state + held + 1, state + held, (size_t)(placement->placed->spin_count - held));
        state[held] = 1;
    }
    return vote;
}

void placement_describe(const struct placement *placement, chimera_host *host,
                        const struct machine *machine)
{
    const struct embedded_problem *problem = placement->problem;
    json_t *chains = json_object();
    for (int32_t spin = 0; spin < problem->variable_count; spin++)
        json_object_set_new(chains, placement->placed->labels[spin], json_array());
    for (int32_t spin = 0; spin < problem->spin_count; spin++)
        json_array_append_new(
            json_object_get(chains, placement->placed->labels[problem->variables[spin]]),
            json_integer(machine->target.numbers[problem->qubits[spin]]));
    json_t *entry = json_pack("{s:s, s:o}", "method", placement->method, "chains", chains);
    json_statistic(host, "placement", entry);
    host->statistic(host, "scale", placement->scale);
    embedded_problem_describe(problem, host);
    json_decref(entry);
}
