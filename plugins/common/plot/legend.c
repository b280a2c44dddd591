#include "common/plot/legend.h"

#include "common/plot/svg.h"

enum { ROW = TEXT_LINE, AFTER_SAMPLE = 3, BETWEEN_ENTRIES = 7 };

struct legend legend_start(FILE *svg, double width, double top)
{
    return (struct legend){svg, width, .filled = width, .bottom = top};
}

void legend_add(struct legend *legend, double sample_width, const char *label)
{
    const double before_label = sample_width > 0 ? sample_width + AFTER_SAMPLE : 0;
    double width = before_label + svg_text_width(label);
    if (legend->filled + width > legend->width - LEGEND_MARGIN) {
        legend->filled = LEGEND_MARGIN;
        legend->y = legend->bottom + ROW / 2.0;
    }
    double start = legend->filled + before_label;
    legend->x = legend->filled + sample_width / 2;
    legend->bottom =
        ROW / 2.0 + svg_paragraph(legend->svg, start, legend->y, legend->width - 1 - start, label);
    legend->filled += width + BETWEEN_ENTRIES;
}

void legend_end_row(struct legend *legend)
{
    legend->filled = legend->width;
}
