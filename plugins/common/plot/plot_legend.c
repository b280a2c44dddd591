#include "common/plot/plot_legend.h"

#include "common/plot/legend.h"

#include <string.h>

#define SAMPLE_RADIUS 3.4
#define BAR_RADIUS 2.5
enum { MARK_SAMPLE = 11 };

static void add_mark_entry(struct legend *legend, const char *label, const struct style *style,
                           enum look look, struct mark mark)
{
    legend_add(legend, MARK_SAMPLE, label);
    look_start(legend->svg, style, look);
    mark_draw(legend->svg, legend->x, legend->y - (mark.remark == REMARK_UPPER_BOUND ? 4 : 0),
              mark);
    fputs("</g>\n", legend->svg);
}

static bool is_shown(const struct plot *plots, size_t count, size_t solver)
{
    for (const struct plot *plot = plots; plot < plots + count; plot++)
        for (int look = 0; look < LOOK_COUNT; look++)
            if (plot_series(plot, solver, look).count > 0)
                return true;
    return false;
}

/* Those without a grid come first, and each grid has rows of its own. */
double draw_solver_legend(FILE *svg, const struct plot *plots, size_t count, double width,
                          double top)
{
    struct legend legend = legend_start(svg, width, top);
    const char *group = "";
    for (int has_group = 0; has_group < 2; has_group++) {
        for (size_t solver = 0; solver < plots->solver_count; solver++) {
            const struct style *style = &plots->styles[solver];
            if ((style->group != NULL) != has_group || !is_shown(plots, count, solver))
                continue;
            if (style->group && strcmp(style->group, group) != 0) {
                legend_end_row(&legend);
                legend_add(&legend, 0, group = style->group);
            }
            add_mark_entry(&legend, style->label, style, LOOK_MARKS,
                           (struct mark){style->shape, SAMPLE_RADIUS});
        }
    }
    return legend.bottom;
}

struct usage {
    bool looks[LOOK_COUNT], remarks[REMARK_COUNT];
    bool has_open;
};

static void note_usage(struct usage *usage, const struct plot *plot)
{
    for (size_t i = 0; plot->series && i < plot->solver_count * LOOK_COUNT; i++) {
        for (size_t at = 0; at < plot->series[i].count; at++) {
            const struct point *point = &plot->series[i].points[at];
            usage->looks[i % LOOK_COUNT] = usage->remarks[point->remark] = true;
            usage->has_open |= !point->is_proved;
        }
    }
}

double draw_key(FILE *svg, const struct plot *plots, size_t count, double width, double top)
{
    struct usage usage = {0};
    for (size_t i = 0; i < count; i++)
        note_usage(&usage, &plots[i]);
    struct legend legend = legend_start(svg, width, top);
    int line_count = 0;
    for (int look = 0; look < LOOK_COUNT; look++)
        line_count += usage.looks[look] && look_has_line(look);
    for (int look = 0; look < LOOK_COUNT && line_count > 1; look++) {
        if (!usage.looks[look] || !look_has_line(look))
            continue;
        legend_add(&legend, LEGEND_SAMPLE, plots->meanings[look]);
        look_start(svg, NULL, look);
        look_start_line(svg, look);
        fprintf(svg, "M%.1f %.1fh%d\"/></g>\n", legend.x - LEGEND_SAMPLE / 2.0, legend.y,
                LEGEND_SAMPLE - 1);
    }
    if (usage.has_open)
        add_mark_entry(&legend, "goal not proved", NULL, LOOK_MARKS,
                       (struct mark){NEUTRAL_SHAPE, BAR_RADIUS, true});
    for (int remark = REMARK_NONE + 1; remark < REMARK_COUNT; remark++)
        if (usage.remarks[remark])
            add_mark_entry(&legend, remark_text(remark), NULL, LOOK_MARKS,
                           (struct mark){NEUTRAL_SHAPE, BAR_RADIUS, usage.has_open, remark});
    return legend.bottom;
}
