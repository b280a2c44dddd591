/* Values as Python prints them. A function that does not find its value leaves the place as it is.
 */
#ifndef COMMON_PYTHON_TEXT_H
#define COMMON_PYTHON_TEXT_H

#include "lib/text/field.h"

struct python {
    const char *at, *end;
};

/* Passes blanks, line ends and comments. Returns the next character, or 0 at the end. */
char python_peek(struct python *python);
bool python_take(struct python *python, char symbol);
/* Passes a start such as `Q =`, `np.array(` or `defaultdict(<class 'int'>,`, if the bracket follows
 * it on the same line. The bracket comes next then. */
bool python_find_opening(struct python *python, char bracket);

/* Also np.float64(2.5), True and False. Too large a number gives an infinity. */
bool python_number(struct python *python, double *value);
/* The same with its text, which is empty for True and False. */
bool python_number_with_text(struct python *python, struct field *text, double *value);
/* What stands between the quotes, with its escapes as they are. */
bool python_string(struct python *python, struct field *content);
/* A number, a string, or a tuple of such. The caller frees it. NULL if there is none. */
char *python_label(struct python *python);
/* Passes anything up to the next comma or closing bracket that is not within it. */
void python_skip_value(struct python *python);

#endif
