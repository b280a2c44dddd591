/* libarchive brings libxml2 and ICU with it, which take longer to load than many a whole run, and
 * slow down every fork. So only a module is linked with it, which plain text never needs. */
#include "lib/text/archive.h"

#include "lib/text/files.h"
#include "lib/text/plugin_folder.h"

#include <dlfcn.h>

bool archive_unpack(const char *bytes, size_t size, size_t limit, size_t most,
                    struct members *members, struct error *error)
{
    *members = (struct members){0};
    if (!HAS_LIBARCHIVE)
        return true;
    char *folder = bundled_plugin_folder(), *path = path_join(folder, "unpacker.module");
    void *module = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
    free(folder);
    free(path);
    unpacker *unpack = module ? (unpacker *)dlsym(module, "chimera_unpack") : NULL;
    return unpack ? unpack(bytes, size, limit, most, members, error)
                  : FAIL(error, "cannot load %s", dlerror());
}
