#include "common/formats/comments.h"

#include "common/formats/long_number.h"
#include "lib/base/memory.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define MINIMISING                                                                                 \
    "minimize minimise minimized minimised minimizing minimising minimization minimisation"
#define MAXIMISING                                                                                 \
    "maximize maximise maximized maximised maximizing maximising maximization maximisation"
/* These may stand between a word such as "offset" and its number. */
#define FILLERS "term of the objective function energy value factor is by to equals"

/* The scanner with its row as a comment, whichever mark that has. */
static struct scanner as_comment(struct scanner scanner)
{
    struct row *row = &scanner.row;
    if (row->field_count > 0) {
        const char *start = row->fields[0].text + (row->fields[0].length > 0);
        row->comment = (struct field){start, (size_t)(row->end - start)};
        row->field_count = 0;
    }
    return scanner;
}

static struct row words_of(const struct row *comment)
{
    struct scanner words = scanner_start("", comment->comment.text, comment->comment.length);
    scanner_next(&words);
    return words.row;
}

bool comment_is_zimpls(const struct scanner *scanner)
{
    const struct scanner comment = as_comment(*scanner);
    const struct row words = words_of(&comment.row);
    return words.field_count >= 2 && (field_is_one_of(words.fields[0], "objectiveoffset") ||
                                      (field_is_one_of(words.fields[0], "vars") &&
                                       field_is_one_of(words.fields[1], "non-zeros")));
}

/* Finds `key = value`, `key: value` or `key value`, and gives a row whose one field is the value.
 */
static bool find_setting(const struct scanner *comment, const char *key, struct scanner *setting)
{
    /* Most comments are plain text. */
    struct field text = comment->row.comment;
    size_t filler = strspn(text.text, " \t,;\"\xC2\xA0");
    if (strncasecmp(text.text + filler, key, strlen(key)) != 0)
        return false;
    *setting = *comment;
    if (scanner_setting(setting, key))
        return true;
    const struct row words = words_of(&comment->row);
    setting->row.fields[setting->row.field_count++] = words.fields[1];
    return words.field_count == 2 && field_is_one_of(words.fields[0], key);
}

static bool take_setting(struct term_file *file, struct scanner *setting, int which)
{
    double rounded = 0;
    if (!scanner_real(setting, 0, &rounded, &file->error))
        return false;
    const struct long_decimal value = long_number_value(setting->row.fields[0], rounded);
    struct comment_settings *settings = &file->settings;
    struct terms constant = {0};
    if (!long_number_add_constant(&constant, setting->row.fields[0], rounded))
        return SCANNER_FAIL(setting, 0, &file->error, CONSTANT_TOO_LONG);
    if (settings->is_given[which] && !long_decimal_is_equal(value, settings->values[which]))
        return SCANNER_FAIL(setting, 0, &file->error,
                            "an earlier line gave another value for this");
    settings->values[which] = value;
    settings->is_given[which] = true;
    return true;
}

/* Whether the setting is a number with nothing behind it. */
static bool is_bare_number(const struct scanner *setting)
{
    struct field number = setting->row.fields[0];
    const char *after = number.text + number.length;
    return field_is_number(number) && after + strspn(after, " \t,;\"") >= setting->row.end;
}

/* Takes the next run of letters, or the next number, off the text. It is empty at the end. */
static struct field next_token(struct field *text)
{
    const char *at = text->text, *end = at + text->length;
    while (at < end && !isalnum((unsigned char)*at))
        at++;
    const char *start = at;
    double number = 0;
    if (at < end && isdigit((unsigned char)*at)) {
        start -= start > text->text && start[-1] == '.';
        start -= start > text->text && start[-1] == '-';
        const char *after = decimal_scan(start, end, '.', &number);
        at = after ? after : at + 1;
        if (end - at > 1 && *at == ',' && isdigit((unsigned char)at[1]))
            at += 1 + strspn(at + 1, "0123456789");
    } else {
        while (at < end && isalpha((unsigned char)*at))
            at++;
    }
    *text = (struct field){at, (size_t)(end - at)};
    return (struct field){start, (size_t)(at - start)};
}

static struct field next_past_fillers(struct field *text)
{
    struct field token = next_token(text);
    while (field_is_one_of(token, FILLERS))
        token = next_token(text);
    return token;
}

static struct field first_number(struct field text)
{
    struct field token = next_token(&text);
    while (token.length > 0 && !field_is_number(token))
        token = next_token(&text);
    return token;
}

static chimera_sense sense_named(struct field word)
{
    if (field_is_one_of(word, "min minimum " MINIMISING))
        return CHIMERA_MINIMISE;
    return field_is_one_of(word, "max maximum " MAXIMISING) ? CHIMERA_MAXIMISE
                                                            : CHIMERA_SENSE_UNSTATED;
}

#define SENSE_KEYS "sense objsense objectivesense direction goal"

/* As in "maximize", "sense=max" or "objective: maximise", with nothing else. */
static chimera_sense sense_stated(struct field text)
{
    struct field word = next_past_fillers(&text);
    if (field_is_one_of(word, SENSE_KEYS))
        word = next_past_fillers(&text);
    return next_past_fillers(&text).length == 0 ? sense_named(word) : CHIMERA_SENSE_UNSTATED;
}

/* `rest` follows the word. Neither 0 as an offset nor 1 as a scale changes anything. */
static bool check_number_word(struct term_file *file, const struct scanner *comment,
                              struct field previous, struct field word, struct field rest)
{
    bool is_scale = field_is_one_of(word, "scale scaling scaled") &&
                    (previous.length == 0 || field_is_one_of(previous, FILLERS));
    bool is_offset =
        field_is_one_of(word, "offset objectiveoffset") && !field_is_one_of(previous, "index");
    bool is_constant = field_is_one_of(word, "constant const shift shifted") &&
                       !field_is_one_of(previous, "coupling lattice penalty index");
    if (!is_scale && !is_offset && !is_constant)
        return true;
    /* "Offset" has few other meanings, so its number may stand anywhere. */
    struct field number = is_offset ? first_number(rest) : next_past_fillers(&rest);
    if (is_offset && number.length == 0)
        number = first_number(comment->row.comment);
    struct scanner place = *comment;
    place.row.fields[place.row.field_count++] = number;
    double value = 0;
    if (!field_is_number(number) || (field_to_real(number, '.', &value) && value == is_scale))
        return true;
    return SCANNER_FAIL(&place, 0, &file->error,
                        "this %.*s may or may not be part of the objective; write the line as "
                        "'# chimera-%s=%.*s' if it is, and remove it if not",
                        FIELD_ARGUMENTS(word), is_scale ? "scale" : "offset",
                        FIELD_ARGUMENTS(number));
}

/* As in "is_max: true" or "minimize=False", which means the opposite. `rest` follows the word. */
static chimera_sense sense_switched(struct field word, struct field rest)
{
    const chimera_sense sense = sense_named(word);
    if (!sense)
        return CHIMERA_SENSE_UNSTATED;
    const struct field value = next_token(&rest);
    if (field_is_one_of(value, "true yes"))
        return sense;
    /* Not as in "maximize 0-1 programs", "minimize no. of edges" or "min 0". */
    bool is_off = field_is_one_of(value, "false") ||
                  (field_is_one_of(value, "no 0") && next_token(&rest).length == 0 &&
                   field_is_one_of(word, MINIMISING " " MAXIMISING));
    if (!is_off)
        return CHIMERA_SENSE_UNSTATED;
    return sense == CHIMERA_MINIMISE ? CHIMERA_MAXIMISE : CHIMERA_MINIMISE;
}

/* A sentence may be about the problem that was encoded, so it is never applied. */
static bool check_sentence(struct term_file *file, const struct scanner *comment)
{
    struct field rest = comment->row.comment, previous = {""};
    for (struct field word; (word = next_token(&rest)).length > 0; previous = word) {
        const chimera_sense switched = sense_switched(word, rest);
        if (switched)
            file->settings.sense_lines[switched] = comment->row.line;
        else if (field_is_one_of(word, MINIMISING " " MAXIMISING) ||
                 (sense_named(word) && field_is_one_of(previous, SENSE_KEYS)))
            file->settings.sense_lines[sense_named(word)] = comment->row.line;
        /* As in "max x'Qx", but not in "max degree". */
        if (sense_named(previous) && field_is_one_of(word, "x s f h e sum xqx xtqx"))
            file->settings.sense_lines[sense_named(previous)] = comment->row.line;
        if (!check_number_word(file, comment, previous, word, rest))
            return false;
    }
    return true;
}

static bool read_statement(struct term_file *file, const struct scanner *comment)
{
    static const struct {
        const char *key;
        int setting;
        bool is_common_word;
    } keys[] = {{"chimera-offset", OWN_OFFSET},
                {"chimera-scale", OWN_SCALE},
                {"objectiveoffset", OFFSET},
                {"offset", OFFSET, true},
                {"scale", SCALE, true}};
    struct scanner setting;
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (find_setting(comment, keys[i].key, &setting) &&
            (!keys[i].is_common_word || (file->has_scaling && is_bare_number(&setting))))
            return take_setting(file, &setting, keys[i].setting);
    const chimera_sense sense = sense_stated(comment->row.comment);
    if (!sense)
        return file->quotes_its_model || check_sentence(file, comment);
    if (file->settings.sense && file->settings.sense != sense)
        return SCANNER_FAIL(comment, 0, &file->error, "an earlier line gave another sense");
    file->settings.sense = sense;
    return true;
}

bool comments_mention(const struct scanner *scanner, const char *words)
{
    struct field rest = {scanner->text, (size_t)(scanner->row.start - scanner->text)};
    for (struct field word; (word = next_token(&rest)).length > 0;)
        if (field_is_one_of(word, words))
            return true;
    return false;
}

static void refuse_unless(struct term_file *file, bool is_read)
{
    if (!is_read && !*file->refusal.message)
        file->refusal = file->error;
}

static void check_part_of_row(struct term_file *file, struct field text)
{
    struct scanner comment = file->scanner;
    comment.row.comment = text;
    comment.row.field_count = 0;
    refuse_unless(file, read_statement(file, &comment));
}

void comment_check_trailing(struct term_file *file)
{
    if (file->host && file->scanner.row.comment.text)
        check_part_of_row(file, file->scanner.row.comment);
}

bool term_file_pass_title(struct term_file *file)
{
    if (!row_may_be_title(&file->scanner.row) || file->title_count == MOST_TITLE_ROWS)
        return false;
    file->title_count++;
    if (file->host) {
        const struct row *row = &file->scanner.row;
        check_part_of_row(file, (struct field){row->start, (size_t)(row->end - row->start)});
        file->host->log(file->host, CHIMERA_LOG_WARNING,
                        "%s:%zu:1: this line holds no term, and is taken as a heading",
                        file->scanner.path, file->scanner.row.line);
    }
    return true;
}

bool starts_with_spreadsheet_error(struct field text)
{
    return field_is_one_of((struct field){text.text, strcspn(text.text, ",;\t\" \n")},
                           "n/a ref! div/0! value! name? num! null!");
}

bool comment_read(struct term_file *file)
{
    const struct row *row = &file->scanner.row;
    if (row->field_count == 0 && starts_with_spreadsheet_error(row->comment))
        return SCANNER_FAIL(&file->scanner, 0, &file->error,
                            "this line starts with an error of a spreadsheet");
    const struct scanner comment = as_comment(file->scanner);
    return read_statement(file, &comment);
}

bool comment_read_with_vartype(struct term_file *file)
{
    struct scanner setting = file->scanner;
    if (!scanner_setting(&setting, "vartype"))
        return comment_read(file);
    struct field name = setting.row.fields[0];
    bool is_spin = field_is_one_of(name, "spin vartype.spin ising");
    if (!is_spin && !field_is_one_of(name, "binary vartype.binary qubo"))
        return SCANNER_FAIL(&setting, 0, &file->error, "vartype must be SPIN or BINARY, not '%.*s'",
                            FIELD_ARGUMENTS(name));
    chimera_problem stated = is_spin ? CHIMERA_ISING : CHIMERA_QUBO;
    if (file->problem && file->problem != stated)
        return SCANNER_FAIL(&setting, 0, &file->error, "an earlier line gave another vartype");
    file->problem = stated;
    return check_sentence(file, &file->scanner);
}

bool comments_read_to_data(struct term_file *file)
{
    const struct row *row = &file->scanner.row;
    while (scanner_next(&file->scanner)) {
        if (row->field_count > 0 && !(file->has_c_comments && row_starts_with_c(row))) {
            comment_check_trailing(file);
            return true;
        }
        refuse_unless(file, !file->host || comment_read(file));
    }
    return false;
}

bool comments_read_past_titles(struct term_file *file)
{
    while (comments_read_to_data(file))
        if (!term_file_pass_title(file))
            return true;
    return false;
}

void comment_write_vartype(FILE *stream, chimera_problem problem)
{
    fprintf(stream, "# vartype=%s\n", problem == CHIMERA_ISING ? "SPIN" : "BINARY");
}

void comments_write(chimera_host *host, FILE *stream, struct long_decimal offset, double scale)
{
    if (offset.mantissa != 0)
        fprintf(stream, "# chimera-offset=%s\n", long_number_text(offset, false).text);
    if (scale != 1)
        fprintf(stream, "# chimera-scale=%s\n", decimal_text(scale).text);
    if (offset.mantissa != 0 || scale != 1)
        host->log(host, CHIMERA_LOG_WARNING,
                  "the format has no place for an offset or a scale; they are written as comments, "
                  "which other programs ignore");
}
