#include "common/programs/safe_names.h"

#include "lib/base/memory.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define LABEL_KEY " chimera-label "
/* SCIP adds variables with these names. */
#define RESERVED_NAMES "constant quadobjvar qmatrixvar nonlinobjvar"

/* CPLEX cuts names off near 255 characters, and some readers limit the length of a comment too. */
enum { LONGEST_NAME = 200, LONGEST_STEM = 180, LABEL_BYTES_PER_LINE = 60 };

static bool is_allowed(char character, const struct name_rules *rules)
{
    return isalnum((unsigned char)character) || strchr(rules->marks, character);
}

/* After a coefficient, e2 or ee reads as its exponent. Others start as infinity and NaN do. */
static bool starts_like_number(const char *name)
{
    if (tolower((unsigned char)*name) == 'e')
        return !name[1] || isdigit((unsigned char)name[1]) ||
               tolower((unsigned char)name[1]) == 'e';
    return strncasecmp(name, "inf", strlen("inf")) == 0 ||
           strncasecmp(name, "nan", strlen("nan")) == 0;
}

static bool is_safe(const char *name, const struct name_rules *rules)
{
    for (const char *at = name; *at; at++)
        if (!is_allowed(*at, rules))
            return false;
    const struct field word = field_of_text(name);
    return (isalpha((unsigned char)*name) || *name == '_') && word.length <= LONGEST_NAME &&
           !starts_like_number(name) && !field_is_one_of(word, rules->keywords) &&
           !field_is_one_of(word, RESERVED_NAMES);
}

/* No keyword starts with the prefix. */
static char *new_name(const char *prefix, const char *label, const struct name_rules *rules,
                      struct labels *taken, int64_t *last_suffix)
{
    char *stem = format_text("%s%.*s", prefix, LONGEST_STEM, label);
    for (char *at = stem; *at; at++)
        if (!is_allowed(*at, rules))
            *at = '_';
    char *name = copy_text(stem);
    for (const int32_t count = taken->count; labels_intern(taken, field_of_text(name)) < count;) {
        free(name);
        name = format_text("%s_%lld", stem, (long long)++*last_suffix);
    }
    free(stem);
    return name;
}

/* Blanks, control characters and % are written as %XX. A long label takes several lines. */
static void write_comments(FILE *stream, char mark, const char *name, const char *label)
{
    const unsigned char *at = (const unsigned char *)label;
    do {
        fprintf(stream, "%c" LABEL_KEY "%s ", mark, name);
        for (int i = 0; *at && (i < LABEL_BYTES_PER_LINE || (*at & 0xC0) == 0x80); i++, at++)
            fprintf(stream, iscntrl(*at) || *at == ' ' || *at == '%' ? "%%%02X" : "%c", *at);
        fputc('\n', stream);
    } while (*at);
}

char **safe_names_write(chimera_host *host, const chimera_model *model,
                        const char *const *row_labels, int32_t row_count,
                        const struct name_rules *rules, FILE *stream)
{
    const int32_t spin_count = model->spin_count, count = spin_count + row_count;
    char **names = allocate((size_t)count, sizeof *names);
    struct labels taken = {0};
    for (int32_t i = 0; i < count; i++) {
        const char *label = i < spin_count ? model->labels[i] : row_labels[i - spin_count];
        const int32_t taken_count = taken.count;
        if (is_safe(label, rules) && labels_intern(&taken, field_of_text(label)) == taken_count)
            names[i] = copy_text(label);
    }
    if (taken.count < count)
        host->log(host, CHIMERA_LOG_WARNING,
                  "some labels are no safe names in the format %s; the file's first comments give "
                  "their names",
                  rules->format);
    int64_t last_suffix = 0;
    for (int32_t i = 0; i < count; i++) {
        if (names[i])
            continue;
        const char *label = i < spin_count ? model->labels[i] : row_labels[i - spin_count];
        names[i] = new_name(i < spin_count ? "x" : "row_", label, rules, &taken, &last_suffix);
        write_comments(stream, rules->comment_mark, names[i], label);
    }
    labels_free(&taken);
    return names;
}

void safe_names_free(char **names, int32_t count)
{
    for (int32_t i = 0; i < count; i++)
        free(names[i]);
    free(names);
}

bool comment_keeps_label(const char *text)
{
    return strncmp(text, LABEL_KEY, strlen(LABEL_KEY)) == 0;
}

/* The character that %XX stands for, or 0. Only ASCII is escaped, so a label stays valid UTF-8. */
static char escaped_at(const char *at)
{
    if (*at != '%' || at[1] < '0' || at[1] > '7' || !isxdigit((unsigned char)at[2]))
        return 0;
    return (char)strtol((const char[]){at[1], at[2], 0}, NULL, 16);
}

static struct field take_word(const char **at)
{
    const char *start = *at + strspn(*at, " \t");
    *at = start + strcspn(start, " \t\n");
    return (struct field){start, (size_t)(*at - start)};
}

/* Joins the lines from here on that are about this name, and moves to the end of the last. */
static char *take_label(const char **at, struct field name)
{
    char *label = NULL;
    size_t length = 0;
    for (const char *next = *at;;) {
        const struct field text = take_word(&next);
        label = reallocate(label, length + text.length + 1, 1);
        for (size_t i = 0; i < text.length; i++) {
            const char escaped = escaped_at(text.text + i);
            label[length++] = (char)(escaped ? escaped : text.text[i]);
            i += escaped ? strlen("XX") : 0;
        }
        *at = next = strchrnul(next, '\n');
        if (!next[0] || !next[1] || !comment_keeps_label(next + 2))
            break;
        next += 2 + strlen(LABEL_KEY);
        const struct field other = take_word(&next);
        if (other.length != name.length || memcmp(other.text, name.text, name.length) != 0)
            break;
    }
    label[length] = '\0';
    return label;
}

struct kept_labels kept_labels_read(const chimera_source *source)
{
    struct kept_labels kept = {0};
    for (const char *at = source->text; (at = strstr(at, LABEL_KEY));) {
        at += strlen(LABEL_KEY);
        const struct field name = take_word(&at);
        char *label = take_label(&at, name);
        int32_t count = kept.names.count;
        if (labels_intern(&kept.names, name) == count)
            *APPEND(kept.texts, count) = label;
        else
            free(label);
    }
    return kept;
}

char *kept_label_of(const struct kept_labels *kept, char *name)
{
    const int32_t index = labels_find(&kept->names, field_of_text(name));
    if (index == CHIMERA_NONE)
        return name;
    free(name);
    return copy_text(kept->texts[index]);
}

void kept_labels_free(struct kept_labels *kept)
{
    safe_names_free(kept->texts, kept->names.count);
    labels_free(&kept->names);
}
