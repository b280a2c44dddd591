/* What plots and drawings share. Colours are attributes, so that an SVG file stands alone; the
 * page's style overrides them by class in the dark. */
#ifndef HTML_SVG_H
#define HTML_SVG_H

#include "lib/memory.h"

#include <stdbool.h>

enum { SERIES_COLOURS = 7, FONT_SIZE = 12, LEGEND_LINE = 18, LEGEND_SAMPLE = 24 };

enum colour { COLOUR_INK = SERIES_COLOURS, COLOUR_FAINT, COLOUR_GRID, COLOUR_PAPER, COLOUR_COUNT };
enum { COLOUR_BLUE = 0, COLOUR_RED = 1 };

/* Closes the body, and returns it as a whole SVG for the caller to free. */
char *svg_finish(struct text_builder *body, double width, double height, const char *label);
/* Opens a group in which `currentColor` is this colour. */
void svg_group(FILE *svg, int colour, const char *attributes);
/* The style rules that give each colour its dark counterpart. */
void svg_dark_rules(FILE *stream);
/* `anchor` is start, middle or end. */
void svg_text(FILE *svg, double x, double y, const char *anchor, const char *text);
/* Each solver has a shape as well as a colour, for print in grey. `note` may be NULL. */
void svg_marker(FILE *svg, double x, double y, size_t shape, double radius, bool is_hollow,
                const char *note);

/* Entries in rows below a picture. Each is a sample, which the caller draws, and a label. */
struct legend {
    FILE *svg;
    double width;
    double x, y;   /* the middle of the last sample */
    double filled; /* how much of the row is taken */
};

struct legend legend_start(FILE *svg, double width, double top);
void legend_add(struct legend *legend, const char *label);
double legend_bottom(const struct legend *legend);

#endif
