#include "host/options/command_option.h"

#include "lib/base/hash.h"
#include "lib/text/files.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_regular_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static bool is_program(const char *path)
{
    return is_regular_file(path) && access(path, X_OK) == 0;
}

/* As execvp does it in the reader's folder. */
static const char *find_program(const struct reader *reader, const char *name)
{
    if (strchr(name, '/'))
        return is_program(reader_path(reader, name)) ? reader_path(reader, name) : NULL;
    const char *search_path = getenv("PATH");
    char *rest = pool_keep(reader->pool, copy_text(search_path ? search_path : "/bin:/usr/bin"));
    while (rest) {
        const char *path = pool_keep(reader->pool, path_join(strsep(&rest, ":"), name));
        if (is_program(reader_path(reader, path)))
            return reader_path(reader, path);
    }
    return NULL;
}

static bool refuse_program(const struct reader *reader, const struct node *node, const char *name)
{
    const char *advice = "";
    if (is_regular_file(reader_path(reader, name)))
        advice = strchr(name, '/') ? "; the file is not executable"
                                   : "; for this file, write ./ in front";
    else if (strchr(name, ' '))
        advice = "; no shell reads the command, so write it as a list, such as [python3, mine.py]";
    return NODE_FAIL(node, reader->error, "cannot find the program '%s'%s", name, advice);
}

/* NULL for what is no word. Without quotes, YAML takes {file} for a map. */
static const char *word_of(const struct reader *reader, const struct node *node)
{
    if (node->type == NODE_MAP && node->count == 1 && node_is_null(node->items[0]))
        return pool_keep(reader->pool, format_text("{%s}", node->keys[0]->text));
    if (node->type != NODE_SCALAR)
        return NULL;
    return strncmp(node->text, "~/", 2) == 0 ? reader_path(reader, node->text) : node->text;
}

/* The word, or the VALUE of --name=VALUE; or NULL. */
static const char *file_named_by(const struct reader *reader, const char *word)
{
    const char *value = strchr(word, '=');
    if (is_regular_file(reader_path(reader, word)))
        return reader_path(reader, word);
    return value ? file_named_by(reader, value + 1) : NULL;
}

static bool hash_word(const struct reader *reader, const struct node *node, const char *word,
                      bool is_first, struct hash *hash, struct named_file **files)
{
    const char *path = is_first ? find_program(reader, word) : file_named_by(reader, word);
    hash_text(hash, word);
    if (!path)
        return !is_first || refuse_program(reader, node, word);
    if (!named_file_add(reader, path, files))
        return NODE_FAIL(node, reader->error, "%s", reader->error->message);
    hash_text(hash, (*files)->content.hex);
    return true;
}

bool command_option_read(const struct reader *reader, const chimera_option *option,
                         const struct node *node, struct setting *setting)
{
    size_t count = node_list_length(node);
    if (count == 0)
        return NODE_FAIL(node, reader->error, "%s must name a program", option->name);
    chimera_value *words = pool_allocate(reader->pool, count, sizeof *words);
    const chimera_value **items = pool_allocate(reader->pool, count, sizeof(chimera_value *));
    struct hash hash = hash_start();
    struct named_file *files = NULL;
    for (size_t i = 0; i < count; i++) {
        const struct node *item = node_list_item(node, i);
        words[i] = (chimera_value){true, .text = word_of(reader, item), .choice = CHIMERA_NONE};
        items[i] = &words[i];
        if (!words[i].text)
            return NODE_FAIL(item, reader->error, "an argument must be text; put quotes round it");
        if (!hash_word(reader, item, words[i].text, i == 0, &hash, &files))
            return false;
    }
    const char *folder = *reader->folder ? reader->folder : ".";
    chimera_value list = {true, .text = folder, .choice = CHIMERA_NONE, .item_count = count,
                          .items = items};
    *setting = (struct setting){list, pool_keep(reader->pool, copy_text(hash_digest(hash).hex)),
                                node, files};
    return true;
}
