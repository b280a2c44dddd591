#include "common/plot/plot.h"

#include "common/plot/svg.h"

#include <math.h>

/* The attributes of each look that has a line. */
static const char *const lines[LOOK_COUNT] = {
    [LOOK_FIT] = "stroke-width=\"1.8\" stroke-linecap=\"round\" stroke-dasharray=\".1 4\"",
    [LOOK_JOINED_MARKS] = "stroke-width=\".8\"",
    [LOOK_DASHED_MARKS] = "stroke-width=\".8\" stroke-dasharray=\"3 2\"",
    [LOOK_STEPS] = "stroke-width=\"1.4\"",
    [LOOK_DASHED_STEPS] = "stroke-width=\"1.4\" stroke-dasharray=\"5 3\""};

void look_start(FILE *svg, const struct style *style, enum look look)
{
    svg_shaded_group(svg, style ? style->colour : COLOUR_INK, style ? style->shade : 0,
                     look == LOOK_FAINT_MARKS
                         ? "fill=\"currentColor\" opacity=\".3\" stroke-width=\".6\""
                         : "fill=\"currentColor\" stroke-linejoin=\"round\"");
}

bool look_has_line(enum look look)
{
    return lines[look] != NULL;
}

void look_start_line(FILE *svg, enum look look)
{
    fprintf(svg, "<path fill=\"none\" %s d=\"", lines[look]);
}

void plot_add(struct plot *plot, size_t solver, enum look look, struct point point)
{
    if (isnan(point.x) || isnan(point.y))
        return;
    if (!plot->series)
        plot->series = allocate(plot->solver_count * LOOK_COUNT, sizeof *plot->series);
    struct series *series = &plot->series[solver * LOOK_COUNT + look];
    point.has_interval &= !isnan(point.low) && !isnan(point.high);
    *APPEND(series->points, series->count) = point;
    plot->point_count++;
    axis_include(&plot->x, point.x);
    axis_include(&plot->y, point.y);
    if (point.has_interval) {
        axis_include(&plot->y, point.low);
        axis_include(&plot->y, point.high);
    }
}

struct series plot_series(const struct plot *plot, size_t solver, enum look look)
{
    return plot->series ? plot->series[solver * LOOK_COUNT + look] : (struct series){0};
}

static void add_rows(struct table *table, const struct plot *plot, size_t solver, enum look look)
{
    struct series series = plot_series(plot, solver, look);
    for (size_t i = 0; i < series.count; i++) {
        struct point point = series.points[i];
        if (plot->family)
            table_add_text(table, plot->family);
        table_add_text(table, plot->solvers[solver]);
        table_add_text(table, plot->meanings[look]);
        if (plot->name_column)
            table_add_text(table, point.name ? point.name : "");
        /* Numbered things are only drawn aside, so that they do not hide each other. */
        table_add_decimal(table, plot->x.scale == SCALE_NUMBERED ? round(point.x) : point.x);
        table_add_decimal(table, point.y);
        table_add_decimal(table, point.has_interval ? point.low : NAN);
        table_add_decimal(table, point.has_interval ? point.high : NAN);
        table_add_text(table, point.is_proved ? "optimum" : "best known");
        table_add_text(table, remark_text(point.remark));
    }
}

struct table plot_data(const struct plot *plots, size_t count)
{
    struct table table = {0};
    table_add_columns(&table, plots->family ? "family|solver|series" : "solver|series");
    if (plots->name_column)
        table_add_columns(&table, plots->name_column);
    table_add_columns(&table, plots->x.column);
    table_add_columns(&table, plots->y.column);
    table_add_columns(&table, "low|high|goal|remark");
    for (const struct plot *plot = plots; plot < plots + count; plot++)
        for (size_t solver = 0; solver < plot->solver_count; solver++)
            for (int look = 0; look < LOOK_COUNT; look++)
                add_rows(&table, plot, solver, look);
    return table;
}

void plot_free(struct plot *plot)
{
    for (size_t i = 0; plot->series && i < plot->solver_count * LOOK_COUNT; i++)
        free(plot->series[i].points);
    free(plot->series);
}
