/* cmocka, after the headers that it expects. */
#ifndef TESTS_UNIT_H
#define TESTS_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define TEST(name) static void name(__attribute__((unused)) void **fixture)

#define assert_same_double(actual, expected)                                                       \
    do {                                                                                           \
        double actual_value = (actual), expected_value = (expected);                               \
        if (actual_value != expected_value)                                                        \
            fail_msg("%.17g is not %.17g", actual_value, expected_value);                          \
    } while (0)

#endif
