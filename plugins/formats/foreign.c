/* Files of a kind that is known, but that no bundled format reads. The user gets a way out. */
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/text/files.h"
#include "lib/text/scanner.h"

#include <string.h>

enum { LOOKED_AT_BYTES = 4096 };

#define BY_NETWORKX(reader)                                                                        \
    "in Python, convert it with networkx.write_edgelist(networkx." reader "(FILE), 'graph.txt')"
#define SAVE_MATRIX "and save the matrix with numpy.save or scipy.sparse.save_npz"

enum place { AT_START, AT_LINE_START, ANYWHERE };

#define CLAUSES "a WCNF or CNF file of clauses"
#define CLAUSES_WAY_OUT                                                                            \
    "turn the clauses into a QUBO first, for example with dimod.make_quadratic, and save that"

/* Any one of the texts or extensions gives the kind away. */
static const struct mark {
    const char *kind, *way_out;
    enum place place;
    const char *texts[6], *extensions;
} marks[] = {
    {"a MATLAB file",
     "load it with scipy.io.loadmat, " SAVE_MATRIX ", or use MATLAB's writematrix",
     AT_START,
     {"MATLAB 5.0 MAT", "MATLAB 7.3 MAT"}},
    {"an HDF5 file",
     "load it with h5py or pandas.read_hdf, " SAVE_MATRIX,
     AT_START,
     {"\x89HDF\r\n"}},
    {"a Python pickle",
     "if you trust it, load it in Python, " SAVE_MATRIX ", or print the dict",
     AT_START,
     {"\x80\2", "\x80\3", "\x80\4", "\x80\5", "(dp0\n", "cnumpy"}},
    {"GraphML", BY_NETWORKX("read_graphml"), ANYWHERE, {"<graphml"}},
    {"GEXF", BY_NETWORKX("read_gexf"), ANYWHERE, {"<gexf"}},
    {"GML", BY_NETWORKX("read_gml"), AT_LINE_START, {"graph [", "graph\n["}},
    {"a Pajek file", BY_NETWORKX("read_pajek"), AT_LINE_START, {"*vertices ", "*Vertices "}},
    {"an adjacency list",
     BY_NETWORKX("read_adjlist") ", or likewise with read_multiline_adjlist",
     AT_LINE_START,
     {"# GMT "}},
    {"NetworkX's JSON",
     "load the graph in Python, and save it with networkx.write_edgelist",
     AT_START,
     {"{\"directed\":"}},
    {CLAUSES, CLAUSES_WAY_OUT, AT_LINE_START, {"p wcnf ", "p cnf "}, "wcnf cnf"},
    {"an Excel workbook", "save the sheet as CSV", ANYWHERE, {"xl/worksheets/", "xl/workbook.xml"}},
    {"a Parquet file",
     "load it with pandas.read_parquet, and save it with to_csv",
     AT_START,
     {"PAR1\x15"}}};

static bool shows(const chimera_source *source, enum place place, const char *text)
{
    /* Binary marks are in the bytes, and lines in the text, if the file has one. */
    const bool is_in_bytes = place == AT_START || source->text_length == 0;
    const char *start = is_in_bytes ? (const char *)source->bytes : source->text;
    size_t size = is_in_bytes ? source->byte_count : source->text_length;
    size_t length = strlen(text), most = place == AT_START ? length : LOOKED_AT_BYTES;
    const char *end = start + (size < most ? size : most);
    for (const char *at = start; (at = memmem(at, (size_t)(end - at), text, length)); at++)
        if (place != AT_LINE_START || at == start || at[-1] == '\n')
            return true;
    return false;
}

/* Newer WCNF has no header, but lines such as "h 1 -2 0". */
static bool has_hard_clause(const chimera_source *source)
{
    if (!shows(source, AT_LINE_START, "h "))
        return false;
    struct scanner scanner =
        scanner_start("", source->text, strnlen(source->text, LOOKED_AT_BYTES));
    const struct row *row = &scanner.row;
    while (scanner_next_data(&scanner))
        if (row->field_count > 3 && row->field_count <= ROW_MAX_FIELDS &&
            field_is_one_of(row->fields[0], "h") &&
            field_is_one_of(row->fields[row->field_count - 1], "0"))
            return true;
    return false;
}

static const struct mark *find_mark(const chimera_source *source)
{
    static const struct mark clauses = {CLAUSES, CLAUSES_WAY_OUT};
    if (has_hard_clause(source))
        return &clauses;
    for (const struct mark *mark = marks; mark < marks + COUNT_OF(marks); mark++) {
        bool is_marked = field_is_one_of(path_extension(source->path), mark->extensions);
        for (size_t i = 0; !is_marked && i < COUNT_OF(mark->texts) && mark->texts[i]; i++)
            is_marked = shows(source, mark->place, mark->texts[i]);
        if (is_marked)
            return mark;
    }
    return NULL;
}

/* Lines of numbers turn up in many kinds of file, so this outbids the formats that go by those. */
static int detect(const chimera_source *source)
{
    return find_mark(source) ? CHIMERA_SURE_DETECTION + 2 : 0;
}

static chimera_result refuse(chimera_host *host, const chimera_source *source)
{
    const struct mark *mark = find_mark(source);
    if (!mark)
        return host->fail(host, "%s:1:1: the format foreign reads no file", source->path);
    return host->fail(host, "%s:1:1: this is %s, which is not read; %s", source->path, mark->kind,
                      mark->way_out);
}

CHIMERA_PLUGIN = {BUNDLED(FORMAT, "foreign"),
                  .summary = "recognises files that are not read, and says how to convert them",
                  .results_revision = 1, .detect = detect, .read = refuse};
