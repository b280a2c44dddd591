#include "common/plot/panel.h"

#include "common/plot/legend.h"
#include "common/plot/svg.h"
#include "lib/text/quantity_text.h"

#include <math.h>

/* INSET keeps marks off the frame's lines. */
enum { FRAME_HEIGHT = 220, INSET = 12, BELOW_FRAME = 42, Y_LABEL_WIDTH = 21, TICK_GAP = 5 };
enum { MOST_TOOLTIPS = 2500, CROWD = 150, BETWEEN_SOLVERS = 4, WIDEST_SPREAD = 24 };
#define MARK_RADIUS 3.2

struct panel {
    FILE *svg;
    const struct plot *plot;
    double left, right, top, bottom; /* of the frame */
    double spread, shift; /* of the solvers that stand side by side, and of the one being drawn */
};

static double across(const struct panel *panel, double x)
{
    double inset = fmax(INSET, panel->spread / 2 + 2 * MARK_RADIUS);
    return panel->left + inset + panel->shift +
           (panel->right - panel->left - 2 * inset) * axis_position(&panel->plot->x, x);
}

static double down(const struct panel *panel, double y)
{
    return panel->bottom - INSET - (FRAME_HEIGHT - 2 * INSET) * axis_position(&panel->plot->y, y);
}

static double widest_tick(const struct axis *axis)
{
    double width = 0;
    for (size_t i = 0; i < axis->tick_count; i++)
        width = fmax(width, svg_text_width(axis->ticks[i].text));
    return width;
}

/* A label that would touch that of a later tick is left out. */
static void label_ticks(const struct panel *panel, const struct axis *axis)
{
    bool is_level = axis == &panel->plot->x;
    struct {
        double middle, reach;
    } taken[MOST_TICKS];
    size_t count = 0;
    for (size_t i = axis->tick_count; i-- > 0;) {
        const struct tick *tick = &axis->ticks[i];
        double middle = (is_level ? across : down)(panel, tick->value);
        double reach = (is_level ? svg_text_width(tick->text) + 2 * TICK_GAP : TEXT_LINE) / 2;
        bool has_room = true;
        for (size_t other = 0; other < count; other++)
            has_room &= fabs(middle - taken[other].middle) >= reach + taken[other].reach;
        if (!has_room)
            continue;
        taken[count].middle = middle;
        taken[count++].reach = reach;
        if (is_level)
            svg_text(panel->svg, middle, panel->bottom + 12, "middle", tick->text);
        else
            svg_text(panel->svg, panel->left - TICK_GAP, middle, "end", tick->text);
    }
}

static void draw_axes(const struct panel *panel)
{
    FILE *svg = panel->svg;
    const struct axis *x = &panel->plot->x, *y = &panel->plot->y;
    svg_group(svg, COLOUR_GRID, "fill=\"none\"");
    fputs("<path d=\"", svg);
    for (size_t i = 0; i < x->tick_count; i++)
        fprintf(svg, "M%.1f %.1fv%d", across(panel, x->ticks[i].value), panel->top, FRAME_HEIGHT);
    for (size_t i = 0; i < y->tick_count; i++)
        fprintf(svg, "M%.1f %.1fH%.1f", panel->left, down(panel, y->ticks[i].value), panel->right);
    fprintf(svg,
            "\"/></g>\n<path d=\"M%.1f %.1fv%dH%.1f\" fill=\"none\" stroke=\"currentColor\"/>\n",
            panel->left, panel->top, FRAME_HEIGHT, panel->right);
    label_ticks(panel, x);
    label_ticks(panel, y);
    svg_text(svg, (panel->left + panel->right) / 2, panel->bottom + 30, "middle", x->label);
    fputs("<g transform=\"rotate(-90)\">", svg);
    svg_text(svg, -(panel->top + panel->bottom) / 2, 9, "middle", y->label);
    fputs("</g>\n", svg);
}

static void start_look(FILE *svg, size_t shape, enum look look)
{
    svg_group(svg, colour_of_shape(shape),
              look == LOOK_FAINT_MARKS ? "fill=\"currentColor\" opacity=\".3\" stroke-width=\".6\""
                                       : "fill=\"currentColor\" stroke-linejoin=\"round\"");
}

/* The attributes of each look that has a line. */
static const char *const lines[LOOK_COUNT] = {
    [LOOK_FIT] = "stroke-width=\"1.8\" stroke-linecap=\"round\" stroke-dasharray=\".1 4\"",
    [LOOK_JOINED_MARKS] = "stroke-width=\".8\"",
    [LOOK_DASHED_MARKS] = "stroke-width=\".8\" stroke-dasharray=\"3 2\"",
    [LOOK_STEPS] = "stroke-width=\"1.4\"",
    [LOOK_DASHED_STEPS] = "stroke-width=\"1.4\" stroke-dasharray=\"5 3\""};

static void start_line(FILE *svg, enum look look)
{
    fprintf(svg, "<path fill=\"none\" %s d=\"", lines[look]);
}

/* Steps within half a unit are joined. The solver's mark lies halfway and at the end. */
static void draw_steps(const struct panel *panel, struct series series, size_t shape,
                       enum look look)
{
    const struct point *points = series.points;
    double x = across(panel, points[0].x), y = down(panel, points[0].y);
    start_line(panel->svg, look);
    fprintf(panel->svg, "M%.1f %.1f", x, y);
    for (size_t i = 1; i < series.count; i++) {
        double next_x = across(panel, points[i].x), next_y = down(panel, points[i].y);
        if (i + 1 < series.count && fabs(next_x - x) < 0.5 && fabs(next_y - y) < 0.5)
            continue;
        x = next_x;
        y = next_y;
        fprintf(panel->svg, "H%.1fV%.1f", x, y);
    }
    fputs("\"/>\n", panel->svg);
    struct mark mark = {shape, MARK_RADIUS, !points->is_proved};
    const struct point *halfway = &points[series.count / 2];
    mark_draw(panel->svg, across(panel, halfway->x), down(panel, halfway->y), mark);
    mark_draw(panel->svg, x, y, mark);
}

/* It breaks off at an infinite value. */
static void draw_line(const struct panel *panel, struct series series, enum look look)
{
    start_line(panel->svg, look);
    for (size_t i = 0; i < series.count; i++)
        if (isfinite(series.points[i].y))
            fprintf(panel->svg, "%c%.1f %.1f",
                    i > 0 && isfinite(series.points[i - 1].y) ? 'L' : 'M',
                    across(panel, series.points[i].x), down(panel, series.points[i].y));
    fputs("\"/>\n", panel->svg);
}

static char *tooltip_of(const struct plot *plot, const struct point *point, enum look look)
{
    if (!point->name || look == LOOK_FAINT_MARKS || plot->point_count > MOST_TOOLTIPS)
        return NULL;
    if (isinf(point->y))
        return format_text("%s: ∞", point->name);
    return plot->y.scale == SCALE_SECONDS
               ? format_text("%s: %s", point->name, duration_text(point->y).text)
               : format_text("%s: %.3g", point->name, point->y);
}

static void draw_marks(const struct panel *panel, struct series series, size_t solver,
                       enum look look)
{
    const struct plot *plot = panel->plot;
    double radius = look == LOOK_FAINT_MARKS || look == LOOK_DASHED_MARKS || series.count > CROWD
                        ? 1.5
                        : MARK_RADIUS;
    for (const struct point *point = series.points; point < series.points + series.count; point++) {
        double x = across(panel, point->x);
        if (point->has_interval)
            fprintf(panel->svg, "<path stroke-width=\".8\" d=\"M%.1f %.1fh4m-2 0V%.1fm-2 0h4\"/>",
                    x - 2, down(panel, point->low), down(panel, point->high));
        char *tooltip = tooltip_of(plot, point, look);
        mark_draw(
            panel->svg, x, down(panel, point->y),
            (struct mark){plot->shapes[solver], radius, !point->is_proved, point->remark, tooltip});
        free(tooltip);
    }
}

static void draw_series(const struct panel *panel, size_t solver, enum look look)
{
    struct series series = plot_series(panel->plot, solver, look);
    if (series.count == 0)
        return;
    start_look(panel->svg, panel->plot->shapes[solver], look);
    if (look == LOOK_FIT || look == LOOK_JOINED_MARKS || look == LOOK_DASHED_MARKS)
        draw_line(panel, series, look);
    if (look == LOOK_STEPS || look == LOOK_DASHED_STEPS)
        draw_steps(panel, series, panel->plot->shapes[solver], look);
    else if (look != LOOK_FIT)
        draw_marks(panel, series, solver, look);
    fputs("</g>\n", panel->svg);
}

static void add_mark_entry(struct legend *legend, const char *label, enum look look,
                           struct mark mark)
{
    legend_add(legend, label);
    start_look(legend->svg, mark.shape, look);
    mark_draw(legend->svg, legend->x + 2, legend->y - (mark.remark == REMARK_UPPER_BOUND ? 4 : 0),
              mark);
    fputs("</g>\n", legend->svg);
}

static double draw_solvers(const struct panel *panel)
{
    const struct plot *plot = panel->plot;
    struct legend legend = legend_start(panel->svg, COLUMN_WIDTH, panel->bottom + BELOW_FRAME);
    for (size_t solver = 0; solver < plot->solver_count; solver++) {
        size_t count = 0;
        for (int look = 0; look < LOOK_COUNT; look++)
            count += plot_series(plot, solver, look).count;
        if (count > 0)
            add_mark_entry(&legend,
                           (plot->legend_labels ? plot->legend_labels : plot->solvers)[solver],
                           LOOK_MARKS, (struct mark){plot->shapes[solver], 3.6});
        if (plot->legend_labels)
            legend_end_row(&legend);
    }
    return legend.bottom;
}

double panel_draw(FILE *svg, struct plot *plot)
{
    axis_finish(&plot->x);
    axis_finish(&plot->y);
    struct panel panel = {svg, plot, Y_LABEL_WIDTH + widest_tick(&plot->y) + TICK_GAP,
                          COLUMN_WIDTH - fmax(6, widest_tick(&plot->x) / 2 + 1 - INSET), 6};
    if (plot->family) {
        const double widening = 1.2; /* by the bold face */
        fputs("<g font-weight=\"bold\">", svg);
        panel.top = 12 + svg_paragraph(svg, panel.left, 10, (panel.right - panel.left) / widening,
                                       plot->family);
        fputs("</g>\n", svg);
    }
    panel.bottom = panel.top + FRAME_HEIGHT;
    double gaps = plot->spreads_solvers ? (double)plot->solver_count - 1 : 0;
    panel.spread = fmin(BETWEEN_SOLVERS * gaps, WIDEST_SPREAD);
    draw_axes(&panel);
    fputs("<g class=\"data\">\n", svg);
    for (int look = 0; look < LOOK_COUNT; look++) {
        for (size_t solver = 0; solver < plot->solver_count; solver++) {
            panel.shift = gaps > 0 ? panel.spread * ((double)solver / gaps - 0.5) : 0;
            draw_series(&panel, solver, look);
        }
    }
    fputs("</g>\n", svg);
    return draw_solvers(&panel);
}

struct usage {
    bool looks[LOOK_COUNT], remarks[REMARK_COUNT];
    bool has_proved, has_open;
};

static void note_usage(struct usage *usage, const struct plot *plot)
{
    for (size_t i = 0; plot->series && i < plot->solver_count * LOOK_COUNT; i++) {
        for (size_t at = 0; at < plot->series[i].count; at++) {
            const struct point *point = &plot->series[i].points[at];
            usage->looks[i % LOOK_COUNT] = usage->remarks[point->remark] = true;
            usage->has_proved |= point->is_proved;
            usage->has_open |= !point->is_proved;
        }
    }
}

double panel_draw_key(FILE *svg, const struct plot *plots, size_t count, double width, double top)
{
    struct usage usage = {0};
    for (size_t i = 0; i < count; i++)
        note_usage(&usage, &plots[i]);
    struct legend legend = legend_start(svg, width, top);
    /* What holds for all needs no entry. */
    int line_count = 0;
    for (int look = 0; look < LOOK_COUNT; look++)
        line_count += usage.looks[look] && lines[look];
    for (int look = 0; look < LOOK_COUNT; look++) {
        if (!usage.looks[look] || !lines[look] || line_count < 2)
            continue;
        legend_add(&legend, plots->meanings[look]);
        start_look(svg, NEUTRAL_SHAPE, look);
        start_line(svg, look);
        fprintf(svg, "M%.1f %.1fh%d\"/></g>\n", legend.x - LEGEND_SAMPLE / 2.0, legend.y,
                LEGEND_SAMPLE - 1);
    }
    if (usage.looks[LOOK_FAINT_MARKS])
        add_mark_entry(&legend, plots->meanings[LOOK_FAINT_MARKS], LOOK_FAINT_MARKS,
                       (struct mark){NEUTRAL_SHAPE, 2});
    if (usage.has_proved && usage.has_open)
        add_mark_entry(&legend, "filled: goal is proved", LOOK_MARKS,
                       (struct mark){NEUTRAL_SHAPE, MARK_RADIUS});
    if (usage.has_open)
        add_mark_entry(&legend, "hollow: goal is only best known", LOOK_MARKS,
                       (struct mark){NEUTRAL_SHAPE, MARK_RADIUS, true});
    for (int remark = REMARK_NONE + 1; remark < REMARK_COUNT; remark++)
        if (usage.remarks[remark])
            add_mark_entry(&legend, remark_text(remark), LOOK_MARKS,
                           (struct mark){NEUTRAL_SHAPE, MARK_RADIUS, !usage.has_proved, remark});
    return legend.bottom;
}
