/* Finds products of a row's slack with another slack that X = V V' makes negative. */
#ifndef SDP_PRODUCT_SEPARATION_H
#define SDP_PRODUCT_SEPARATION_H

#include "relaxation.h"

/* Drops the products without a multiplier, and adds violated ones. Returns how many. It
 * follows a descent, and the relaxation has to be refreshed afterwards. */
size_t renew_products(const struct relaxation *relaxation);

#endif
