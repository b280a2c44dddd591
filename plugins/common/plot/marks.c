#include "common/plot/marks.h"

#include "lib/base/memory.h"
#include "lib/text/escape.h"

#include <math.h>

/* The corners' distances from the middle repeat in a pattern. The first corner is at the top,
 * unless it is turned by a share of the whole circle. */
static const struct outline {
    int corners;
    double turn;
    double distances[4];
} outlines[] = {
    {0},                                 /* circle */
    {3, 0, {1.4}},                       /* triangle */
    {4, 0.125, {1.25}},                  /* square */
    {4, 0, {1.35}},                      /* diamond */
    {3, 0.5, {1.4}},                     /* triangle, down */
    {10, 0, {1.6, 0.7}},                 /* star */
    {12, -1 / 24.0, {1.45, 1.45, 0.55}}, /* plus */
    {12, 1 / 12.0, {1.45, 1.45, 0.55}},  /* cross */
    {3, 0.75, {1.4}},                    /* triangle, left */
    {3, 0.25, {1.4}},                    /* triangle, right */
    {6, -1 / 12.0, {1.6, 1.6, 0.2}},     /* hourglass */
    {6, 1 / 6.0, {1.6, 1.6, 0.2}},       /* bow tie */
    {4, 0, {1.8, 0.7}},                  /* needle */
    {4, 0.25, {1.8, 0.7}},               /* needle, level */
    {9, 1 / 9.0, {1.5, 1.5, 0.5}},       /* Y */
};

/* Further solvers have the same outlines within a frame. */
enum frame { FRAME_NONE, FRAME_RING, FRAME_BOX, FRAME_COUNT };

static void print_outline(FILE *svg, double x, double y, double radius,
                          const struct outline *outline)
{
    int period = 0;
    while (outline->distances[period] > 0)
        period++;
    for (int corner = 0; corner < outline->corners && period > 0; corner++) {
        double angle = 2 * M_PI * (outline->turn + (double)corner / outline->corners);
        double distance = radius * outline->distances[corner % period];
        fprintf(svg, "%s%.1f %.1f", corner == 0 ? "M" : " ", x + distance * sin(angle),
                y - distance * cos(angle));
    }
    fputc('z', svg);
}

static void draw_frame(FILE *svg, double x, double y, double radius, enum frame frame)
{
    if (frame != FRAME_NONE)
        fprintf(svg,
                "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" rx=\"%.1f\" "
                "fill=\"none\" stroke-width=\".7\"/>",
                x - radius, y - radius, 2 * radius, 2 * radius, frame == FRAME_RING ? radius : 0);
}

static void draw_remark(FILE *svg, double x, double y, struct mark mark)
{
    double reach = 1.7 * mark.radius;
    if (mark.remark == REMARK_MISSED)
        fprintf(svg, "<path d=\"M%.1f %.1fl%.1f %.1f\"/>", x - reach, y + reach, 2 * reach,
                -2 * reach);
    if (mark.remark == REMARK_UPPER_BOUND)
        fprintf(svg, "<path fill=\"none\" d=\"M%.1f %.1fv11m-3 -4l3 4l3 -4\"/>", x, y);
}

void mark_draw(FILE *svg, double x, double y, struct mark mark)
{
    const struct outline *outline = &outlines[mark.shape % COUNT_OF(outlines)];
    const char *tag = mark.shape != NEUTRAL_SHAPE && outline->corners == 0 ? "circle" : "path";
    enum frame frame =
        mark.shape == NEUTRAL_SHAPE ? FRAME_NONE : mark.shape / COUNT_OF(outlines) % FRAME_COUNT;
    double radius = frame == FRAME_NONE ? mark.radius : 0.75 * mark.radius;
    draw_remark(svg, x, y, mark);
    draw_frame(svg, x, y, 2.1 * radius, frame);
    if (mark.shape == NEUTRAL_SHAPE) {
        fprintf(svg, "<path d=\"M%.1f %.1fh%.1fv%.1fH%.1fz", x - 1.7 * radius, y - 0.9 * radius,
                3.4 * radius, 1.8 * radius, x - 1.7 * radius);
    } else if (outline->corners == 0) {
        fprintf(svg, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f", x, y, radius);
    } else {
        fputs("<path d=\"", svg);
        print_outline(svg, x, y, radius, outline);
    }
    fputs(mark.is_hollow ? "\" class=\"hollow\" fill=\"#fff\">" : "\">", svg);
    if (mark.tooltip) {
        fputs("<title>", svg);
        print_xml_text(svg, mark.tooltip);
        fputs("</title>", svg);
    }
    fprintf(svg, "</%s>\n", tag);
}

const char *remark_text(enum remark remark)
{
    static const char *const texts[REMARK_COUNT] = {"", "missed the best value",
                                                    "upper bound: at the edge of the grid"};
    return texts[remark];
}
