#include "common/scaling/scaling_tables.h"

#include "common/report/t99_tables.h"
#include "common/scaling/scaling_notes.h"
#include "lib/base/memory.h"

#include <math.h>

#define SIZE_COLUMNS                                                                               \
    "graph|#variables|#instances|#proved|#reached|#own goal|best setting|edge|#median "            \
    "T99|#low|#high"

char *setting_text(const struct scaling *scaling, const struct curve_point *point)
{
    const chimera_combination *setting =
        scaling->method.curves.t99.results->combinations[point->solver];
    struct text_builder text;
    text_builder_open(&text);
    for (size_t i = 0; i < setting->value_count && isfinite(point->t99.estimate); i++)
        fprintf(text.stream, "%s%s=%s", i > 0 ? "," : "", setting->values[i]->key,
                setting->values[i]->text);
    return text_builder_close(&text);
}

static void add_names(struct table *table, const struct scaling *scaling,
                      const struct family_curves *item, const struct curve *curve)
{
    table_add_text(table, item->family->name);
    table_add_text(table, scaling_solver_name(scaling, curve));
}

static void add_point(struct table *table, const struct scaling *scaling,
                      const struct curve_point *point)
{
    char *setting = setting_text(scaling, point);
    const char *side = point->edge_is_greatest ? "highest" : "lowest";
    char *edge = point->edge ? format_text("%s %s", side, point->edge->key) : copy_text("");
    table_add_text(table, point->size->graph ? point->size->graph : "");
    table_add_decimal(table, point->size->variables);
    table_add_count(table, point->instances);
    table_add_count(table, point->proved);
    table_add_count(table, point->reached);
    table_add_decimal(table, point->own_goals > 0 ? (double)point->own_goals : NAN);
    table_add_text(table, setting);
    table_add_text(table, edge);
    add_t99_interval(table, point->t99);
    free(setting);
    free(edge);
}

static void add_exponent(struct table *table, double value)
{
    char *shown = format_text("%.3g", value);
    table_add_number(table, value, shown);
    free(shown);
}

static void add_fit(struct table *table, const struct scaling *scaling,
                    const struct family_curves *item, const struct curve *curve)
{
    static const char *const models[GROWTH_COUNT] = {"10^(a + b sqrt n)", "10^(a + b n)",
                                                     "10^a n^b"};
    const struct t99_method *method = &scaling->method.curves.t99;
    struct curve_traits traits = curve_traits_of(curve, &scaling->method.curves);
    const char *read_time = method->uses_access_time ? "access" : "reads";
    table_add_text(table, traits.has_open ? "best known" : "optimum");
    table_add_decimal(table, method->within_percent > 0 ? method->within_percent : NAN);
    table_add_text(table, !traits.has_reads ? "runs" : traits.has_runs ? "mixed" : read_time);
    table_add_text(table, models[item->growth]);
    table_add_count(table, curve->fitted_count);
    add_exponent(table, curve->intercept);
    add_exponent(table, curve->exponent.estimate);
    add_exponent(table, curve->exponent.low);
    add_exponent(table, curve->exponent.high);
    char *caveats = curve_caveats(traits);
    table_add_text(table, caveats);
    free(caveats);
}

enum contents { WITH_SIZES = 1, WITH_FITS = 2, WITH_FEASIBILITY = 4 };

static void add_curve(struct table *table, const struct scaling *scaling,
                      const struct family_curves *item, const struct curve *curve, int contents)
{
    for (size_t i = 0; i < (contents & WITH_SIZES ? curve->point_count : 1); i++) {
        add_names(table, scaling, item, curve);
        if (contents & WITH_SIZES)
            add_point(table, scaling, &curve->points[i]);
        if (contents & WITH_FEASIBILITY)
            add_feasibility_in_brief(table, curve->points[i].infeasible,
                                     curve->points[i].feasible_percent);
        if (contents & WITH_FITS)
            add_fit(table, scaling, item, curve);
    }
}

static struct table tabulate(const struct scaling *scaling, int contents)
{
    struct table table = {0};
    table_add_columns(&table, "family|solver");
    if (contents & WITH_SIZES)
        table_add_columns(&table, SIZE_COLUMNS);
    if (contents & WITH_SIZES &&
        set_has_constraints(all_sets(scaling->method.curves.t99.results))) {
        contents |= WITH_FEASIBILITY;
        table_add_columns(&table, BRIEF_FEASIBILITY_COLUMNS);
    }
    if (contents & WITH_FITS)
        table_add_columns(&table,
                          "goal|#within %|time|model|#sizes|#a|#exponent b|#b low|#b high|caveats");
    for (const struct family_curves *item = scaling->items; item < scaling->items + scaling->count;
         item++)
        for (size_t i = 0; i < item->count; i++)
            add_curve(&table, scaling, item, &item->curves[i], contents);
    return table;
}

struct table scaling_by_size(const struct scaling *scaling)
{
    return tabulate(scaling, WITH_SIZES);
}

struct table scaling_fits(const struct scaling *scaling)
{
    return tabulate(scaling, WITH_FITS);
}

struct table scaling_in_one(const struct scaling *scaling)
{
    return tabulate(scaling, WITH_SIZES | WITH_FITS);
}
