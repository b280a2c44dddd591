#include "common/plot/panel.h"

#include "common/plot/svg.h"
#include "lib/text/quantity_text.h"

#include <math.h>
#include <string.h>

/* INSET keeps marks off the frame's lines. */
enum { FRAME_HEIGHT = 220, INSET = 12, BELOW_FRAME = 40, Y_LABEL_WIDTH = 21, TICK_GAP = 5 };
enum {
    MOST_TOOLTIPS = 2500,
    CROWD = 150,
    BETWEEN_SOLVERS = 4,
    NARROW_SPREAD = 24,
    BETWEEN_COLUMNS = 9
};
/* Of the marks of a series that share such a square, only the first is drawn. */
enum { CELL = 3, CELLS_ACROSS = COLUMN_WIDTH / CELL + 1, CELLS_DOWN = FRAME_HEIGHT / CELL + 1 };
#define SHARE_OF_GAP 0.8
#define MARK_RADIUS 3.2
#define MEDIUM_RADIUS 2.1
#define SMALLEST_RADIUS 1.5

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

static double shift_of(const struct panel *panel, size_t solver)
{
    return panel->spread > 0
               ? panel->spread * ((double)solver / ((double)panel->plot->solver_count - 1) - 0.5)
               : 0;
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

/* Steps within half a unit are joined. The solver's mark lies halfway and at the end. */
static void draw_steps(const struct panel *panel, struct series series, size_t shape,
                       enum look look)
{
    const struct point *points = series.points;
    double x = across(panel, points[0].x), y = down(panel, points[0].y);
    look_start_line(panel->svg, look);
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
    look_start_line(panel->svg, look);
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

static double radius_of(const struct panel *panel, struct series series, enum look look)
{
    if (look == LOOK_FAINT_MARKS || look == LOOK_DASHED_MARKS || series.count > CROWD)
        return SMALLEST_RADIUS;
    const struct plot *plot = panel->plot;
    const double columns = plot->joins_settings ? (double)(series.count * plot->solver_count)
                                                : (double)plot->point_count / 2;
    return look == LOOK_MARKS
               ? fmin(fmax((panel->right - panel->left) / columns / 2, MEDIUM_RADIUS), MARK_RADIUS)
               : MARK_RADIUS;
}

static void draw_marks(const struct panel *panel, struct series series, size_t solver,
                       enum look look)
{
    const struct plot *plot = panel->plot;
    const double radius = radius_of(panel, series, look);
    /* By cell, a bit for each kind of mark. */
    uint8_t *drawn = plot->point_count > MOST_TOOLTIPS ? allocate(CELLS_ACROSS, CELLS_DOWN) : NULL;
    for (const struct point *point = series.points; point < series.points + series.count; point++) {
        double x = across(panel, point->x);
        if (drawn && !point->has_interval) {
            uint8_t *cell = &drawn[(size_t)(x / CELL) * CELLS_DOWN +
                                   (size_t)((down(panel, point->y) - panel->top) / CELL)];
            const uint8_t kind = (uint8_t)(1 << (2 * point->remark + point->is_proved));
            if (*cell & kind)
                continue;
            *cell |= kind;
        }
        if (point->has_interval)
            fprintf(panel->svg, "<path stroke-width=\".8\" d=\"M%.1f %.1fh4m-2 0V%.1fm-2 0h4\"/>",
                    x - 2, down(panel, point->low), down(panel, point->high));
        char *tooltip = tooltip_of(plot, point, look);
        mark_draw(panel->svg, x, down(panel, point->y),
                  (struct mark){plot->styles[solver].shape, radius, !point->is_proved,
                                point->remark, tooltip});
        free(tooltip);
    }
    free(drawn);
}

static void draw_series(const struct panel *panel, size_t solver, enum look look)
{
    struct series series = plot_series(panel->plot, solver, look);
    if (series.count == 0)
        return;
    look_start(panel->svg, &panel->plot->styles[solver], look);
    if (look == LOOK_FIT || look == LOOK_JOINED_MARKS || look == LOOK_DASHED_MARKS)
        draw_line(panel, series, look);
    if (look == LOOK_STEPS || look == LOOK_DASHED_STEPS)
        draw_steps(panel, series, panel->plot->styles[solver].shape, look);
    else if (look != LOOK_FIT)
        draw_marks(panel, series, solver, look);
    fputs("</g>\n", panel->svg);
}

/* A thin line through the settings of each solver, at each name. */
static void join_settings(struct panel *panel)
{
    const struct plot *plot = panel->plot;
    for (size_t solver = 1; solver < plot->solver_count; solver++) {
        const struct style *style = &plot->styles[solver], *before = style - 1;
        const struct series to = plot_series(plot, solver, LOOK_MARKS),
                            from = plot_series(plot, solver - 1, LOOK_MARKS);
        if (!style->group || !before->group || strcmp(style->group, before->group) != 0 ||
            from.count != to.count)
            continue;
        look_start(panel->svg, style, LOOK_JOINED_MARKS);
        look_start_line(panel->svg, LOOK_JOINED_MARKS);
        for (size_t i = 0; i < to.count; i++)
            if (from.points[i].name == to.points[i].name &&
                isfinite(from.points[i].y + to.points[i].y))
                fprintf(panel->svg, "M%.1f %.1fL%.1f %.1f",
                        across(panel, from.points[i].x) + shift_of(panel, solver - 1),
                        down(panel, from.points[i].y),
                        across(panel, to.points[i].x) + shift_of(panel, solver),
                        down(panel, to.points[i].y));
        fputs("\"/></g>\n", panel->svg);
    }
}

/* As far as the nearest ticks allow. Curves stay close together, so that they can be compared. */
static double spread_of(const struct panel *panel)
{
    const struct plot *plot = panel->plot;
    const double gaps = plot->spreads_solvers ? (double)plot->solver_count - 1 : 0,
                 narrow = fmin(BETWEEN_SOLVERS * gaps, NARROW_SPREAD);
    double nearest = INFINITY; /* as a share of the axis */
    for (size_t i = 1; i < plot->x.tick_count; i++)
        nearest = fmin(nearest, fabs(axis_position(&plot->x, plot->x.ticks[i].value) -
                                     axis_position(&plot->x, plot->x.ticks[i - 1].value)));
    const double room = panel->right - panel->left - 2 * INSET, share = SHARE_OF_GAP * nearest,
                 step = plot->x.tick_count == 1 ? room / (gaps + 2) : BETWEEN_COLUMNS;
    return plot->joins_settings ? fmax(narrow, fmin(step * gaps, room / (1 + 1 / share))) : narrow;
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
    panel.spread = spread_of(&panel);
    draw_axes(&panel);
    fputs("<g class=\"data\">\n", svg);
    if (plot->joins_settings)
        join_settings(&panel);
    for (int look = 0; look < LOOK_COUNT; look++) {
        for (size_t solver = 0; solver < plot->solver_count; solver++) {
            panel.shift = shift_of(&panel, solver);
            draw_series(&panel, solver, look);
        }
    }
    fputs("</g>\n", svg);
    return panel.bottom + BELOW_FRAME;
}
