/* One cmocka test for each build of a kernel. */
#ifndef TESTS_BUILDS_H
#define TESTS_BUILDS_H

#include "lib/simd.h"
#include "support/unit.h"

#define TEST_IN_BUILD(function, build, level)                                                      \
    TEST(function##_##build)                                                                       \
    {                                                                                              \
        if (simd_is_supported(level))                                                              \
            function(level);                                                                       \
        else                                                                                       \
            skip();                                                                                \
    }

#define TEST_EACH_BUILD(function)                                                                  \
    TEST_IN_BUILD(function, portable, SIMD_PORTABLE)                                               \
    TEST_IN_BUILD(function, avx2, SIMD_AVX2)                                                       \
    TEST_IN_BUILD(function, avx512, SIMD_AVX512)

#define EACH_BUILD(function)                                                                       \
    cmocka_unit_test(function##_portable), cmocka_unit_test(function##_avx2),                      \
        cmocka_unit_test(function##_avx512)

#endif
