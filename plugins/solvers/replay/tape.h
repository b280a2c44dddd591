/* Takes recorded states, whatever their file's format, and reports them as samples. */
#ifndef REPLAY_TAPE_H
#define REPLAY_TAPE_H

#include "lib/text/text_file.h"
#include "penalty_check.h"

#include <chimera/plugin.h>
#include <jansson.h>

struct tape {
    chimera_host *host;
    const chimera_model *model;
    json_t *spins; /* by label */
    bool is_lenient;
    struct error error;

    json_t *tuples; /* the same by tuple_key, once it is needed; null where two share a key */

    int32_t *columns;                 /* the spin of each, or CHIMERA_NONE */
    size_t column_count, known_count; /* the second are the problem's */
    char *unknown_label; /* of the first column that is neither that nor slack, or NULL */
    int64_t *numbers;    /* by column: its label as a number from 0, or CHIMERA_NONE */
    int8_t *state;

    /* Of the file in hand, for a problem with constraints or products. */
    struct recorded_read *recorded;
    size_t recorded_count;
    bool has_further_variables;

    double settled_reads; /* those that no later timing can be for */
    double reads, timed_reads, mismatches, unconfirmed_reads;
    json_t *timing;
};

struct tape tape_start(chimera_host *host, const chimera_model *model);
/* Puts the statistics into the record, and frees the tape. */
void tape_finish(struct tape *tape);

/* The columns of the states that follow. They must cover every spin that has a term. */
void tape_clear_columns(struct tape *tape);
void tape_add_column(struct tape *tape, const char *label);
/* Formats that number the variables lose their labels. If the columns are such numbers, this takes
 * them as positions, which the energies must then confirm. Returns whether they are numbers. */
bool tape_try_positions(struct tape *tape);
/* Notes that the states go on past the problem's variables. */
void tape_add_unnamed_variables(struct tape *tape);
bool tape_check_columns(struct tape *tape);
/* False if a column is none of the problem's. Its file may be that of a larger problem. */
bool tape_check_unknown(struct tape *tape);

/* False unless the value is -1, 0 or 1, or the column is none of the problem's. */
bool tape_set(struct tape *tape, size_t column, double value);
/* Reports the state that was set. `energy` is the file's, or NAN. */
bool tape_play(struct tape *tape, double count, double energy);
/* For the state that was set, where the file says whether it is feasible. */
bool tape_check_feasibility(struct tape *tape, bool is_said_to_be_feasible);
/* After each file: for the energies that can only be judged together. */
bool tape_check_penalties(struct tape *tape, const char *path);
/* For the reads of this file since the last such call. */
void tape_add_timing(struct tape *tape, const json_t *timing);
/* False if only some of the reads have timing. */
bool tape_check_timing(struct tape *tape);

bool play_array(struct tape *tape, const struct text_file *file);
bool play_json(struct tape *tape, const struct text_file *file);
bool is_solver_log(const struct text_file *file);
bool play_log(struct tape *tape, const struct text_file *file);
bool play_table(struct tape *tape, const struct text_file *file);

#endif
