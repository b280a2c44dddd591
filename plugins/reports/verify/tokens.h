/* The words and numbers of a certificate, which may be gzipped. */
#ifndef VERIFY_TOKENS_H
#define VERIFY_TOKENS_H

#include "lib/base/error.h"

#include <stdint.h>
#include <zlib.h>

/* After the first failure, `has_failed` stays set and numbers are the lowest that were allowed. */
struct tokens {
    gzFile file;
    long line;
    char word[64];
    bool has_failed;
    struct error error;
};

/* Keeps the first cause, with its line. Returns false. */
bool reject(struct tokens *tokens, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Empty at the end of the file. */
const char *next_word(struct tokens *tokens);
bool expect_word(struct tokens *tokens, const char *word);
int64_t next_number(struct tokens *tokens, int64_t lowest, int64_t highest);
int64_t number_after(struct tokens *tokens, const char *word, int64_t lowest, int64_t highest);
/* The nearest double, which must be finite; 0 after a failure. */
double decimal_after(struct tokens *tokens, const char *word);

#endif
