#include "common/plot/plot_files.h"

#include "common/report/table_formats.h"
#include "lib/base/hash.h"
#include "lib/base/json_values.h"
#include "lib/base/memory.h"
#include "lib/text/files.h"

#include <string.h>
#include <unistd.h>

#define MAX_PLOT_BYTES ((size_t)1 << 30)

char *figure_data_path(const char *path)
{
    const char *dot = strrchr(path, '.');
    size_t length = dot && strcmp(dot, ".svg") == 0 ? (size_t)(dot - path) : strlen(path);
    return format_text("%.*s.csv", (int)length, path);
}

static bool add_file(struct plot_files *files, const char *path, const char *text)
{
    FILE *file = files->results->create_file(files->results, path);
    if (!file)
        return false;
    fputs(text, file);
    files->checksums = files->checksums ? files->checksums : json_object();
    json_object_set_new(files->checksums, path, json_string(digest_of(text, strlen(text)).hex));
    return true;
}

bool plot_files_add(struct plot_files *files, const struct figure *figure, const char *path)
{
    struct text_builder data;
    table_write(&figure->data, TABLE_CSV, text_builder_open(&data));
    text_builder_close(&data);
    char *data_path = figure_data_path(path);
    bool is_written = add_file(files, path, figure->svg) && add_file(files, data_path, data.text);
    free(data_path);
    free(data.text);
    return is_written;
}

/* Its folder goes too, if that is then empty. */
static void delete_if_unchanged(const char *output_folder, const char *name, const char *checksum)
{
    struct error ignored;
    size_t size = 0;
    char *path = path_join(output_folder, name), *folder = path_folder(path);
    char *content = read_file(path, MAX_PLOT_BYTES, &size, &ignored);
    if (content && strcmp(digest_of(content, size).hex, checksum) == 0 && unlink(path) == 0)
        rmdir(folder);
    free(content);
    free(folder);
    free(path);
}

bool plot_files_finish(const struct plot_files *files, const char *main_file)
{
    chimera_results *results = files->results;
    if (!results->output_folder)
        return true;
    const char *name = path_name(main_file), *earlier_file = NULL;
    char *list = format_text("%.*s.%s.plots", (int)(name - main_file), main_file, name);
    char *path = path_join(results->output_folder, list);
    json_t *earlier = json_load_file(path, 0, NULL), *checksum = NULL;
    unlink(path);
    json_object_foreach (earlier, earlier_file, checksum)
        if (!json_object_get(files->checksums, earlier_file) && path_stays_below(earlier_file))
            delete_if_unchanged(results->output_folder, earlier_file,
                                json_text_at(earlier, earlier_file));
    FILE *file = files->checksums ? results->create_file(results, list) : NULL;
    if (file)
        json_dumpf(files->checksums, file, JSON_INDENT(1));
    json_decref(earlier);
    free(path);
    free(list);
    return file || !files->checksums;
}

void plot_files_free(struct plot_files *files)
{
    json_decref(files->checksums);
}

bool check_figure_name(chimera_host *host)
{
    const char *file = host->option(host, "file")->text,
               *figure = host->option(host, "figure")->text;
    char *data = figure_data_path(figure);
    const bool do_clash = file && (strcmp(file, figure) == 0 || strcmp(file, data) == 0);
    free(data);
    if (do_clash)
        host->fail(host, "the figure or its data would replace %s; give another file", file);
    return !do_clash;
}

bool write_report_figure(chimera_host *host, chimera_results *results, struct figure figure)
{
    const char *name = host->option(host, "figure")->text;
    struct plot_files files = {results};
    const bool is_done =
        !results->output_folder ||
        ((!figure.svg || plot_files_add(&files, &figure, name)) && plot_files_finish(&files, name));
    if (is_done && figure.svg && results->output_folder) {
        char *path = path_join(results->output_folder, name);
        host->log(host, CHIMERA_LOG_NOTE, "the figure is %s", path);
        free(path);
    }
    figure_free(&figure);
    plot_files_free(&files);
    return is_done;
}
