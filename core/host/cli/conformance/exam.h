/* What the checks of one plugin share. */
#ifndef CONFORMANCE_EXAM_H
#define CONFORMANCE_EXAM_H

#include "host/cli/conformance/examples.h"
#include "host/options/value.h"

enum verdict { PASSED, FAILED, SKIPPED, WARNED, VERDICT_COUNT };

struct exam {
    struct reader reader;
    const struct plugin *plugin;
    const struct node *step; /* with the user's -o keys */
    const struct example *examples;
    bool prints_json;
    size_t counts[VERDICT_COUNT];
};

void exam_note(struct exam *exam, const char *check, enum verdict verdict, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* One check on one example. It is skipped where the plugin declines the problem. */
typedef enum verdict example_check(void *context, const struct example *example,
                                   struct error *error);

typedef void group_runner(struct exam *exam, const char *name, enum example_group group,
                          example_check *check, void *context);

/* Notes the first failure or warning among the examples of a group, or else how many passed. */
void exam_group(struct exam *exam, const char *name, enum example_group group, example_check *check,
                void *context);
/* The same with each check in a process of its own, for code that the host would call itself. */
void exam_group_apart(struct exam *exam, const char *name, enum example_group group,
                      example_check *check, void *context);

/* Runs one of these two on the examples with constraints and with products, if the plugin takes
 * them. */
void exam_formulated(struct exam *exam, group_runner *run, example_check *check, void *context);

/* For `return FAULT(error, ...)` in a check. */
#define FAULT(error, ...) (error_format(error, __VA_ARGS__), FAILED)

/* These return false if the user's keys are wrong. */
bool examine_solver(struct exam *exam);
bool examine_problem_maker(struct exam *exam);

#endif
