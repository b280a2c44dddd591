#include "common/plot/figure.h"

#include "common/plot/legend.h"
#include "common/plot/panel.h"
#include "common/plot/svg.h"

#include <math.h>

enum { BETWEEN_ROWS = 10, ABOVE_KEY = 4, BELOW_ALL = 2 };

/* Returns how far down they reach. */
static double draw_panels(FILE *svg, struct plot *plots, size_t count, size_t columns)
{
    double bottom = panel_draw(svg, plots), top = 0;
    for (size_t i = 1; i < count; i++) {
        top = i % columns == 0 ? bottom + BETWEEN_ROWS : top;
        fprintf(svg, "<g transform=\"translate(%zu %.1f)\">\n", i % columns * COLUMN_WIDTH, top);
        bottom = fmax(bottom, top + panel_draw(svg, &plots[i]));
        fputs("</g>\n", svg);
    }
    return bottom;
}

struct figure figure_of_plots(struct plot *plots, size_t count, struct figure_layout layout)
{
    if (count == 0 || (count == 1 && plots->point_count == 0))
        return (struct figure){0};
    struct text_builder body;
    FILE *svg = text_builder_open(&body);
    double width = COLUMN_WIDTH * fmin((double)count, (double)layout.columns);
    double bottom = draw_panels(svg, plots, count, layout.columns);
    bottom = panel_draw_key(svg, plots, count, width, bottom + ABOVE_KEY);
    if (layout.footnote)
        bottom = TEXT_LINE / 2.0 + svg_paragraph(svg, LEGEND_MARGIN, bottom + TEXT_LINE / 2.0 + 2,
                                                 width - 2 * LEGEND_MARGIN, layout.footnote);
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
