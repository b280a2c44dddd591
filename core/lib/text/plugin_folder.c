#include "lib/text/plugin_folder.h"

#include "lib/base/memory.h"
#include "lib/base/program.h"
#include "lib/text/files.h"

#include <unistd.h>

/* The way from one absolute folder to another. */
static char *relative_path(const char *from, const char *to)
{
    char *framed = path_join(from, "");
    size_t shared = 0;
    for (size_t i = 0; framed[i] && framed[i] == to[i]; i++)
        if (framed[i] == '/')
            shared = i + 1;
    struct text_builder path;
    FILE *stream = text_builder_open(&path);
    for (const char *at = framed + shared; *at; at++)
        if (*at == '/' && at[-1] != '/')
            fputs("../", stream);
    fputs(to + shared, stream);
    free(framed);
    return text_builder_close(&path);
}

char *bundled_plugin_folder(void)
{
    char *program = program_path(), *program_folder = path_folder(program);
    char *installed = relative_path(CHIMERA_BINDIR, CHIMERA_PLUGINDIR);
    const char *candidates[] = {"plugins/" LT_OBJDIR, installed};
    char *found = NULL;
    for (size_t i = 0; i < COUNT_OF(candidates) && !found; i++) {
        char *candidate = path_join(program_folder, candidates[i]);
        found = realpath(candidate, NULL);
        free(candidate);
    }
    free(program);
    free(program_folder);
    free(installed);
    return found ? found : copy_text(CHIMERA_PLUGINDIR);
}
