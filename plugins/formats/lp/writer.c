#include "formats/lp/lp.h"

#include "common/formats/safe_names.h"
#include "common/formats/written_terms.h"

/* Some readers limit the length of a line. */
enum { LINE_WIDTH = 80 };

static const struct name_rules name_rules = {
    "lp", '\\', "_.,()!#$%&;?@'{}~",
    "min minimize minimise minimum max maximize maximise maximum obj multi st st. s.t s.t. subject "
    "such lazy user bound bounds free bin bins binary binaries gen gens general generals int ints "
    "integer integers semi semis sos sos1 sos2 pwl pwlobj scenario scenarios end"};

struct lp_writer {
    FILE *stream;
    char **names;
    int column;
};

static void make_room(struct lp_writer *writer)
{
    if (writer->column < LINE_WIDTH)
        return;
    fputc('\n', writer->stream);
    writer->column = 0;
}

static void write_number(struct lp_writer *writer, const char *text)
{
    make_room(writer);
    const bool is_negative = *text == '-';
    writer->column +=
        fprintf(writer->stream, " %c %s", is_negative ? '-' : '+', text + is_negative);
}

static void write_name(struct lp_writer *writer, const char *before, const char *name)
{
    if (writer->column > 2 * LINE_WIDTH)
        make_room(writer);
    writer->column += fprintf(writer->stream, " %s%s", before, name);
}

/* Linear terms are written even if they are 0, as some readers know no other variables. Gurobi
 * would take a bare constant for the name of a variable. */
static void write_objective(struct lp_writer *writer, const struct written_terms *terms,
                            size_t spin_count)
{
    if (terms->constant.mantissa != 0) {
        write_number(writer, written_constant(terms).text);
        write_name(writer, "", CONSTANT_NAME);
    }
    for (size_t i = 0; i < terms->count; i++) {
        chimera_term term = terms->items[i];
        if (i == spin_count)
            writer->column = fprintf(writer->stream, "\n + [");
        write_number(writer, written_weight(terms, i, i < spin_count ? 1 : 2, false).text);
        write_name(writer, "", writer->names[term.u]);
        if (i >= spin_count)
            write_name(writer, "* ", writer->names[term.v]);
    }
    if (terms->count > spin_count)
        fputs(" ]/2", writer->stream);
}

chimera_result lp_write(chimera_host *host, const chimera_model *model, FILE *stream)
{
    struct written_terms terms;
    if (written_terms_of(host, model, CHIMERA_QUBO, "lp", &terms) != CHIMERA_OK)
        return CHIMERA_FAILED;
    struct lp_writer writer = {stream, safe_names_write(host, model, &name_rules, stream)};
    fprintf(stream, "%s\n obj:", model->sense == CHIMERA_MINIMISE ? "Minimize" : "Maximize");
    write_objective(&writer, &terms, (size_t)model->spin_count);
    fprintf(stream, "\nSubject To\n%sBinaries\n",
            terms.constant.mantissa != 0 ? "Bounds\n " CONSTANT_NAME " = 1\n" : "");
    writer.column = 0;
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        make_room(&writer);
        write_name(&writer, "", writer.names[spin]);
    }
    fputs("\nEnd\n", stream);
    safe_names_free(writer.names, model->spin_count);
    written_terms_free(&terms);
    return CHIMERA_OK;
}
