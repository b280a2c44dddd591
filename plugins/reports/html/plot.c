#include "reports/html/plot.h"

#include "lib/memory.h"
#include "reports/html/svg.h"

#include <math.h>

/* The frame, and the room inside it that keeps marks off its lines. */
enum { WIDTH = 520, LEFT = 70, RIGHT = WIDTH - 18, TOP = 8, BOTTOM = 268, INSET = 9 };
enum { LEGEND_TOP = BOTTOM + 46, MOST_NOTES = 2500, CROWD = 150 };

void plot_add(struct plot *plot, size_t solver, enum look look, struct point point)
{
    if (isnan(point.x) || isnan(point.y)) {
        free(point.note);
        return;
    }
    if (!plot->series)
        plot->series = allocate(plot->solver_count * LOOK_COUNT, sizeof *plot->series);
    struct series *series = &plot->series[solver * LOOK_COUNT + look];
    *APPEND(series->points, series->count) = point;
    plot->point_count++;
    axis_include(&plot->x, point.x);
    axis_include(&plot->y, point.y);
    if (point.low < point.high) {
        axis_include(&plot->y, point.low);
        axis_include(&plot->y, point.high);
    }
}

static double across(const struct plot *plot, double x)
{
    return LEFT + INSET + (RIGHT - LEFT - 2 * INSET) * axis_position(&plot->x, x);
}

static double down(const struct plot *plot, double y)
{
    return BOTTOM - INSET - (BOTTOM - TOP - 2 * INSET) * axis_position(&plot->y, y);
}

static void draw_axes(FILE *svg, const struct plot *plot)
{
    const struct axis *x = &plot->x, *y = &plot->y;
    svg_group(svg, COLOUR_GRID, "fill=\"none\"");
    fputs("<path d=\"", svg);
    for (size_t i = 0; i < x->tick_count; i++)
        fprintf(svg, "M%.1f %dV%d", across(plot, x->ticks[i].value), TOP, BOTTOM);
    for (size_t i = 0; i < y->tick_count; i++)
        fprintf(svg, "M%d %.1fH%d", LEFT, down(plot, y->ticks[i].value), RIGHT);
    fprintf(svg, "\"/></g>\n<path d=\"M%d %dV%dH%d\" fill=\"none\" stroke=\"currentColor\"/>\n",
            LEFT, TOP, BOTTOM, RIGHT);
    for (size_t i = 0; i < x->tick_count; i++)
        svg_text(svg, across(plot, x->ticks[i].value), BOTTOM + 12, "middle", x->ticks[i].text);
    for (size_t i = 0; i < y->tick_count; i++)
        svg_text(svg, LEFT - 6, down(plot, y->ticks[i].value), "end", y->ticks[i].text);
    svg_text(svg, (LEFT + RIGHT) / 2.0, BOTTOM + 31, "middle", x->label);
    fputs("<g transform=\"rotate(-90)\">", svg);
    svg_text(svg, -(TOP + BOTTOM) / 2.0, 10, "middle", y->label);
    fputs("</g>\n", svg);
}

static bool is_steps(enum look look)
{
    return look == LOOK_STEPS || look == LOOK_DASHED_STEPS;
}

static void start_look(FILE *svg, int colour, enum look look)
{
    static const char *const attributes[LOOK_COUNT] = {
        [LOOK_FAINT_MARKS] = "fill=\"currentColor\" fill-opacity=\".2\" stroke-width=\"0\"",
        [LOOK_MARKS] = "fill=\"currentColor\" stroke-width=\"1.2\"",
        [LOOK_HOLLOW_MARKS] = "fill=\"currentColor\" stroke-width=\"1.2\"",
        [LOOK_STEPS] = "fill=\"currentColor\" stroke-width=\"1.6\"",
        [LOOK_DASHED_STEPS] = "fill=\"currentColor\" stroke-width=\"1.6\""};
    svg_group(svg, colour, attributes[look]);
}

static void start_line(FILE *svg, enum look look)
{
    fprintf(svg, "<path fill=\"none\"%s d=\"",
            look == LOOK_DASHED_STEPS ? " stroke-dasharray=\"5 3\"" : "");
}

/* A curve ends in its solver's mark. Steps within half a pixel are joined. */
static void draw_steps(FILE *svg, const struct plot *plot, struct series series, size_t solver,
                       enum look look)
{
    double x = across(plot, series.points[0].x), y = down(plot, series.points[0].y);
    start_line(svg, look);
    fprintf(svg, "M%.1f %.1f", x, y);
    for (size_t i = 1; i < series.count; i++) {
        double next_x = across(plot, series.points[i].x), next_y = down(plot, series.points[i].y);
        if (i + 1 < series.count && fabs(next_x - x) < 0.5 && fabs(next_y - y) < 0.5)
            continue;
        x = next_x;
        y = next_y;
        fprintf(svg, "H%.1fV%.1f", x, y);
    }
    fputs("\"/>\n", svg);
    svg_marker(svg, x, y, solver, 3, look == LOOK_DASHED_STEPS, NULL);
}

static void draw_marks(FILE *svg, const struct plot *plot, struct series series, size_t solver,
                       enum look look)
{
    double radius = look == LOOK_FAINT_MARKS ? 1.5 : series.count > CROWD ? 1 : 3;
    for (const struct point *point = series.points; point < series.points + series.count; point++) {
        double x = across(plot, point->x);
        if (point->low < point->high)
            fprintf(svg, "<path d=\"M%.1f %.1fV%.1f\"/>", x, down(plot, point->low),
                    down(plot, point->high));
        svg_marker(svg, x, down(plot, point->y), solver, radius, look == LOOK_HOLLOW_MARKS,
                   plot->point_count <= MOST_NOTES ? point->note : NULL);
    }
}

static void draw_data(FILE *svg, const struct plot *plot)
{
    fputs("<g class=\"data\">\n", svg);
    for (int look = 0; look < LOOK_COUNT; look++) {
        for (size_t solver = 0; solver < plot->solver_count; solver++) {
            struct series series = plot->series[solver * LOOK_COUNT + look];
            if (series.count == 0)
                continue;
            start_look(svg, (int)(solver % SERIES_COLOURS), look);
            (is_steps(look) ? draw_steps : draw_marks)(svg, plot, series, solver, look);
            fputs("</g>\n", svg);
        }
    }
    fputs("</g>\n", svg);
}

static void add_entry(struct legend *legend, const char *label, int colour, size_t shape,
                      enum look look)
{
    legend_add(legend, label);
    start_look(legend->svg, colour, look);
    if (is_steps(look)) {
        start_line(legend->svg, look);
        fprintf(legend->svg, "M%.1f %.1fh%d\"/>", legend->x - LEGEND_SAMPLE / 2.0, legend->y,
                LEGEND_SAMPLE - 2);
    } else {
        svg_marker(legend->svg, legend->x + 4, legend->y, shape, look == LOOK_FAINT_MARKS ? 2 : 3.5,
                   look == LOOK_HOLLOW_MARKS, NULL);
    }
    fputs("</g>\n", legend->svg);
}

/* Returns the height of the whole plot. */
static double draw_legend(FILE *svg, const struct plot *plot)
{
    struct legend legend = legend_start(svg, WIDTH, LEGEND_TOP);
    size_t by_look[LOOK_COUNT] = {0};
    for (size_t solver = 0; solver < plot->solver_count; solver++) {
        size_t count = 0;
        for (int look = 0; look < LOOK_COUNT; look++) {
            count += plot->series[solver * LOOK_COUNT + look].count;
            by_look[look] += plot->series[solver * LOOK_COUNT + look].count;
        }
        if (count > 0)
            add_entry(&legend, plot->solvers[solver], (int)(solver % SERIES_COLOURS), solver,
                      LOOK_MARKS);
    }
    legend = legend_start(svg, WIDTH, legend.y + LEGEND_LINE / 2.0);
    for (int look = 0; look < LOOK_COUNT; look++)
        if (by_look[look] > 0 && plot->meanings[look])
            add_entry(&legend, plot->meanings[look], COLOUR_INK, 0, look);
    return legend_bottom(&legend);
}

char *plot_finish(struct plot *plot, const char *label)
{
    if (!plot->series)
        return NULL;
    axis_finish(&plot->x);
    axis_finish(&plot->y);
    struct text_builder body;
    FILE *svg = text_builder_open(&body);
    draw_axes(svg, plot);
    draw_data(svg, plot);
    double height = draw_legend(svg, plot);
    for (size_t i = 0; i < plot->solver_count * LOOK_COUNT; i++) {
        for (size_t point = 0; point < plot->series[i].count; point++)
            free(plot->series[i].points[point].note);
        free(plot->series[i].points);
    }
    free(plot->series);
    return svg_finish(&body, WIDTH, height, label);
}
