#include "reports/html/page.h"

#include "common/plot/svg.h"
#include "common/report/result_sets.h"
#include "common/report/table_formats.h"
#include "common/report/unused_path.h"
#include "lib/text/escape.h"

enum { MOST_ROWS_IN_PLACE = 16 };

static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" "
    "content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\n"
    "<link rel=\"icon\" href=\"data:,\">\n";

static const char style[] =
    ":root { color-scheme: light dark; --paper: #fff; --ink: #1f2328; --soft: #59616b;\n"
    "  --rule: #d8dce1; --shade: #f5f6f8; --link: #0b62a4 }\n"
    "body { max-width: 1180px; margin: 0 auto; padding: 16px 20px 48px; color: var(--ink);\n"
    "  background: var(--paper); font: 15px/1.5 system-ui, Helvetica, Arial, sans-serif }\n"
    "h1, h2, p, figcaption { overflow-wrap: anywhere }\n"
    "h1 { margin: 8px 0 }\n"
    "h2 { margin: 36px 0 8px; border-bottom: 1px solid var(--rule) }\n"
    "h3 { margin: 22px 0 4px; font-size: 16px }\n"
    "a { color: var(--link) }\n"
    "nav { display: flex; flex-wrap: wrap; gap: 0 16px }\n"
    "small, figcaption { display: block; max-width: 62em; color: var(--soft); font-size: 13px }\n"
    "small { white-space: pre-line }\n"
    ".scroll, pre { overflow-x: auto; margin: 6px 0 }\n"
    "pre { padding: 10px 12px; background: var(--shade); font-size: 13px }\n"
    "table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }\n"
    "th, td { padding: 2px 6px; text-align: left; vertical-align: top }\n"
    "th { border-bottom: 1px solid var(--ink); white-space: nowrap }\n"
    "td:not(:last-child), td.number { white-space: nowrap }\n"
    "tr:nth-child(odd) td { background: var(--shade) }\n"
    ".number { text-align: right }\n"
    ".finding { max-width: 62em; padding: 8px 14px; border-left: 4px solid var(--link);\n"
    "  background: var(--shade); font-size: 17px }\n"
    ".further { margin: 8px 0 }\n"
    ".winner td { font-weight: 700 }\n"
    ".winner td:first-child { box-shadow: inset 3px 0 var(--link) }\n"
    ".total td { border-top: 1px solid var(--ink); font-weight: 600 }\n"
    "figure { display: inline-block; width: min-content; max-width: 100%;\n"
    "  margin: 14px 18px 6px 0; vertical-align: top }\n"
    "svg { display: block; max-width: calc(100vw - 40px); height: auto }\n"
    "svg[width$=mm] { width: 480px }\n"
    ".wide svg[width$=mm] { width: 960px }\n"
    "@media screen and (prefers-color-scheme: dark) {\n"
    ":root { --paper: #14171b; --ink: #e6e8eb; --soft: #a0a8b2; --rule: #363c44;\n"
    "  --shade: #1d2127; --link: #6cb8f0 }\n";

void page_start(struct page *page)
{
    page->styles = solver_styles(page->results, NULL);
    text_builder_open(&page->long_tables);
    fputs(head, page->stream);
    page_element(page, "title", "%s", page->results->experiment);
    fprintf(page->stream, "<style>\n%s", style);
    svg_dark_rules(page->stream);
    fputs("}\n</style>\n</head>\n<body>\n", page->stream);
}

void page_end(struct page *page)
{
    fputs("</body>\n</html>\n", page->stream);
    styles_free(page->styles, page->results->solver_count);
    labels_free(&page->used_paths);
}

void page_element(struct page *page, const char *tag, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = format_text_list(format, arguments);
    va_end(arguments);
    fprintf(page->stream, "<%s>", tag);
    print_xml_text(page->stream, text);
    fprintf(page->stream, "</%s>\n", tag);
    free(text);
}

static void write_table(struct page *page, const struct table *table, const char *heading,
                        const char *note)
{
    page_element(page, "h3", "%s", heading);
    fputs("<div class=\"scroll\">", page->stream);
    table_write(table, TABLE_HTML, page->stream);
    fputs("</div>\n", page->stream);
    if (note)
        page_element(page, "small", "%s", note);
}

void page_table(struct page *page, struct table table, const char *heading, const char *note)
{
    const size_t rows = table.column_count > 0 ? table.cell_count / table.column_count - 1 : 0;
    FILE *stream = page->stream;
    if (rows > MOST_ROWS_IN_PLACE && page->long_tables.stream) {
        fprintf(stream, "<p class=\"further\"><a href=\"#table%zu\">", ++page->long_table_count);
        print_xml_text(stream, heading);
        fprintf(stream, "</a>: %zu rows, after the figures.</p>\n", rows);
        page->stream = page->long_tables.stream;
        fprintf(page->stream, "<a id=\"table%zu\"></a>", page->long_table_count);
    }
    if (rows > 0)
        write_table(page, &table, heading, note);
    page->stream = stream;
    table_free(&table);
}

void page_long_tables(struct page *page)
{
    char *tables = text_builder_close(&page->long_tables);
    if (page->long_table_count > 0)
        fprintf(page->stream, "<h2>Long tables</h2>\n%s", tables);
    free(tables);
    page->long_tables = (struct text_builder){0};
}

void page_figure(struct page *page, struct figure figure, struct figure_name name)
{
    if (!figure.svg)
        return;
    fprintf(page->stream, "<figure%s>%s", name.is_wide ? " class=\"wide\"" : "", figure.svg);
    page_element(page, "figcaption", "%s", name.caption);
    fputs("</figure>", page->stream);
    char *path = unused_path(&page->used_paths, page->host->option(page->host, "plots")->text,
                             name.set, name.file, "svg");
    page->has_failed = page->has_failed || !plot_files_add(&page->plots, &figure, path);
    free(path);
    figure_free(&figure);
}

json_t *page_load_record(struct page *page, const chimera_record *record, bool with_states)
{
    json_t *json = page->has_failed ? NULL : load_record(page->results, record, with_states);
    page->has_failed = !json;
    return json;
}
