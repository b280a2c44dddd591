/* Where to draw each spin. */
#ifndef HTML_POSITIONS_H
#define HTML_POSITIONS_H

#include <chimera/model.h>

struct position {
    double x, y;
};

/* In any unit, for the caller to free. On a Chimera graph the unit is a cell, and the spin that
 * stands for the field has NAN. */
struct position *position_spins(const chimera_model *model);

#endif
