#include "kernels/kernels.h"

extern const struct kernels kernels_portable, kernels_avx2, kernels_avx512;

const struct kernels *kernels_for(enum simd_level level)
{
#ifdef __x86_64__
    if (level != SIMD_PORTABLE)
        return level == SIMD_AVX512 ? &kernels_avx512 : &kernels_avx2;
#endif
    (void)level;
    return &kernels_portable;
}
