#include "host/cli/conformance/exam.h"

#include "host/base/json_text.h"
#include "host/process/output.h"
#include "host/process/trial.h"
#include "lib/base/text.h"

#define MOST_SECONDS_APART 60

void exam_note(struct exam *exam, const char *check, enum verdict verdict, const char *format, ...)
{
    static const char *const verdicts[] = {"passed", "failed", "skipped", "warning"};
    va_list arguments;
    va_start(arguments, format);
    char *detail = text_blank_controls(format_text_list(format, arguments));
    va_end(arguments);
    if (exam->prints_json)
        json_print_line(output(), json_pack("{s:s, s:s, s:o}", "check", check, "verdict",
                                            verdicts[verdict], "detail", json_of_text(detail)));
    else
        fprintf(output(), "%-7s  %-17s  %s\n", verdicts[verdict], check, detail);
    fflush(output());
    exam->counts[verdict]++;
    free(detail);
}

void exam_group(struct exam *exam, const char *name, enum example_group group, example_check *check,
                void *context)
{
    size_t counts[VERDICT_COUNT] = {0};
    struct error error, reason = {""};
    for (const struct example *example = exam->examples; example->name; example++) {
        if (example->group != group)
            continue;
        enum verdict verdict = check(context, example, &error);
        counts[verdict]++;
        if (verdict == SKIPPED)
            reason = error;
        if (verdict == FAILED || verdict == WARNED) {
            exam_note(exam, name, verdict, "%s: %s", example->name, error.message);
            return;
        }
    }
    if (counts[PASSED] == 0)
        exam_note(exam, name, SKIPPED, "%s", reason.message);
    else
        exam_note(exam, name, PASSED, "%zu of %zu problems%s", counts[PASSED],
                  counts[PASSED] + counts[SKIPPED],
                  counts[SKIPPED] > 0 ? "; it does not apply to the rest" : "");
}

struct check_apart {
    example_check *check;
    void *context;
    const struct example *example;
};

static void reply_with_verdict(void *context, FILE *reply)
{
    const struct check_apart *apart = context;
    struct error error = {""};
    enum verdict verdict = apart->check(apart->context, apart->example, &error);
    fprintf(reply, "%d%s", verdict, error.message);
}

static enum verdict check_in_trial(void *context, const struct example *example,
                                   struct error *error)
{
    struct check_apart *apart = context;
    apart->example = example;
    char *reply =
        trial_run((struct trial){"it", reply_with_verdict, apart, MOST_SECONDS_APART}, error);
    enum verdict verdict = reply ? (enum verdict)(*reply - '0') : FAILED;
    if (reply)
        error_format(error, "%s", reply + 1);
    free(reply);
    return verdict;
}

void exam_group_apart(struct exam *exam, const char *name, enum example_group group,
                      example_check *check, void *context)
{
    exam_group(exam, name, group, check_in_trial, &(struct check_apart){check, context});
}

void exam_formulated(struct exam *exam, group_runner *run, example_check *check, void *context)
{
    if (exam->plugin->descriptor.flags &
        (CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_HARD_CONSTRAINTS))
        run(exam, "constraints", CONSTRAINED_EXAMPLES, check, context);
    if (exam->plugin->descriptor.flags & CHIMERA_TAKES_PRODUCTS)
        run(exam, "products", PRODUCT_EXAMPLES, check, context);
}
