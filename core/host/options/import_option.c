#include "host/options/import_option.h"

#include "lib/base/text.h"
#include "lib/text/files.h"

#include <ctype.h>
#include <string.h>

enum { MAX_MODULE_BYTES = 1 << 30 };
#define IMPORTING_WORDS "import import_module __import__"

struct imports {
    struct reader reader;
    struct setting *setting;
    const char **roots; /* the folders that Python searches before the installed packages */
    size_t root_count;
};

static bool read_source(struct imports *imports, const char *path);

static bool add_file(struct imports *imports, const char *path)
{
    struct setting *setting = imports->setting;
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return true;
    for (const struct named_file *file = setting->files; file; file = file->next)
        if (file->status.st_dev == status.st_dev && file->status.st_ino == status.st_ino)
            return true;
    if (!named_file_add(&imports->reader, path, &setting->files))
        return false;
    setting->identity = pool_keep(
        imports->reader.pool, format_text("%s %s", setting->identity, setting->files->content.hex));
    return !field_is_one_of(path_extension(path), "py") || read_source(imports, path);
}

/* For a.b these are the modules a and a/b, each as a file, a package or a compiled extension. */
static bool add_below(struct imports *imports, const char *folder, const char *name)
{
    struct reader reader = imports->reader;
    reader.folder = folder;
    reader.error = &(struct error){""};
    for (char *rest = pool_keep(reader.pool, copy_text(name)); rest;) {
        const char *part = strsep(&rest, ".");
        struct node pattern = {NODE_SCALAR, imports->setting->node->place};
        pattern.text = pool_keep(reader.pool, format_text("%s{.py,/__init__.py,.so,.*.so}", part));
        size_t count = 0;
        const char **paths = *part ? reader_matches(&reader, &pattern, &count) : NULL;
        for (size_t i = 0; paths && i < count; i++)
            if (!add_file(imports, paths[i]))
                return false;
        reader.folder = reader_path(&reader, part);
    }
    return true;
}

/* A name that starts with dots is relative to the folder of the file that has it. */
static bool add_module(struct imports *imports, const char *folder, const char *name)
{
    size_t dots = strspn(name, ".");
    for (size_t i = 1; i < dots; i++)
        folder = pool_keep(imports->reader.pool, path_join(folder, ".."));
    if (dots > 0)
        return add_below(imports, folder, name + dots);
    for (size_t i = 0; i < imports->root_count; i++)
        if (!add_below(imports, imports->roots[i], name))
            return false;
    return true;
}

/* The next dotted name or path in a statement, or NULL. */
static const char *next_word(struct pool *pool, const char **at)
{
    for (const char *start = *at; **at; start = ++*at) {
        while (isalnum((unsigned char)**at) || (unsigned char)**at > '\x7f' ||
               (**at && strchr("_./-", **at)))
            ++*at;
        if (*at > start)
            return pool_keep(pool, copy_span(start, (size_t)(*at - start)));
    }
    return NULL;
}

static void add_root(struct imports *imports, const char *folder, const char *word)
{
    const char *path = pool_keep(imports->reader.pool, path_join(folder, word));
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        *APPEND(imports->roots, imports->root_count) = path;
}

/* Any word after `import` may be a module, and any after `sys.path` a folder. Those that are not
 * match no file. */
static bool read_statement(struct imports *imports, const char *folder, const char *text)
{
    struct pool *pool = imports->reader.pool;
    const char *package = "", *before = "";
    bool is_import = false, extends_path = strstr(text, "sys.path");
    for (const char *word = NULL; (word = next_word(pool, &text)); before = word) {
        if (extends_path) {
            add_root(imports, folder, strcmp(word, "__file__") == 0 ? "." : word);
            add_root(imports, imports->reader.folder, word);
        }
        const char *dot = *package && package[strlen(package) - 1] != '.' ? "." : "";
        if (is_import && strcmp(before, "as") != 0 &&
            !add_module(imports, folder,
                        pool_keep(pool, format_text("%s%s%s", package, dot, word))))
            return false;
        const char *method = strrchr(word, '.');
        if (!is_import && word_position(IMPORTING_WORDS, method ? method + 1 : word) >= 0) {
            is_import = true;
            if (*package && !add_module(imports, folder, package))
                return false;
        } else if (strcmp(before, "from") == 0) {
            package = word;
        }
    }
    return true;
}

/* Ends the statement at `text` with a NUL, blanks its comments, and returns the next one. Only an
 * import goes on within brackets, so that one in a string cannot swallow the file. */
static char *cut_statement(char *text)
{
    bool is_open = false;
    for (char *at = text; *at; at++) {
        if (*at == '#')
            memset(at, ' ', strcspn(at, "\n"));
        if (*at == '(' || *at == ')')
            is_open = *at == '(' && memmem(text, (size_t)(at - text), "import", strlen("import"));
        if (*at == '\\' && at[1])
            at += 1 + (at[1] == '\r' && at[2]);
        else if (*at == ';' || (*at == '\n' && !is_open)) {
            *at = '\0';
            return at + 1;
        }
    }
    return NULL;
}

static bool read_source(struct imports *imports, const char *path)
{
    size_t size = 0;
    char *source = read_file(path, MAX_MODULE_BYTES, &size, imports->reader.error);
    const char *folder = pool_keep(imports->reader.pool, path_folder(path));
    bool is_read = source != NULL;
    for (char *statement = source, *next = NULL; is_read && statement; statement = next) {
        next = cut_statement(statement);
        if (strstr(statement, "import") || strstr(statement, "sys.path"))
            is_read = read_statement(imports, folder, statement);
    }
    free(source);
    return is_read;
}

bool import_option_read(const struct reader *reader, const chimera_option *option,
                        struct setting *setting)
{
    const char *text = setting->value.text, *end = strchr(text, ':');
    end = end ? end : strrchr(text, '.');
    if (!end || end == text || !end[1] || strpbrk(text, "/ "))
        return NODE_FAIL(setting->node, reader->error,
                         "%s must name a module and what to take from it, such as mine:MySampler, "
                         "not '%s'",
                         option->name, text);
    struct imports imports = {*reader, setting};
    const char *search_path = getenv("PYTHONPATH");
    char *rest = pool_keep(reader->pool, format_text(".:%s", search_path ? search_path : ""));
    while (rest && *rest)
        add_root(&imports, reader->folder, strsep(&rest, ":"));
    const char *module = pool_keep(reader->pool, copy_span(text, (size_t)(end - text)));
    bool is_read = add_module(&imports, reader->folder, module);
    free((void *)imports.roots);
    return is_read || NODE_FAIL(setting->node, reader->error, "%s", reader->error->message);
}
