/* The file as a sequence of sections. */
#include "formats/lp/reader.h"

#include "formats/lp/lp.h"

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

static bool read_section(struct lp_reader *reader)
{
    enum keyword keyword = reader->lexer.token.keyword;
    if (keyword == KEYWORD_MINIMISE || keyword == KEYWORD_MAXIMISE)
        return LP_FAIL(reader, "this is a second objective; a QUBO has one");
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
    return !lp_section_goes_on(reader) ||
           LP_FAIL(reader, "this is a semi-continuous variable, so the problem is no plain QUBO");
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
    bool is_read = lp_read_objective(reader);
    while (is_read && token->keyword != KEYWORD_END)
        is_read = read_section(reader);
    if (!is_read)
        return false;
    lexer_advance(&reader->lexer);
    return token->kind == TOKEN_EOF || LP_EXPECTED(reader, "nothing after End");
}

chimera_result lp_read(chimera_host *host, const chimera_source *source)
{
    struct lp_reader reader = {{source, term_file_start(host, source)}, lexer_start(source)};
    chimera_sense sense = CHIMERA_SENSE_UNSTATED;
    bool is_read =
        read_sections(&reader, &sense) && linear_program_read_comments(&reader.program, '\\');
    return linear_program_finish(&reader.program, sense, is_read);
}
