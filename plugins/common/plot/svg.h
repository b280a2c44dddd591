/* What plots and drawings share. Colours are attributes, so that an SVG file stands alone; the
 * page's style overrides them by class in the dark. */
#ifndef COMMON_PLOT_SVG_H
#define COMMON_PLOT_SVG_H

#include "lib/base/memory.h"

#include <stdbool.h>

/* COLUMN_WIDTH units make a journal's column, in which the text has 7.7 points. */
enum { COLUMN_WIDTH = 380, COLUMN_MILLIMETRES = 86, FONT_SIZE = 12, TEXT_LINE = 16 };
enum { SERIES_COLOURS = 12 };

enum colour { COLOUR_INK = SERIES_COLOURS, COLOUR_FAINT, COLOUR_GRID, COLOUR_PAPER, COLOUR_COUNT };
enum { COLOUR_BLUE = 0, COLOUR_RED = 1 };

/* Closes the body, and returns it as a whole SVG for the caller to free. One for print has its
 * size in millimetres, and any other in pixels. */
char *svg_finish(struct text_builder *body, double width, double height, bool is_for_print,
                 const char *label);
/* Opens a group in which `currentColor` is this colour. */
void svg_group(FILE *svg, int colour, const char *attributes);
/* The shade goes from -1 for the paper to 1 for its opposite. */
void svg_shaded_group(FILE *svg, int colour, double shade, const char *attributes);
/* The style rules that give each colour its dark counterpart. */
void svg_dark_rules(FILE *stream);

/* No font is at hand to measure, so this errs on the wide side. */
double svg_text_width(const char *text);
/* `y` is the middle of the line, and `anchor` is start, middle or end. */
void svg_text(FILE *svg, double x, double y, const char *anchor, const char *text);
/* Breaks the text into lines that fit the width, and returns the `y` of the last. A very long text
 * loses its middle. */
double svg_paragraph(FILE *svg, double x, double y, double width, const char *text);

#endif
