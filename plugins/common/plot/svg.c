#include "common/plot/svg.h"

#include "lib/base/text.h"
#include "lib/text/escape.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { LONGEST_PARAGRAPH = 240 };

/* The first three are Okabe and Ito's, which the colour-blind can tell apart. The next have other
 * hues, so that no shade of one is taken for another. */
static const struct {
    unsigned light, dark;
} colours[COLOUR_COUNT] = {{0x0072b2, 0x56b4e9},
                           {0xd55e00, 0xff8a3d},
                           {0x009e73, 0x2fd0a2},
                           {0x8e44c9, 0xbf94f0},
                           {0x505050, 0xc8c8c8},
                           {0xc9a400, 0xf0e442},
                           {0xe0409a, 0xf78cc8},
                           {0x22b8d1, 0x8fe8f5},
                           {0x6b8e00, 0xa9d13a},
                           {0x8c510a, 0xcf9d62},
                           {0xc1121f, 0xff6b6b},
                           {0x2a1f8f, 0x8d8dff},
                           [COLOUR_INK] = {0x1f2328, 0xe6e8eb},
                           [COLOUR_FAINT] = {0xa8adb4, 0x5d646e},
                           [COLOUR_GRID] = {0xe4e6e9, 0x2c3138},
                           [COLOUR_PAPER] = {0xffffff, 0x14171b}};

static unsigned shaded(unsigned colour, double shade)
{
    const double end = shade > 0 ? 0 : UINT8_MAX;
    unsigned mixed = 0;
    for (int shift = 0; shift < 24; shift += 8) {
        const double part = colour >> shift & UINT8_MAX;
        mixed |= (unsigned)lround(part + fabs(shade) * (end - part)) << shift;
    }
    return mixed;
}

char *svg_finish(struct text_builder *body, double width, double height, bool is_for_print,
                 const char *label)
{
    struct text_builder whole;
    FILE *svg = text_builder_open(&whole);
    double scale = is_for_print ? (double)COLUMN_MILLIMETRES / COLUMN_WIDTH : 1;
    const char *unit = is_for_print ? "mm" : "";
    fprintf(svg,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.1f%s\" height=\"%.1f%s\" "
            "viewBox=\"0 0 %.0f %.0f\" font-family=\"Helvetica, Arial, sans-serif\" "
            "font-size=\"%d\" class=\"colour%d\" color=\"#%06x\" role=\"img\" aria-label=\"",
            scale * width, unit, scale * height, unit, width, height, FONT_SIZE, COLOUR_INK,
            colours[COLOUR_INK].light);
    print_xml_text(svg, label);
    fprintf(svg, "\">\n%s</svg>\n", text_builder_close(body));
    free(body->text);
    return text_builder_close(&whole);
}

void svg_shaded_group(FILE *svg, int colour, double shade, const char *attributes)
{
    fprintf(svg, "<g class=\"colour%d\" color=\"#%06x\" stroke=\"currentColor\" %s", colour,
            shaded(colours[colour].light, shade), attributes);
    if (shade != 0)
        fprintf(svg, " style=\"--dark:#%06x\"", shaded(colours[colour].dark, -shade));
    fputs(">\n", svg);
}

void svg_group(FILE *svg, int colour, const char *attributes)
{
    svg_shaded_group(svg, colour, 0, attributes);
}

void svg_dark_rules(FILE *stream)
{
    for (int colour = 0; colour < COLOUR_COUNT; colour++)
        fprintf(stream, ".colour%d { color: #%06x }\n", colour, colours[colour].dark);
    fprintf(stream, "g[style] { color: var(--dark) }\n.hollow { fill: #%06x }\n",
            colours[COLOUR_PAPER].dark);
}

void svg_text(FILE *svg, double x, double y, const char *anchor, const char *text)
{
    fprintf(svg, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\" fill=\"currentColor\">", x,
            y + 0.35 * FONT_SIZE, anchor);
    print_xml_text(svg, text);
    fputs("</text>\n", svg);
}

static bool continues_character(char byte)
{
    return ((unsigned char)byte & 0xc0) == 0x80;
}

/* As in DejaVu Sans, the widest font that is likely to stand in for Helvetica. A character's first
 * byte has all of its width. */
static double byte_width(char byte)
{
    if ((unsigned char)byte > 0x7f)
        return continues_character(byte) ? 0 : (byte == "µ"[0] ? 0.64 : 1.05) * FONT_SIZE;
    if (strchr("Iijl.,:;'| ", byte))
        return 0.34 * FONT_SIZE;
    if (strchr("frt[]()-/", byte))
        return 0.42 * FONT_SIZE;
    if (strchr("MWmw%@", byte))
        return FONT_SIZE;
    bool is_plain = (byte >= 'a' && byte <= 'z') || (byte >= '0' && byte <= '9');
    return (is_plain ? 0.64 : 0.84) * FONT_SIZE;
}

double svg_text_width(const char *text)
{
    double width = 0;
    for (; *text; text++)
        width += byte_width(*text);
    return width;
}

/* In bytes. A line ends after a blank, a comma or a bracket if it can. */
static size_t line_length(const char *text, double width)
{
    size_t length = 0, after_break = 0;
    for (; text[length]; length++) {
        width -= byte_width(text[length]);
        if (width < 0 && length > 0 && !continues_character(text[length]))
            return after_break > 0 ? after_break : length;
        after_break = strchr(" ,[", text[length]) ? length + 1 : after_break;
    }
    return length;
}

/* Labels from one grid differ at their ends. */
static char *shorten(const char *text)
{
    size_t length = strlen(text);
    if (length <= LONGEST_PARAGRAPH)
        return copy_text(text);
    const char *end = text + length - LONGEST_PARAGRAPH / 2;
    while (continues_character(*end))
        end++;
    return format_text("%.*s…%s", (int)text_prefix_length(text, LONGEST_PARAGRAPH / 2), text, end);
}

double svg_paragraph(FILE *svg, double x, double y, double width, const char *text)
{
    char *shown = text_replace_non_utf8(shorten(text));
    for (const char *rest = shown; *rest;) {
        char *line = copy_span(rest, line_length(rest, width));
        svg_text(svg, x, y, "start", line);
        rest += strlen(line);
        y += *rest ? TEXT_LINE : 0;
        free(line);
    }
    free(shown);
    return y;
}
