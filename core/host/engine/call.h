/* One use of a plugin, and the services that every kind gets. */
#ifndef HOST_CALL_H
#define HOST_CALL_H

#include "host/options/step.h"

struct call {
    chimera_host host; /* first, so that services find the call from it */
    const struct step *step;
    struct registry *registry;
    struct error error;
    json_t *statistics;
    const chimera_model **emitted; /* the caller takes what it keeps, and leaves NULL */
    size_t emitted_count;
    void *context; /* for services that the caller adds */
};

void call_start(struct call *call, const struct step *step, struct registry *registry);
void call_finish(struct call *call);

struct call *call_of(chimera_host *host);

/* Whether the plugin succeeded; otherwise the error gets its reason. */
bool call_succeeded(const struct call *call, chimera_result result, struct error *error);

/* CHIMERA_TAKES_CONSTRAINTS or CHIMERA_TAKES_PRODUCTS, if the plugin would ignore that part of the
 * model; or 0. */
uint32_t flag_lacking_for(const struct plugin *plugin, const chimera_model *model);
bool check_takes_model(const struct plugin *plugin, const chimera_model *model,
                       struct error *error);

/* Lets the plugins check their options together. */
bool call_check_options(const struct reader *reader, const struct step *step);
bool call_check_steps(const struct reader *reader, const struct steps *steps);

/* From now on, `note` hears of each option that a plugin asks for and has not declared. */
void call_watch_options(void (*note)(const struct plugin *plugin, const char *name));

/* The draft at this host's size. */
bool draft_copy(const chimera_draft *draft, chimera_draft *copy, struct error *error);
/* The usual `emit` service. */
chimera_result call_emit(chimera_host *host, const chimera_draft *draft);
/* The model of a plugin that must emit exactly one, or NULL. The caller frees it. */
const chimera_model *call_take_model(struct call *call, chimera_result result, struct error *error);

#endif
