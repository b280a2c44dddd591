/* A record in memory: its main fields, and the way to the rest. */
#ifndef HOST_RECORD_H
#define HOST_RECORD_H

#include "host/plan/run.h"
#include "host/store/store.h"
#include "lib/layout/topology.h"

struct record {
    chimera_record view;                /* first, so that a report's pointer leads back here */
    double seen_objective, seen_energy; /* of its best state, even if the run failed; or NAN */
    struct graph_name graph;            /* the view points here */
    struct digest key;
    struct record_text unstored; /* kept only if the store does not have it */
};

/* These give NULL for a text that is no record. */
struct record *record_parse(const struct run *run, const struct record_text *text);
/* Not one with a plugin behind it that has changed. `warns` as for store_read. */
struct record *record_find(const struct run *run, const struct store *store,
                           struct registry *registry, bool warns);
void record_free(struct record *record);

bool record_has_objective(const struct record *record);
/* How much better `objective` is than `other`, in the record's sense. */
double record_lead(const struct record *record, double objective, double other);
/* By their best states. `other` may be NULL. */
bool record_is_better(const struct record *record, const struct record *other);
/* Neither failed, skipped nor interrupted. */
bool record_is_complete(const struct record *record);

/* The caller frees the copy. */
bool record_copy_text(const struct record *record, const struct store *store,
                      struct record_text *text);
/* One line of JSON, which the caller frees; NULL if the store has lost it. */
char *record_json(const struct record *record, const struct store *store, bool with_states);
/* As a line. One that is damaged gets a warning instead. */
void record_print(const struct store *store, struct digest key, FILE *stream);
/* From such a line, without its states; or NULL. */
struct record *record_of_line(const struct run *run, const char *line);

#endif
