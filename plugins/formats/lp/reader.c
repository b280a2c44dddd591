/* The file as a sequence of sections. */
#include "formats/lp/reader.h"

#include "common/programs/program_draft.h"
#include "formats/lp/lp.h"

#include <stdlib.h>
#include <string.h>

/* A title such as "Max cut of G1" starts like an LP file, but does not go on like one. */
int lp_detect(const chimera_source *source)
{
    struct lexer lexer = lexer_start(source);
    if (lexer.token.keyword != KEYWORD_MINIMISE && lexer.token.keyword != KEYWORD_MAXIMISE)
        return 0;
    const char *after_sense = lexer.next + strspn(lexer.next, " \t");
    bool looks_like_lp = *after_sense == '\n' || *after_sense == ':';
    for (const char *line = lexer.next; (line = strchr(line, '\n'));) {
        lexer.next = line;
        lexer_advance(&lexer);
        if (lexer.token.keyword == KEYWORD_END || lexer.token.keyword == KEYWORD_CONSTRAINTS)
            return 92;
        line = lexer.next;
    }
    return looks_like_lp ? CHIMERA_SURE_DETECTION + 1 : 0;
}

void lp_expected(struct lp_reader *reader, const char *what)
{
    const struct token *token = &reader->lexer.token;
    struct error *error = &reader->program.file.error;
    if (token->kind == TOKEN_EOF)
        error_format(error, "the file ends; expected %s", what);
    else
        error_format(error, "expected %s, not '%.*s'", what, FIELD_ARGUMENTS(token->text));
    source_error(reader->program.source, token->text.text, error, "%s", error->message);
}

bool lp_section_goes_on(const struct lp_reader *reader)
{
    return reader->lexer.token.kind != TOKEN_KEYWORD && reader->lexer.token.kind != TOKEN_EOF;
}

int lp_take_signs(struct lp_reader *reader)
{
    struct lexer *lexer = &reader->lexer;
    int product = 0;
    for (; lexer->token.symbol == '+' || lexer->token.symbol == '-'; lexer_advance(lexer))
        product = (product < 0) == (lexer->token.symbol == '-') ? 1 : -1;
    return product;
}

/* For the first item of a section that must be empty. */
static bool refuse_item(struct lp_reader *reader, enum keyword section)
{
    const struct field first = reader->lexer.token.text, label = lexer_take_label(&reader->lexer);
    const struct field name = label.length > 0 ? label : first;
    return PROGRAM_FAIL(&reader->program, first.text, "the %s '%.*s' %s",
                        section == KEYWORD_SEMI_CONTINUOUS ? "variable" : "constraint",
                        FIELD_ARGUMENTS(name),
                        section == KEYWORD_SEMI_CONTINUOUS ? IS_SEMI_CONTINUOUS
                        : section == KEYWORD_SOS           ? IS_SOS
                                                           : IS_GENERAL);
}

static bool read_section(struct lp_reader *reader)
{
    enum keyword keyword = reader->lexer.token.keyword;
    if (keyword == KEYWORD_MINIMISE || keyword == KEYWORD_MAXIMISE)
        return LP_FAIL(reader, "this is a second objective; a problem can have only one");
    if (keyword == NO_KEYWORD)
        return LP_EXPECTED(reader, "End");
    lexer_advance(&reader->lexer);
    lexer_take(&reader->lexer, ':');
    if (keyword == KEYWORD_BOUNDS)
        return lp_read_bounds(reader);
    if (keyword == KEYWORD_BINARIES || keyword == KEYWORD_GENERALS)
        return lp_read_declarations(reader, keyword == KEYWORD_BINARIES ? BINARY : INTEGER);
    if (keyword == KEYWORD_CONSTRAINTS)
        return lp_read_constraints(reader);
    return !lp_section_goes_on(reader) || refuse_item(reader, keyword);
}

static bool read_sections(struct lp_reader *reader, chimera_sense *sense)
{
    const struct token *token = &reader->lexer.token;
    if (token->keyword != KEYWORD_MINIMISE && token->keyword != KEYWORD_MAXIMISE)
        return LP_EXPECTED(reader, "Minimize or Maximize");
    *sense = token->keyword == KEYWORD_MINIMISE ? CHIMERA_MINIMISE : CHIMERA_MAXIMISE;
    lexer_advance(&reader->lexer);
    if (token->symbol == ':')
        return LP_FAIL(reader, "this looks like lp_solve's format; only CPLEX's LP is read");
    lexer_take_label(&reader->lexer);
    bool is_read =
        lp_read_sum(reader, IN_OBJECTIVE) &&
        (!lp_section_goes_on(reader) ||
         LP_FAIL(reader, "this is a constraint, so the line Subject To must come before it"));
    while (is_read && token->keyword != KEYWORD_END)
        is_read = read_section(reader);
    if (!is_read)
        return false;
    lexer_advance(&reader->lexer);
    return token->kind == TOKEN_EOF || LP_EXPECTED(reader, "nothing after End");
}

chimera_result lp_read(chimera_host *host, const chimera_source *source, bool is_polynomial)
{
    struct lp_reader reader = {
        {source, term_file_start(host, source)}, lexer_start(source), is_polynomial};
    chimera_sense sense = CHIMERA_SENSE_UNSTATED;
    bool is_read =
        read_sections(&reader, &sense) && linear_program_read_comments(&reader.program, '\\');
    free(reader.factors);
    return linear_program_finish(&reader.program, sense, is_read);
}
