/* The plugin interface. A plugin is a shared object that exports one
 * descriptor. It needs this header and no library:
 *
 *     CHIMERA_PLUGIN = {CHIMERA_ABI, .kind = CHIMERA_SOLVER, .name = "mine", .version = "1.0",
 *                       .summary = "what it does", .solve = solve};
 *
 * Structs only ever grow at the end, and enumerations only gain values. Unless a comment says
 * otherwise, whatever the host passes is the host's, and lives until the plugin's function
 * returns. Text is UTF-8. Keep no settings in static variables: a plugin can be active twice. */
#ifndef CHIMERA_PLUGIN_H
#define CHIMERA_PLUGIN_H

#include <chimera/model.h>
#include <chimera/results.h>
#include <stdio.h>

/* Rises whenever the interface grows. A host loads plugins of its own and all earlier versions. */
#define CHIMERA_ABI_VERSION 3

#define CHIMERA_PRINTF(position) __attribute__((format(printf, position, (position) + 1)))

typedef enum chimera_kind {
    CHIMERA_FORMAT = 0,
    CHIMERA_GENERATOR = 1,
    CHIMERA_TRANSFORM = 2,
    CHIMERA_SOLVER = 3,
    CHIMERA_REPORT = 4
} chimera_kind;

/* Return the last two through host->skip and host->fail, which take the reason. */
typedef enum chimera_result {
    CHIMERA_OK = 0,
    CHIMERA_SKIPPED = 1,
    CHIMERA_FAILED = 2
} chimera_result;

typedef enum chimera_log_level { CHIMERA_LOG_NOTE = 0, CHIMERA_LOG_WARNING = 1 } chimera_log_level;

/* Options */

typedef enum chimera_option_type {
    CHIMERA_OPTION_BOOLEAN = 0,  /* in integer, as 0 or 1 */
    CHIMERA_OPTION_INTEGER = 1,  /* in integer and real */
    CHIMERA_OPTION_REAL = 2,     /* in real */
    CHIMERA_OPTION_DURATION = 3, /* such as 250ms; seconds in real */
    CHIMERA_OPTION_SIZE = 4,     /* such as 512M; bytes in integer */
    CHIMERA_OPTION_TEXT = 5,     /* in text */
    CHIMERA_OPTION_CHOICE = 6,   /* one of choices */
    CHIMERA_OPTION_FILE = 7,   /* a path in text; new content repeats the runs; lists take globs */
    CHIMERA_OPTION_OUTPUT = 8, /* a relative path that stays below the output folder, in text */
    CHIMERA_OPTION_FORMAT = 9, /* the name of an installed format, in text */
    /* A program and its arguments, for a list. The list's own text is the folder to run it in. New
     * content in the program, or in a file that an argument names, repeats the runs. */
    CHIMERA_OPTION_COMMAND = 10,
    /* These two since ABI 2. */
    CHIMERA_OPTION_MAP = 11, /* any keys and values, as a JSON object in text */
    /* MODULE:NAME in Python, in text. New content in a module beside the experiment repeats the
     * runs. */
    CHIMERA_OPTION_IMPORT = 12
} chimera_option_type;

/* One row of a plugin's option table, which ends with a row that has no name. */
typedef struct chimera_option {
    const char *name;
    chimera_option_type type;
    const char *default_value; /* in YAML; NULL leaves the option unset */
    const char *help;
    double minimum, maximum; /* for numbers; no limits if both are 0 */
    /* Words, separated by spaces. Any type may have some, as alternatives to its usual values. */
    const char *choices;
    bool is_list;
    bool is_required;
    /* A change to it repeats no stored run, as with a cap on costs. */
    bool leaves_results_alone;
} chimera_option;

typedef struct chimera_value {
    bool is_set; /* given, or has a default */
    int64_t integer;
    double real;
    const char *text; /* as written, for every type but a list */
    int32_t choice;   /* the position in choices, or CHIMERA_NONE */
    size_t item_count;
    const struct chimera_value *const *items; /* of a list */
    bool is_given; /* by the user, so it is not merely the default; since ABI 2 */
} chimera_value;

/* What each kind works on */

/* Since ABI 3. How often a pair counts that a file may mean for both of its directions. */
typedef enum chimera_pairs {
    CHIMERA_PAIRS_UNSTATED = 0,
    CHIMERA_PAIRS_ONCE = 1,
    CHIMERA_PAIRS_TWICE = 2
} chimera_pairs;

/* A file for a format to read. */
typedef struct chimera_source {
    uint32_t struct_size;
    const char *path;           /* for messages, which read PATH:LINE:COLUMN: what is wrong */
    const unsigned char *bytes; /* expanded, if the file was compressed or an archive of one file */
    size_t byte_count;
    /* The same as UTF-8, without a byte-order mark, with \n line ends and a final NUL. */
    const char *text;
    size_t text_length;
    /* What the user said, to settle what the file does not. The host refuses an emitted problem
     * that contradicts it, and asks the user if both leave the problem unstated. */
    chimera_problem problem;
    chimera_sense sense;
    /* Since ABI 2: the name or alias by which the user chose the format. NULL if it is detected. */
    const char *format_name;
    chimera_pairs pairs; /* what the user said; since ABI 3 */
} chimera_source;

/* Which instance a generator is to make. */
typedef struct chimera_draw {
    uint32_t struct_size;
    int64_t index;     /* from 0 */
    uint64_t seed;     /* of this instance */
    uint64_t set_seed; /* the same for all instances of the set */
} chimera_draw;

/* What a transform tells the host about its result. It arrives zeroed but for size and seed. */
typedef struct chimera_mapping {
    uint32_t struct_size;
    uint64_t seed;
    void *context; /* handed to restore, project and release */
    /* Set only if min H(input) = energy_shift + energy_scale * min H(result), with a positive
     * scale, and optimal states restore to optimal states. Bounds then pass the transform. */
    bool keeps_optimum;
    double energy_scale, energy_shift;
    /* Asks that a solver get the connected components of the result one by one. */
    bool split_components;
    /* Since ABI 2. The optimum is kept exactly, on the decimals that the user wrote, and no state
     * restores to a worse one. Otherwise bounds lose a few digits. */
    bool keeps_every_digit;
    /* Since ABI 3, for a result with the input's sense. For each feasible state of the input, the
     * result has a feasible one whose objective is no worse. Bounds then pass as objectives, though
     * an optimal state may restore to an infeasible one. */
    bool is_relaxation;
} chimera_mapping;

/* A solver's job. Energies are values of the model's H. */
typedef struct chimera_task {
    uint32_t struct_size;
    const chimera_model *model;
    uint64_t seed;
    int32_t threads;
    double time_limit;    /* seconds left when the solver is called, or INFINITY */
    int64_t memory_limit; /* bytes, or 0 */
    /* True if the user set a target, even one that a transform hides from this solver. A search
     * without an end of its own should then run until should_stop. */
    bool has_target;
    double target;       /* the energy that suffices, or -INFINITY */
    double tolerance;    /* the widest gap that may count as closed; see allowed_gap */
    const int8_t *start; /* a state to start from, or NULL */
    const char *journal; /* what earlier, unfinished attempts at this run wrote; or "" */
    /* The model is the one that the record refers to, not a transform of it or a part. */
    bool is_whole_problem;
    bool is_stored;       /* the run has a store, for its journal and files */
    const char *instance; /* its name */
    /* Since ABI 3. An earlier release has stored this run, and the user has not asked to repeat it.
     * Skip if it could cost money: the host then serves that record. */
    bool is_unasked_repeat;
    bool attaches_to_caller; /* since ABI 3: see chimera_supervision's attachments */
    /* Since ABI 3, and only for a solver with CHIMERA_TAKES_CENSUS: how many of the best states to
     * list, or 0, and whether to count the optimal ones. */
    int64_t lowest;
    bool wants_degeneracy;
    int server; /* since ABI 3: a socket to the process that runs the plugin's serve, or -1 */
} chimera_task;

/* For --dry-run, and for `auto`, which considers each exact solver that gives `seconds` or
 * `first_bound_seconds`. A field that stays 0 is unknown. */
typedef struct chimera_estimate {
    uint32_t struct_size;
    double seconds;
    double memory_bytes;
    double paid_seconds; /* machine time that costs money */
    /* These since ABI 3. Until the first bound that is worth having. A search that has no bound
     * before its end gives the time for which it is worth a try. */
    double first_bound_seconds;
    /* For a solver that lives on a structure of the problem, which `reduce` may destroy: how many
     * times as many variables it manages as a solver for any problem. It may be INFINITY. */
    double advantage;
} chimera_estimate;

/* What came of host->run_solver. */
typedef struct chimera_answer {
    uint32_t struct_size;
    chimera_result result;
    const char *message; /* why it was skipped or failed */
    const int8_t *state; /* the best one, or NULL */
    double energy;       /* INFINITY unless there is one, and it is feasible */
    double bound;        /* or -INFINITY; INFINITY if no state is feasible */
    bool is_optimal;
} chimera_answer;

/* Since ABI 3: how far a solver has come that another one runs. */
typedef struct chimera_standing {
    uint32_t struct_size;
    double work;         /* in seconds; see count_work */
    const int8_t *state; /* these three as in an answer, but NULL unless it is feasible */
    double energy, bound;
} chimera_standing;

/* Since ABI 3, for host->supervise_solver. Each part may be NULL. */
typedef struct chimera_supervision {
    uint32_t struct_size;
    /* Called again and again on the caller's thread, while the solver waits. It may run other
     * solvers. False stops the solver. */
    bool (*may_go_on)(void *context, const chimera_standing *standing);
    void *context;
    /* Gets the bytes that the step's transforms and its solver attach, in place of the store. Of
     * each model, such as a component, only the last attachment counts. */
    FILE *attachments;
} chimera_supervision;

/* The host's services */

typedef struct chimera_plugin chimera_plugin;
typedef struct chimera_host chimera_host;

/* Pass each service the table that it came from. Those marked "any thread" may be called from
 * several threads at once; the others belong to the thread that the host called. */
struct chimera_host {
    uint32_t abi_version;
    uint32_t struct_size;

    /* The checked value of an option; unset for a name that the plugin's table lacks. Any thread.
     */
    const chimera_value *(*option)(chimera_host *host, const char *name);
    /* One line for the user, on standard error. Any thread. */
    void (*log)(chimera_host *host, chimera_log_level level, const char *format, ...)
        CHIMERA_PRINTF(3);
    /* Keep the reason and give the result to return. To skip is to say "does not apply". */
    chimera_result (*fail)(chimera_host *host, const char *format, ...) CHIMERA_PRINTF(2);
    chimera_result (*skip)(chimera_host *host, const char *format, ...) CHIMERA_PRINTF(2);
    /* The reason that was last kept, or "". It may be an argument of fail and skip. */
    const char *(*reason)(chimera_host *host);
    /* Put a number, or any JSON value, into the record. A later value replaces an earlier one. */
    void (*statistic)(chimera_host *host, const char *name, double value);
    void (*statistic_json)(chimera_host *host, const char *name, const char *json);

    /* The installed plugins of a kind, by name; NULL past the last. */
    const chimera_plugin *(*plugin_at)(chimera_host *host, chimera_kind kind, size_t index);
    /* NULL if it is not installed, or cannot be loaded. */
    const chimera_plugin *(*find_plugin)(chimera_host *host, chimera_kind kind, const char *name);
    /* Builds a model that the caller must free. On NULL the reason is kept, as by fail. */
    const chimera_model *(*make_model)(chimera_host *host, const chimera_draft *draft);
    void (*free_model)(chimera_host *host, const chimera_model *model);
    /* Writes a model through the named format. On failure the reason is kept, as by fail. */
    chimera_result (*write_model)(chimera_host *host, const char *format,
                                  const chimera_model *model, FILE *file);

    /* Hands over a problem: once from generate and apply, once or more from read. On failure the
     * reason is kept, as by fail. NULL elsewhere. */
    chimera_result (*emit)(chimera_host *host, const chimera_draft *draft);
    /* Hands over the problem that the emitted one stands for, such as the one before an embedding.
     * The plugin's restore leads back to it, and release gets the context whatever the result. At
     * most once from generate, before or after emit, and NULL elsewhere. It fails as emit does. */
    chimera_result (*emit_original)(chimera_host *host, const chimera_draft *draft, void *context);

    /* The rest is for solve, and NULL elsewhere, unless its comment says otherwise. */

    /* Offers a state, and returns its energy, or INFINITY if it is not feasible. The host keeps the
     * best, or else the least broken, so report one even if none is feasible. Any thread. */
    double (*report_state)(chimera_host *host, const int8_t *state);
    /* Claims that no state has a lower energy. This is the only way to `optimal`: an exact solver
     * ends by reporting its best energy as a bound. With hard constraints it speaks of the feasible
     * states, and INFINITY claims that there is none. Any thread. */
    void (*report_bound)(chimera_host *host, double energy);
    /* Offers a state that a sampler read `count` times, for the histogram. Any thread. */
    void (*report_sample)(chimera_host *host, const int8_t *state, int64_t count);
    /* For a sampler whose time per read is not its wall-clock time divided by its reads. 0 says
     * that it is not known. */
    void (*report_read_time)(chimera_host *host, double seconds);
    /* True at the time limit, at the target, when the gap is closed, and after Ctrl-C. Ask every
     * few milliseconds, and return promptly: a solver that does not is killed. Any thread.
     * Since ABI 2 a transform's apply has it too, for Ctrl-C and the time limit of its solve step.
     */
    bool (*should_stop)(chimera_host *host);
    /* How much of the work is done, from 0 to 1. Any thread. */
    void (*progress)(chimera_host *host, double fraction);
    /* Stores a file beside the record. False if there is no store, or if the write failed, which
     * also fails the run. A transform's apply has it where a supervising solver takes the bytes. */
    bool (*attach_file)(chimera_host *host, const char *name, const void *bytes, size_t size);
    /* Adds a line to the journal and syncs it to disk. False without a store, or on failure. */
    bool (*append_journal)(chimera_host *host, const char *line);
    /* Books machine time that costs money, and returns false instead if that would take the total
     * of all runs in the store past `limit`. Negative seconds correct an earlier booking. `total`
     * gets the total, or NAN if it cannot be kept. */
    bool (*spend)(chimera_host *host, double seconds, double limit, double *total);
    /* Runs another solver within this run's limits. `step` is a solve step in YAML, such as
     * "{use: selby, time_limit: 50ms}". If `model` is the task's own, states and bounds also count
     * as the caller's, as they come. `start` may be NULL. The answer lives until the next call. The
     * solver cannot be remote, and start, repeat, sets and memory_limit are the outer step's alone.
     */
    const chimera_answer *(*run_solver)(chimera_host *host, const char *step,
                                        const chimera_model *model, const int8_t *start);

    /* Since ABI 2, for solve. */

    /* How far a bound may stay below the best state so far, and still prove it. Without a unit this
     * shrinks with the objective, so ask again after each better state. Any thread. */
    double (*allowed_gap)(chimera_host *host);
    /* Claims that no state beats the best one so far by more than this energy, on the decimals that
     * the user wrote. It is for a solver that works with more digits than a bound has. Any thread.
     */
    void (*report_gap)(chimera_host *host, double gap);
    /* For a solver that times its own work, to leave out such things as starting a program. From
     * the first call until solve returns, the run's clock moves only by these amounts, for the
     * record and for the time limit. The solver is killed if it is silent for two minutes past that
     * limit. */
    void (*count_time)(chimera_host *host, double seconds, double cpu_seconds);

    /* Since ABI 3, for solve. */

    /* Adds to the work done, in the seconds that it takes on a usual machine. Unlike the clock, it
     * is the same in every run. Call it every few milliseconds, where the solver can wait for a
     * while. It needs the flag CHIMERA_COUNTS_WORK. Any thread. */
    void (*count_work)(chimera_host *host, double seconds);
    /* Copies the best state, and returns true, if the solvers that run this one have come to know a
     * better one than it has reported. Any thread. */
    bool (*take_better_state)(chimera_host *host, int8_t *state);
    /* As run_solver. */
    const chimera_answer *(*supervise_solver)(chimera_host *host, const char *step,
                                              const chimera_model *model, const int8_t *start,
                                              const chimera_supervision *supervision);
    /* Asks a step's solver for its estimate of this task. It is skipped if the solver has none, or
     * would not get the model as it is. Unless it succeeds, the reason is kept, as by fail. */
    chimera_result (*estimate_solver)(chimera_host *host, const char *step,
                                      chimera_estimate *estimate);
    /* The names of the installed solvers that are not bundled; NULL past the last. It loads none.
     */
    const char *(*added_solver_at)(chimera_host *host, size_t index);
    /* For a task that asks for them, after the proof of the optimum. The list has the best feasible
     * states in order, and fewer than were asked for only if there are no more. The count is in
     * decimal digits. Until both have come, a closed gap does not make should_stop true. */
    void (*report_lowest)(chimera_host *host, const int8_t *const *states, size_t count);
    void (*report_degeneracy)(chimera_host *host, const char *count);
    /* For work that is to survive a stop. Ask whenever a save is possible: the host keeps saves to
     * a small share of the time. `write` puts all that the solver needs into the stream. Any
     * thread, but one save at a time. */
    bool (*is_save_due)(chimera_host *host);
    void (*save_work)(chimera_host *host, void (*write)(FILE *stream, void *context),
                      void *context);
    /* What this solver last saved for this task in an earlier attempt at the run, with its checksum
     * checked; or NULL. The caller closes it. The task's time_limit allows for the earlier time. */
    FILE *(*open_saved_work)(chimera_host *host);
};

/* The descriptor */

/* What a solver is. */
enum {
    CHIMERA_EXACT = 1,   /* given time, it proves its state optimal */
    CHIMERA_SAMPLER = 2, /* it reports samples */
    /* It uses the network, gets longer to stop, and no run of it goes twice at once. */
    CHIMERA_REMOTE = 4,
    CHIMERA_RUNS_PROGRAMS = 8, /* what it starts is hunted down when the run ends */
    /* Since ABI 3. Without it, work is measured by the clock, and it may wait in should_stop. */
    CHIMERA_COUNTS_WORK = 16,
    CHIMERA_TAKES_CENSUS = 32 /* since ABI 3: it heeds the task's lowest and wants_degeneracy */
};

/* A format that heeds the source's `pairs`. With any other, the host refuses that option. */
enum { CHIMERA_TAKES_PAIRS = 256 };

/* Since ABI 3: what a solver, a transform, a format's write or a report's load_model can be given.
 * A solver or a private transform without the flag gets `penalize` or `quadratize` in front of it.
 * To the others the host refuses such a model. */
enum {
    CHIMERA_TAKES_CONSTRAINTS = 512,
    CHIMERA_TAKES_PRODUCTS = 1024,
    /* Only if none is soft. A solver with both flags gets `penalize` if it skips soft ones. */
    CHIMERA_TAKES_HARD_CONSTRAINTS = 2048
};

/* Below this score a format is only offered to the user, who must name it. */
enum { CHIMERA_SURE_DETECTION = 50 };

struct chimera_plugin {
    uint32_t abi_version, struct_size, option_size; /* CHIMERA_ABI fills these in */
    chimera_kind kind;
    const char *name;
    const char *version;
    const char *summary;           /* one line */
    const chimera_option *options; /* or NULL */
    const char *aliases;           /* other names, separated by spaces; or NULL */
    uint32_t flags;
    /* Bundled plugins raise this when their results change, so that stored runs are repeated.
     * Leave it 0, and any change to the plugin's file has that effect. */
    uint32_t results_revision;

    /* A format. Its extensions have no dot and are separated by spaces; files are written with the
     * first. detect says how sure it is that a file is its own, from 0 to 100. A writer keeps the
     * objective of every state, or fails and names what would be lost. Each part may be NULL. */
    const char *extensions;
    int (*detect)(const chimera_source *source);
    chimera_result (*read)(chimera_host *host, const chimera_source *source);
    chimera_result (*write)(chimera_host *host, const chimera_model *model, FILE *file);

    /* A generator. The same draw must give the same problem on any machine. One that calls
     * emit_original also has restore and release, with the original as their input. */
    chimera_result (*generate)(chimera_host *host, const chimera_draw *draw);

    /* A transform. restore takes a state of the result to one of the input; NULL means that the
     * spins are the same, both ways. project, if there is one, takes a start state the other way.
     * release frees the context, whatever apply returned. The input outlives the context.
     * A statistic that restore sets describes that one state, and a record has its own state's. */
    chimera_result (*apply)(chimera_host *host, const chimera_model *input,
                            chimera_mapping *mapping);
    void (*restore)(chimera_host *host, void *context, const int8_t *result_state,
                    int8_t *input_state);
    void (*project)(chimera_host *host, void *context, const int8_t *input_state,
                    int8_t *result_state);
    void (*release)(void *context);

    /* A solver. solve runs in a process of its own, on a model with at least one spin. estimate
     * may be NULL; it must neither solve nor use the network, and skips where solve would. */
    chimera_result (*solve)(chimera_host *host, const chimera_task *task);
    chimera_result (*estimate)(chimera_host *host, const chimera_task *task,
                               chimera_estimate *estimate);

    /* A report. */
    chimera_result (*report)(chimera_host *host, chimera_results *results);

    /* For a remote solver, or NULL: whether a stand-in takes the machine's place. Such results are
     * labelled, and stored apart from real ones. It must not use the network. */
    bool (*is_simulated)(chimera_host *host);

    /* Since ABI 2. Beside restore, or NULL: the same for one read of a sampler, where chance from
     * `seed` may settle what the state leaves open. Returns whether it did. The other reads of that
     * state then get calls of their own. */
    bool (*restore_sample)(chimera_host *host, void *context, const int8_t *result_state,
                           int8_t *input_state, uint64_t seed);

    /* Since ABI 2. For any kind but a format, or NULL: looks at the options together, before
     * anything runs. It fails for those that contradict each other, and may log a warning of one
     * that has no effect. The host puts the step's file and line in front. */
    chimera_result (*check_options)(chimera_host *host);

    /* Since ABI 3. For a solver, or NULL: plugins as KIND/NAME, separated by spaces, that even its
     * shortest runs need. The host loads them once, and not in each run. */
    const char *helpers;

    /* Since ABI 3. For a solver, or NULL: runs in a process that outlives the runs, for a program
     * that is slow to start. The other end of its socket goes to one run at a time, of the steps
     * whose commands and imports are the same. The host replaces a server that has ended, or whose
     * socket a run has shut down. A step with a memory_limit gets none, nor does run_solver. */
    void (*serve)(chimera_host *host, int socket);
};

#define CHIMERA_ABI                                                                                \
    .abi_version = CHIMERA_ABI_VERSION, .struct_size = sizeof(chimera_plugin),                     \
    .option_size = sizeof(chimera_option)

#define CHIMERA_PLUGIN_SYMBOL "chimera_plugin_descriptor"

#ifdef __cplusplus
#define CHIMERA_LINKAGE extern "C"
#else
#define CHIMERA_LINKAGE
#endif

#define CHIMERA_PLUGIN                                                                             \
    CHIMERA_LINKAGE __attribute__((visibility("default")))                                         \
    const chimera_plugin chimera_plugin_descriptor

#endif
