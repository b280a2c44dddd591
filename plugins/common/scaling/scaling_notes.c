#include "common/scaling/scaling_notes.h"

#include "lib/base/memory.h"

#include <math.h>

static const struct {
    const char *name, *meaning;
} caveats[CAVEAT_COUNT] = {
    {"edge", "a best setting lies at the edge of the grid, so its time is only an upper bound, and "
             "b is biased."},
    {"one setting", "the sampler was not tuned for each size, and that can give a false slope."},
    {"unreached", "at some size the median T99 is infinite. The fit leaves that size out, so b may "
                  "be too low."},
    {"own goal",
     "at some size a goal is only the solver's own best result, which it cannot miss. The "
     "fit leaves that size out. Add an exact or a stronger solver, or known values."},
    {"few hits", "so many instances had no hit that a median could be infinite, and so could b."},
    {"skipped", "the best setting made no attempt on some instances, which its median leaves out."},
    {"few sizes", "a fit needs 3 sizes with a finite T99, and without an own goal."},
    {"few instances", "an interval needs 5 instances of each size."}};

static void add_traits(struct curve_traits *traits, const struct curve *curve,
                       const struct curve_method *method)
{
    bool has_fit = !isnan(curve->exponent.estimate), *applies = traits->caveats;
    applies[CAVEAT_FEW_SIZES] |= !has_fit;
    applies[CAVEAT_FEW_HITS] |= isinf(curve->exponent.low) || isinf(curve->exponent.high);
    for (size_t i = 0; i < curve->point_count; i++) {
        const struct curve_point *point = &curve->points[i];
        traits->has_open |= point->proved < point->instances;
        traits->has_reads |= point->counts_reads;
        traits->has_runs |= !point->counts_reads;
        if (point->size->variables < method->fit_from)
            continue;
        applies[CAVEAT_EDGE] |= point->edge != NULL;
        applies[CAVEAT_ONE_SETTING] |= point->counts_reads && point->setting_count == 1;
        applies[CAVEAT_UNREACHED] |= isinf(point->t99.estimate);
        applies[CAVEAT_OWN_GOAL] |= point->own_goals > 0;
        applies[CAVEAT_SKIPPED] |= point->instances + point->infeasible < point->size->count;
        applies[CAVEAT_FEW_INSTANCES] |= point->instances < FEWEST_INSTANCES;
    }
}

struct curve_traits curve_traits_of(const struct curve *curve, const struct curve_method *method)
{
    struct curve_traits traits = {0};
    add_traits(&traits, curve, method);
    return traits;
}

static struct curve_traits traits_of_all(const struct scaling *scaling)
{
    struct curve_traits traits = {0};
    for (size_t i = 0; i < scaling->count; i++)
        for (size_t curve = 0; curve < scaling->items[i].count; curve++)
            add_traits(&traits, &scaling->items[i].curves[curve], &scaling->method.curves);
    return traits;
}

char *curve_caveats(struct curve_traits traits)
{
    struct text_builder text;
    text_builder_open(&text);
    for (int caveat = 0, shown = 0; caveat < CAVEAT_COUNT; caveat++)
        if (traits.caveats[caveat])
            fprintf(text.stream, "%s%s", shown++ > 0 ? ", " : "", caveats[caveat].name);
    return text_builder_close(&text);
}

char *scaling_time_note(const struct scaling *scaling)
{
    const struct t99_method *method = &scaling->method.curves.t99;
    struct curve_traits traits = traits_of_all(scaling);
    const char *reads = method->uses_access_time
                            ? "each read's share of the access or wall-clock time"
                            : "a sampler's time for each read";
    struct text_builder text;
    FILE *stream = text_builder_open(&text);
    if (method->within_percent > 0)
        fprintf(stream, "A value within %g%% of the goal is a hit. ", method->within_percent);
    fprintf(stream, "T99 counts %s%s%s.", traits.has_reads ? reads : "",
            traits.has_reads && traits.has_runs ? ", and otherwise " : "",
            traits.has_runs ? "a run's wall-clock time until its hit, without any proof" : "");
    return text_builder_close(&text);
}

char *scaling_notes(const struct scaling *scaling)
{
    struct curve_traits traits = traits_of_all(scaling);
    char *time_note = scaling_time_note(scaling);
    struct text_builder text;
    FILE *stream = text_builder_open(&text);
    fprintf(stream,
            "The model gives T99 in seconds for n variables. Low and high enclose 95%% "
            "intervals.\n%s\n%s\n",
            time_note,
            traits.has_open ? "Where the goal is only the best known value, the time to the "
                              "optimum may be longer."
                            : "Every goal is a proved optimum.");
    if (scaling->method.curves.fit_from > 0)
        fprintf(stream, "The fits leave out sizes below %.0f variables.\n",
                scaling->method.curves.fit_from);
    for (int caveat = 0; caveat < CAVEAT_COUNT; caveat++)
        if (traits.caveats[caveat])
            fprintf(stream, "\"%s\": %s\n", caveats[caveat].name, caveats[caveat].meaning);
    free(time_note);
    return text_builder_close(&text);
}

static void warn_of_curve(const struct scaling *scaling, const struct family *family,
                          const struct curve *curve, chimera_host *host)
{
    const struct curve_point *largest = NULL;
    size_t count = 0;
    for (size_t i = 0; i < curve->point_count; i++) {
        count += curve->points[i].edge != NULL;
        largest = curve->points[i].edge ? &curve->points[i] : largest;
    }
    if (largest)
        host->log(host, CHIMERA_LOG_WARNING,
                  "at %zu of %zu sizes of %s, the best setting of %s lies at the edge of the grid, "
                  "so its time is only an upper bound; for %.0f variables, try %s %s %s",
                  count, curve->point_count, family->name, scaling_solver_name(scaling, curve),
                  largest->size->variables, largest->edge->key,
                  largest->edge_is_greatest ? "above" : "below", largest->edge->text);
}

void scaling_warn_of_edges(const struct scaling *scaling, chimera_host *host)
{
    for (size_t i = 0; i < scaling->count; i++)
        for (size_t curve = 0; curve < scaling->items[i].count; curve++)
            warn_of_curve(scaling, scaling->items[i].family, &scaling->items[i].curves[curve],
                          host);
}
