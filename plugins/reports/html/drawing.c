#include "reports/html/drawing.h"

#include "common/plot/legend.h"
#include "common/plot/svg.h"
#include "common/report/result_sets.h"
#include "lib/base/decimal.h"
#include "reports/html/positions.h"

#include <math.h>
#include <string.h>

enum {
    WIDTH = 520,
    WIDE = 800,
    MARGIN = 18,
    LARGEST_CELL = 110,
    MANY_SPINS = 600,
    MANY_COUPLERS = 10000,
    MOST_PARTS = 60000
};

struct drawing {
    FILE *svg;
    const chimera_model *model;
    const chimera_record
        *runs[2]; /* the one that is shown, and the one it is held against, or NULL */
    int8_t *states[2];
    struct position *positions;
    double width, height, spin_size;
    size_t frustrated, differing;
};

static const chimera_record *best_run(const chimera_instance *instance, size_t solver)
{
    struct repeats repeats = repeats_of(instance, solver);
    const chimera_record *best = NULL;
    for (size_t i = 0; i < repeats.count; i++)
        if (has_objective(repeats.records[i]) &&
            (!best || repeats.records[i]->energy < best->energy))
            best = repeats.records[i];
    return best;
}

static bool is_chosen(const struct page *page, size_t solver)
{
    const chimera_value *chosen = page->host->option(page->host, "draw_solvers");
    for (size_t i = 0; i < chosen->item_count; i++)
        if (strcmp(chosen->items[i]->text, page->results->solvers[solver]) == 0)
            return true;
    return chosen->item_count == 0;
}

/* The best solver, and the worst of the others. */
static void choose_runs(struct drawing *drawing, const struct page *page,
                        const chimera_instance *instance)
{
    const chimera_record **runs = drawing->runs;
    for (size_t solver = 0; solver < page->results->solver_count; solver++) {
        const chimera_record *run = is_chosen(page, solver) ? best_run(instance, solver) : NULL;
        if (run && (!runs[0] || run->energy < runs[0]->energy)) {
            const chimera_record *displaced = runs[0];
            runs[0] = run;
            run = displaced;
        }
        if (run && (!runs[1] || run->energy >= runs[1]->energy))
            runs[1] = run;
    }
}

static int8_t *load_state(struct page *page, const chimera_model *model, const chimera_record *run)
{
    json_t *record = page_load_record(page, run, true), *values = json_object_get(record, "state");
    int8_t *state = allocate((size_t)model->spin_count, sizeof *state);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        state[spin] = json_number_value(json_object_get(values, model->labels[spin])) > 0 ? 1 : -1;
    json_decref(record);
    return state;
}

/* Without fields a state and its negation are the same answer, so the nearer one is compared. */
static void align_states(struct drawing *drawing)
{
    const chimera_model *model = drawing->model;
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        drawing->differing += drawing->states[0][spin] != drawing->states[1][spin];
    if (model->has_fields || 2 * drawing->differing <= (size_t)model->spin_count)
        return;
    drawing->differing = (size_t)model->spin_count - drawing->differing;
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        drawing->states[1][spin] = (int8_t)-drawing->states[1][spin];
}

static void fit_positions(struct drawing *drawing)
{
    const chimera_model *model = drawing->model;
    struct position *positions = drawing->positions, low = {NAN, NAN}, high = low;
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        low = (struct position){fmin(low.x, positions[spin].x), fmin(low.y, positions[spin].y)};
        high = (struct position){fmax(high.x, positions[spin].x), fmax(high.y, positions[spin].y)};
    }
    bool is_placed = has_geometry(model);
    drawing->width = model->spin_count > MANY_SPINS ? WIDE : WIDTH;
    double scale = (drawing->width - 2 * MARGIN) / fmax(1e-9, fmax(high.x - low.x, high.y - low.y));
    scale = is_placed ? fmin(scale, LARGEST_CELL) : scale;
    drawing->spin_size =
        is_placed ? 0.125 * scale : fmin(13, 0.25 * drawing->width / sqrt(model->spin_count));
    drawing->height = scale * (high.y - low.y) + 2 * MARGIN;
    /* Rounded here, so that the steps of a long stroke add up exactly. */
    double grain = model->edge_count > MANY_COUPLERS ? 0.5 : 0.1;
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        double x = drawing->width / 2 + scale * (positions[spin].x - (low.x + high.x) / 2);
        double y = MARGIN + scale * (positions[spin].y - low.y);
        positions[spin] = (struct position){grain * round(x / grain), grain * round(y / grain)};
    }
}

enum layer { DIFFERING, SATISFIED, FRUSTRATED, SPINS_UP, SPINS_DOWN, SPIN_HOLES, LAYER_COUNT };

static bool is_couplers(enum layer layer)
{
    return layer == SATISFIED || layer == FRUSTRATED;
}

/* Everything is a stroke, since a dot with round ends takes the fewest bytes. */
static void start_layer(FILE *svg, enum layer layer, double spin_size)
{
    static const struct {
        const char *name;
        int colour;
        double width, opacity;
    } layers[LAYER_COUNT] = {[DIFFERING] = {"differing", COLOUR_BLUE, 2.5, 0.4},
                             [SATISFIED] = {"satisfied", COLOUR_FAINT, 0.1, 1},
                             [FRUSTRATED] = {"frustrated", COLOUR_RED, 0.17, 1},
                             [SPINS_UP] = {"up", COLOUR_INK, 1, 1},
                             [SPINS_DOWN] = {"down", COLOUR_INK, 1, 1},
                             [SPIN_HOLES] = {"holes", COLOUR_PAPER, 0.66, 1}};
    svg_group(svg, layers[layer].colour,
              "fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"bevel\"");
    fprintf(svg, "<path class=\"%s\" stroke-width=\"%.2f\" stroke-opacity=\"%g\" d=\"",
            layers[layer].name, layers[layer].width * spin_size, layers[layer].opacity);
}

static bool is_frustrated(chimera_edge edge, const int8_t *state)
{
    return edge.coupling * state[edge.u] * state[edge.v] > 0;
}

/* By edge: whether the layer shows it. */
static bool *couplers_in_layer(struct drawing *drawing, enum layer layer)
{
    const int8_t *state = drawing->states[0];
    bool *is_shown = allocate((size_t)drawing->model->edge_count, sizeof *is_shown);
    for (int32_t i = 0; i < drawing->model->edge_count; i++) {
        chimera_edge edge = drawing->model->edges[i];
        is_shown[i] = is_frustrated(edge, state) == (layer == FRUSTRATED) &&
                      !isnan(drawing->positions[edge.u].x) && !isnan(drawing->positions[edge.v].x);
        drawing->frustrated += is_shown[i] && layer == FRUSTRATED;
    }
    return is_shown;
}

/* Takes a coupler of the spin off those that are left, and returns its other end or CHIMERA_NONE.
 */
static int32_t take_coupler(const chimera_model *model, int32_t spin, bool *is_left)
{
    for (int32_t at = model->row_start[spin]; at < model->row_start[spin + 1]; at++) {
        if (is_left[model->neighbour_edges[at]]) {
            is_left[model->neighbour_edges[at]] = false;
            return model->neighbours[at];
        }
    }
    return CHIMERA_NONE;
}

/* In a large graph a stroke goes on from coupler to coupler, which takes under half the bytes. */
static void draw_couplers(struct drawing *drawing, enum layer layer)
{
    const chimera_model *model = drawing->model;
    const struct position *at = drawing->positions;
    bool *is_left = couplers_in_layer(drawing, layer);
    for (int32_t i = 0; i < model->edge_count; i++) {
        if (!is_left[i])
            continue;
        is_left[i] = false;
        int32_t from = model->edges[i].u, to = model->edges[i].v;
        fprintf(drawing->svg, "M%g %g", at[from].x, at[from].y);
        for (char lead = 'l'; to != CHIMERA_NONE; lead = ' ') {
            fprintf(drawing->svg, "%c%g %g", lead, at[to].x - at[from].x, at[to].y - at[from].y);
            from = to;
            to = model->edge_count > MANY_COUPLERS ? take_coupler(model, from, is_left)
                                                   : CHIMERA_NONE;
        }
    }
    free(is_left);
}

static void draw_spins(const struct drawing *drawing, enum layer layer)
{
    const int8_t *state = drawing->states[0], *other = drawing->states[1];
    for (int32_t spin = 0; spin < drawing->model->spin_count; spin++) {
        struct position at = drawing->positions[spin];
        bool is_in_layer = layer == DIFFERING ? other && state[spin] != other[spin]
                                              : (state[spin] > 0) == (layer == SPINS_UP);
        if (is_in_layer && !isnan(at.x))
            fprintf(drawing->svg, "M%g %gh.01", at.x, at.y);
    }
}

/* Returns the height of the whole drawing. */
static double draw_legend(const struct drawing *drawing, const struct page *page)
{
    char *other = drawing->runs[1]
                      ? format_text("%s differs", page->results->solvers[drawing->runs[1]->solver])
                      : NULL;
    const char *labels[LAYER_COUNT] = {[DIFFERING] = other,
                                       [SATISFIED] = "satisfied",
                                       [FRUSTRATED] = "frustrated",
                                       [SPINS_UP] = "1",
                                       [SPINS_DOWN] =
                                           drawing->model->problem == CHIMERA_ISING ? "−1" : "0"};
    /* Its letters are as large as those of a plot of the same width. */
    const double scale = (double)WIDTH / COLUMN_WIDTH;
    fprintf(drawing->svg, "<g transform=\"scale(%.3f)\">\n", scale);
    struct legend legend =
        legend_start(drawing->svg, drawing->width / scale, drawing->height / scale);
    for (int layer = other ? DIFFERING : SATISFIED; layer < LAYER_COUNT; layer++) {
        bool is_line = is_couplers(layer);
        if (labels[layer])
            legend_add(&legend, LEGEND_SAMPLE, labels[layer]);
        start_layer(drawing->svg, layer, layer == DIFFERING ? 6 : 9);
        fprintf(drawing->svg, "M%.1f %.1fh%s\"/></g>\n", legend.x + (is_line ? -10 : 4), legend.y,
                is_line ? "20" : ".01");
    }
    free(other);
    fputs("</g>\n", drawing->svg);
    return scale * legend.bottom + 2;
}

static char *write_caption(const struct drawing *drawing, const struct page *page, const char *name)
{
    const char *const *solvers = page->results->solvers;
    const chimera_record *shown = drawing->runs[0], *other = drawing->runs[1];
    struct text_builder caption;
    fprintf(text_builder_open(&caption),
            "%s: the state of %s, with the objective %s. Frustrated couplers: %zu.", name,
            solvers[shown->solver], decimal_text(shown->objective).text, drawing->frustrated);
    if (other)
        fprintf(caption.stream, " Spins in which the state of %s, with %s, differs: %zu.",
                solvers[other->solver], decimal_text(other->objective).text, drawing->differing);
    return text_builder_close(&caption);
}

/* A row for each spin, and then one for each coupler. */
static struct table data_of(const struct drawing *drawing)
{
    const chimera_model *model = drawing->model;
    const int8_t *state = drawing->states[0], *other = drawing->states[1];
    struct table table = {0};
    table_add_columns(&table, "variable|neighbour|x|y|value|differs|frustrated");
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        table_add_text(&table, model->labels[spin]);
        table_add_text(&table, "");
        table_add_decimal(&table, round(10 * drawing->positions[spin].x) / 10);
        table_add_decimal(&table, round(10 * drawing->positions[spin].y) / 10);
        table_add_decimal(&table, state[spin] > 0 ? 1 : model->problem == CHIMERA_ISING ? -1 : 0);
        table_add_text(&table, !other ? "" : other[spin] != state[spin] ? "true" : "false");
        table_add_text(&table, "");
    }
    for (int32_t i = 0; i < model->edge_count; i++) {
        chimera_edge edge = model->edges[i];
        const char *cells[] = {model->labels[edge.u],
                               model->labels[edge.v],
                               "",
                               "",
                               "",
                               "",
                               is_frustrated(edge, state) ? "true" : "false"};
        for (size_t cell = 0; cell < COUNT_OF(cells); cell++)
            table_add_text(&table, cells[cell]);
    }
    return table;
}

static void draw(struct drawing *drawing, struct page *page, const chimera_instance *instance)
{
    /* Lines get thinner in a graph that is denser than Chimera. */
    double thinning =
        fmin(1, sqrt(3.0 * drawing->model->spin_count / (drawing->model->edge_count + 1)));
    struct text_builder body;
    drawing->svg = text_builder_open(&body);
    fputs("<g class=\"data\">\n", drawing->svg);
    for (int layer = 0; layer < LAYER_COUNT; layer++) {
        start_layer(drawing->svg, layer, drawing->spin_size * (is_couplers(layer) ? thinning : 1));
        if (is_couplers(layer))
            draw_couplers(drawing, layer);
        else
            draw_spins(drawing, layer);
        fputs("\"/></g>\n", drawing->svg);
    }
    fputs("</g>\n", drawing->svg);
    double height = draw_legend(drawing, page);
    char *caption = write_caption(drawing, page, instance->name),
         *file = format_text("%s-graph", instance->name);
    struct figure figure = {svg_finish(&body, drawing->width, height, false, caption),
                            data_of(drawing)};
    page_figure(page, figure, (struct figure_name){instance->set, file, caption});
    free(caption);
    free(file);
}

void add_drawing(struct page *page, const chimera_instance *instance)
{
    struct drawing drawing = {0};
    choose_runs(&drawing, page, instance);
    const chimera_record *shown = drawing.runs[0];
    if (!shown || shown->variable_count == 0 || page->has_failed)
        return;
    if (page->results->lacks_models)
        return;
    if (shown->constraint_count > 0 || shown->product_count > 0) {
        page_element(
            page, "small", "%s is not drawn: a graph of its couplers would leave out its %s.",
            instance->name, shown->constraint_count > 0 ? "constraints" : "terms of higher order");
        return;
    }
    if ((double)shown->variable_count + shown->coupling_count > MOST_PARTS) {
        page_element(page, "small", "%s is not drawn: it has over %d spins and couplers.",
                     instance->name, MOST_PARTS);
        return;
    }
    drawing.model = page->results->load_model(page->results, instance);
    page->has_failed = !drawing.model;
    if (!drawing.model)
        return;
    drawing.states[0] = load_state(page, drawing.model, shown);
    if (drawing.runs[1]) {
        drawing.states[1] = load_state(page, drawing.model, drawing.runs[1]);
        align_states(&drawing);
    }
    drawing.positions = position_spins(drawing.model);
    fit_positions(&drawing);
    draw(&drawing, page, instance);
    free(drawing.positions);
    free(drawing.states[0]);
    free(drawing.states[1]);
}
