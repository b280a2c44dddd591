#include "common/plot/figure.h"

#include "common/plot/panel.h"
#include "common/plot/plot_legend.h"
#include "common/plot/svg.h"

#include <math.h>

enum { BETWEEN_ROWS = 10, BELOW_ALL = 2 };

/* Returns how far down they reach, with their legends. */
static double draw_panels(FILE *svg, struct plot *plots, size_t count, size_t columns, double width)
{
    const bool share_legend = plots[count - 1].styles == plots->styles;
    double bottom = 0, top = 0;
    for (size_t i = 0; i < count; i++) {
        top = i > 0 && i % columns == 0 ? bottom + BETWEEN_ROWS : top;
        if (i > 0)
            fprintf(svg, "<g transform=\"translate(%zu %.1f)\">\n", i % columns * COLUMN_WIDTH,
                    top);
        double height = panel_draw(svg, &plots[i]);
        if (!share_legend)
            height = draw_solver_legend(svg, &plots[i], 1, COLUMN_WIDTH, height);
        bottom = fmax(bottom, top + height);
        fputs(i > 0 ? "</g>\n" : "", svg);
    }
    return share_legend ? draw_solver_legend(svg, plots, count, width, bottom) : bottom;
}

struct figure figure_of_plots(struct plot *plots, size_t count, struct figure_layout layout)
{
    if (count == 0 || (count == 1 && plots->point_count == 0))
        return (struct figure){0};
    struct text_builder body;
    FILE *svg = text_builder_open(&body);
    double width = COLUMN_WIDTH * fmin((double)count, (double)layout.columns);
    const double bottom =
        draw_key(svg, plots, count, width, draw_panels(svg, plots, count, layout.columns, width));
    struct figure figure = {svg_finish(&body, width, bottom + BELOW_ALL, true, layout.label),
                            plot_data(plots, count)};
    for (size_t i = 0; i < count; i++)
        plot_free(&plots[i]);
    return figure;
}

void figure_free(struct figure *figure)
{
    free(figure->svg);
    table_free(&figure->data);
}
