#include "host/plan/instance_file.h"

#include "host/base/log.h"
#include "host/engine/call.h"
#include "host/process/trial.h"
#include "lib/base/names.h"
#include "lib/base/text.h"
#include "lib/model/model.h"
#include "lib/text/files.h"
#include "lib/text/text_file.h"

#include <inttypes.h>
#include <string.h>

#define DETECTION_SECONDS 10

struct read_context {
    const char *path;
    const struct file_reading *reading;
    int64_t variant; /* of the drafts */
};

static bool settle(chimera_draft *draft, const struct file_reading *reading, struct error *error)
{
    if (draft->problem > CHIMERA_MAXCUT)
        return FAIL(error, "the format gave an unknown kind of problem");
    if (draft->problem && reading->problem && draft->problem != reading->problem)
        return FAIL(error, "the file holds a problem of the kind %s, but %s was asked for",
                    problem_name(draft->problem), problem_name(reading->problem));
    if (draft->sense && reading->sense && draft->sense != reading->sense)
        return FAIL(error, "the file has the sense %s, but %s was asked for",
                    sense_name(draft->sense), sense_name(reading->sense));
    if (!draft->problem && !reading->problem)
        return FAIL(error, "the file does not say what problem it holds; give --problem ising, "
                           "qubo or maxcut (in an experiment, the set's 'problem:')");
    draft->problem = draft->problem ? draft->problem : reading->problem;
    draft->sense = draft->sense ? draft->sense : reading->sense;
    if (reading->unit_numerator) {
        draft->unit_numerator = reading->unit_numerator;
        draft->unit_denominator = reading->unit_denominator;
        draft->unit_exponent = 0;
    }
    return true;
}

static chimera_result emit_settled(chimera_host *host, const chimera_draft *draft)
{
    struct call *call = call_of(host);
    struct read_context *context = call->context;
    chimera_draft settled;
    if (draft_copy(draft, &settled, &call->error) &&
        settle(&settled, context->reading, &call->error) &&
        call_emit(host, &settled) == CHIMERA_OK) {
        context->variant |= settled.reading_variant;
        return CHIMERA_OK;
    }
    return host->fail(host, "%s:1:1: %s", context->path, call->error.message);
}

struct format_call {
    const struct step *format;
    const chimera_source *source;
    const struct file_reading *reading;
    struct registry *registry;
};

static void reply_with_score(void *context, FILE *reply)
{
    const struct format_call *call = context;
    fprintf(reply, "%d", call->format->plugin->descriptor.detect(call->source));
}

/* Every format sees every file, so a third party's must not be able to stop the host. */
static int score_of(const struct plugin *format, const chimera_source *source)
{
    if (!format->descriptor.detect || format->is_bundled)
        return format->descriptor.detect ? format->descriptor.detect(source) : 0;
    struct format_call call = {&(struct step){format}, source};
    struct error error;
    char *reply =
        trial_run((struct trial){"its detect", reply_with_score, &call, DETECTION_SECONDS}, &error);
    if (!reply)
        log_message(LOG_WARNING, "%s is passed over: %s", format->path, error.message);
    int score = reply ? (int)strtol(reply, NULL, 10) : 0;
    free(reply);
    return score;
}

/* `no_text` is NULL, or says why the file has none. */
static const struct plugin *detect_format(struct registry *registry, const chimera_source *source,
                                          const struct error *no_text, struct error *error)
{
    const struct plugin *best = NULL, *format = NULL;
    int best_score = 0;
    struct text_builder names;
    FILE *stream = text_builder_open(&names);
    for (size_t i = 0; (format = registry_at(registry, CHIMERA_FORMAT, i)); i++) {
        int score = score_of(format, source);
        fprintf(stream, "%s%s", i > 0 ? ", " : "", format->name);
        if (score > best_score) {
            best = format;
            best_score = score;
        }
    }
    char *listed = text_builder_close(&names);
    if (!best && no_text)
        *error = *no_text;
    else if (!best)
        error_format(error,
                     "%s:1:1: the format is not recognised; name it with --format (in an "
                     "experiment, the set's 'format:') to see what is wrong. The formats are: %s",
                     source->path, listed);
    if (best && best_score < CHIMERA_SURE_DETECTION) {
        error_format(error, "%s:1:1: the format is not sure; if it is %s, give --format %s",
                     source->path, best->name, best->name);
        best = NULL;
    }
    free(listed);
    return best;
}

static struct digest identity_of(const chimera_source *source, const struct read_context *context,
                                 const struct step *format, const struct instance_file *file)
{
    const struct file_reading *reading = context->reading;
    struct hash hash = hash_start();
    hash_content(&hash, source->bytes, source->byte_count);
    step_hash(format, &hash);
    char *terms = format_text("%s %s %" PRId64 "/%" PRId64, problem_name(file->models[0]->problem),
                              sense_name(file->models[0]->sense), reading->unit_numerator,
                              reading->unit_denominator);
    hash_text(&hash, terms);
    free(terms);
    if (reading->pairs)
        hash_text(&hash, reading->pairs == CHIMERA_PAIRS_ONCE ? "pairs once" : "pairs twice");
    if (reading->encoding)
        hash_text(&hash, reading->encoding);
    if (context->variant != 0)
        hash_bytes(&hash, &context->variant, sizeof context->variant);
    return hash_digest(hash);
}

static bool read_with(struct instance_file *file, const struct format_call *with,
                      struct error *error)
{
    const struct step *format = with->format;
    const chimera_source *source = with->source;
    if (!format->plugin->descriptor.read)
        return FAIL(error, "%s: the format %s cannot be read", source->path, format->plugin->name);
    if (source->pairs && !(format->plugin->descriptor.flags & CHIMERA_TAKES_PAIRS))
        return FAIL(error, "%s:1:1: the format %s says itself how pairs count; leave out --pairs",
                    source->path, format->plugin->name);
    struct read_context context = {source->path, with->reading};
    struct call call;
    call_start(&call, format, with->registry);
    call.host.emit = emit_settled;
    call.context = &context;
    bool is_read =
        call_succeeded(&call, format->plugin->descriptor.read(&call.host, source), error) &&
        (call.emitted_count > 0 || FAIL(error, "%s:1:1: the file holds no problem", source->path));
    if (is_read) {
        *file = (struct instance_file){call.emitted, call.emitted_count};
        file->identity = identity_of(source, &context, format, file);
        call.emitted = NULL;
        call.emitted_count = 0;
    }
    call_finish(&call);
    return is_read;
}

static void rehearse_reading(void *context, FILE *reply)
{
    (void)reply;
    struct instance_file file;
    struct error ignored;
    read_with(&file, context, &ignored);
}

static bool read_safely(struct instance_file *file, struct format_call *with, struct error *error)
{
    if (!with->format->plugin->is_bundled &&
        !trial_survives((struct trial){with->format->plugin->name, rehearse_reading, with}, error))
        return FAIL(error, "%s: the format %s", with->source->path, error->message);
    return read_with(file, with, error);
}

/* Whether a format is sure of the bytes alone. Ours would also go by the name of a text file. */
static bool knows_bytes(const struct plugin *format, const struct text_file *file)
{
    const chimera_source source = {sizeof source, format->is_bundled ? "" : file->path,
                                   (unsigned char *)file->bytes, file->byte_count, ""};
    return score_of(format, &source) >= CHIMERA_SURE_DETECTION;
}

/* A binary file needs no unpacking, and a third party's format may be made for an archive. */
static bool is_claimed(const struct text_file *file, const struct plugin *given,
                       struct registry *registry)
{
    const struct plugin *format = NULL;
    for (size_t i = 0; !given && (format = registry_at(registry, CHIMERA_FORMAT, i)); i++)
        if (knows_bytes(format, file))
            return true;
    return given && knows_bytes(given, file);
}

static bool read_text(struct text_file *text, const char *path, const struct field *content,
                      const struct file_reading *reading, struct registry *registry,
                      struct error *error)
{
    *text = (struct text_file){path, .encoding = reading->encoding, .takes_encoding = true,
                               .may_be_binary = true};
    text->byte_count = content ? content->length : 0;
    text->bytes = content ? memcpy(allocate(content->length + 1, 1), content->text, content->length)
                          : read_file(path, MAX_INSTANCE_FILE_BYTES, &text->byte_count, error);
    if (!text->bytes)
        return false;
    text->stays_packed =
        text_file_may_be_packed(text) && is_claimed(text, reading->format, registry);
    return text_file_decode(text, MAX_INSTANCE_FILE_BYTES, error);
}

/* For a file without text, and a format that is not known to do without. */
static bool check_bytes_sufficed(struct instance_file *file, bool is_read,
                                 const struct plugin *format, const struct error *no_text,
                                 struct error *error)
{
    if (is_read && !format->is_bundled && file->models[0]->spin_count > 0)
        return true;
    if (is_read)
        instance_file_free(file);
    if (is_read || format->is_bundled)
        return FAIL(error, "%s", no_text->message);
    return FAIL(error, "%s. If its format is one of text: %s", error->message, no_text->message);
}

bool instance_file_read(struct instance_file *file, const char *path, const struct field *content,
                        const struct file_reading *reading, struct registry *registry,
                        struct error *error)
{
    struct text_file text;
    if (!read_text(&text, path, content, reading, registry, error))
        return false;
    const struct error cause = text.is_binary ? *error : (struct error){""};
    const struct error *no_text = text.is_binary ? &cause : NULL;
    const chimera_source source = {sizeof source,    path,           (unsigned char *)text.bytes,
                                   text.byte_count,  text.text,      text.length,
                                   reading->problem, reading->sense, reading->format_name,
                                   reading->pairs};
    const struct plugin *plugin = NULL;
    if (!no_text && strspn(text.text, " \t\n") == text.length)
        error_format(error, "%s:1:1: the file is empty", path);
    else
        plugin =
            reading->format ? reading->format : detect_format(registry, &source, no_text, error);
    struct pool pool = {0};
    struct step format;
    bool is_read =
        plugin && step_of_plugin(&(struct reader){&pool, registry, "", error}, plugin, &format) &&
        read_safely(file, &(struct format_call){&format, &source, reading, registry}, error);
    if (plugin && no_text && !knows_bytes(plugin, &text))
        is_read = check_bytes_sufficed(file, is_read, plugin, no_text, error);
    pool_free(&pool);
    text_file_free(&text);
    return is_read;
}

void instance_file_free(struct instance_file *file)
{
    for (size_t i = 0; i < file->count; i++)
        model_free(file->models[i]);
    free(file->models);
}

size_t instance_name_length(struct registry *registry, const char *file_name)
{
    struct field extension = path_extension(file_name);
    if (extension.length == 0) /* so no format need be opened */
        return (size_t)(extension.text - file_name);
    bool is_known = field_is_one_of(extension, "txt csv tsv dat");
    const struct plugin *format = NULL;
    for (size_t i = 0; !is_known && (format = registry_at(registry, CHIMERA_FORMAT, i)); i++)
        is_known = field_is_one_of(extension, format->descriptor.extensions);
    return (size_t)((is_known ? extension.text - 1 : extension.text + extension.length) -
                    file_name);
}
