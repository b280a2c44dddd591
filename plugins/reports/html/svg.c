#include "reports/html/svg.h"

#include "lib/escape.h"
#include "lib/text.h"

#include <math.h>
#include <string.h>

/* A generous mean width of a character, since no font is at hand to measure. */
#define CHARACTER_WIDTH (0.56 * FONT_SIZE)

enum { LEGEND_MARGIN = 12, LONGEST_LABEL = 60 };

/* The series follow Okabe and Ito's palette, which the colour-blind can tell apart. */
static const struct {
    const char *light, *dark;
} colours[COLOUR_COUNT] = {{"#0072b2", "#56b4e9"},
                           {"#d55e00", "#ff8a3d"},
                           {"#009e73", "#2fd0a2"},
                           {"#cc79a7", "#eb9cc8"},
                           {"#e69f00", "#f0e442"},
                           {"#56b4e9", "#9a9cff"},
                           {"#000000", "#ffffff"},
                           [COLOUR_INK] = {"#1f2328", "#e6e8eb"},
                           [COLOUR_FAINT] = {"#a8adb4", "#5d646e"},
                           [COLOUR_GRID] = {"#e4e6e9", "#2c3138"},
                           [COLOUR_PAPER] = {"#ffffff", "#14171b"}};

char *svg_finish(struct text_builder *body, double width, double height, const char *label)
{
    struct text_builder whole;
    FILE *svg = text_builder_open(&whole);
    fprintf(svg,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
            "viewBox=\"0 0 %.0f %.0f\" font-family=\"Helvetica, Arial, sans-serif\" "
            "font-size=\"%d\" class=\"colour%d\" color=\"%s\" role=\"img\" aria-label=\"",
            width, height, width, height, FONT_SIZE, COLOUR_INK, colours[COLOUR_INK].light);
    print_xml_text(svg, label);
    fprintf(svg, "\">\n%s</svg>\n", text_builder_close(body));
    free(body->text);
    return text_builder_close(&whole);
}

void svg_group(FILE *svg, int colour, const char *attributes)
{
    fprintf(svg, "<g class=\"colour%d\" color=\"%s\" stroke=\"currentColor\" %s>\n", colour,
            colours[colour].light, attributes);
}

void svg_dark_rules(FILE *stream)
{
    for (int colour = 0; colour < COLOUR_COUNT; colour++)
        fprintf(stream, ".colour%d { color: %s }\n", colour, colours[colour].dark);
}

void svg_text(FILE *svg, double x, double y, const char *anchor, const char *text)
{
    fprintf(svg, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\" fill=\"currentColor\">", x,
            y + 0.35 * FONT_SIZE, anchor);
    print_xml_text(svg, text);
    fputs("</text>\n", svg);
}

static void print_polygon(FILE *svg, double x, double y, double radius, int corners, double turn)
{
    for (int corner = 0; corner < corners; corner++) {
        double angle = 2 * M_PI * (turn + (double)corner / corners);
        fprintf(svg, "%s%.1f %.1f", corner == 0 ? "M" : " ", x + radius * sin(angle),
                y - radius * cos(angle));
    }
    fputc('z', svg);
}

void svg_marker(FILE *svg, double x, double y, size_t shape, double radius, bool is_hollow,
                const char *note)
{
    static const struct {
        int corners;
        double turn;
    } shapes[] = {{0}, {3, 0}, {4, 0.125}, {4, 0}, {3, 0.5}};
    shape %= COUNT_OF(shapes);
    const char *tag = shapes[shape].corners == 0 ? "circle" : "path";
    if (shapes[shape].corners == 0) {
        fprintf(svg, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f", x, y, radius);
    } else {
        fputs("<path d=\"", svg);
        print_polygon(svg, x, y, 1.25 * radius, shapes[shape].corners, shapes[shape].turn);
    }
    fputs(is_hollow ? "\" fill-opacity=\"0\">" : "\">", svg);
    if (note) {
        fputs("<title>", svg);
        print_xml_text(svg, note);
        fputs("</title>", svg);
    }
    fprintf(svg, "</%s>\n", tag);
}

struct legend legend_start(FILE *svg, double width, double top)
{
    return (struct legend){svg, width, .y = top + LEGEND_LINE / 2.0, .filled = LEGEND_MARGIN};
}

void legend_add(struct legend *legend, const char *label)
{
    size_t length = text_prefix_length(label, LONGEST_LABEL);
    char *shown = format_text("%.*s%s", (int)length, label, label[length] ? "…" : "");
    double width = LEGEND_SAMPLE + 4 + CHARACTER_WIDTH * (double)text_width(shown, strlen(shown));
    if (legend->filled > LEGEND_MARGIN && legend->filled + width > legend->width) {
        legend->filled = LEGEND_MARGIN;
        legend->y += LEGEND_LINE;
    }
    legend->x = legend->filled + LEGEND_SAMPLE / 2.0;
    svg_text(legend->svg, legend->filled + LEGEND_SAMPLE + 4, legend->y, "start", shown);
    legend->filled += width + LEGEND_MARGIN;
    free(shown);
}

double legend_bottom(const struct legend *legend)
{
    return legend->y + LEGEND_LINE / 2.0 + 2;
}
