#include "lib/base/order.h"

#include <stdint.h>

int compare_int32(const void *first, const void *second)
{
    int32_t left = *(const int32_t *)first, right = *(const int32_t *)second;
    return (left > right) - (left < right);
}

/* Hoare's selection: afterwards no value before `rank` is larger, and none after it is smaller. */
double select_rank(double *values, size_t count, size_t rank)
{
    for (ptrdiff_t first = 0, last = (ptrdiff_t)count - 1; first < last;) {
        double pivot = values[rank];
        ptrdiff_t left = first, right = last;
        while (left <= right) {
            while (values[left] < pivot)
                left++;
            while (values[right] > pivot)
                right--;
            if (left <= right) {
                double held = values[left];
                values[left++] = values[right];
                values[right--] = held;
            }
        }
        first = right < (ptrdiff_t)rank ? left : first;
        last = left > (ptrdiff_t)rank ? right : last;
    }
    return values[rank];
}
