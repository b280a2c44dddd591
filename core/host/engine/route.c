#include "host/engine/route.h"

#include "host/engine/call.h"
#include "host/options/yaml_tree.h"
#include "lib/model/constraints.h"
#include "lib/model/model.h"

bool route_advance(struct route *route, const chimera_model *model, const struct reader *reader,
                   struct steps *leg)
{
    const struct steps *own = &route->step->transforms;
    const size_t left = own->count - route->applied_count;
    const struct step *next = left > 0 ? &own->items[route->applied_count] : &route->step->solver;
    const uint32_t lacking =
        left == 0 && route->has_skipped_soft && soft_constraint_count(model) > 0
            ? CHIMERA_TAKES_CONSTRAINTS
            : flag_lacking_for(next->plugin, model);
    if (lacking && lacking == route->removed) /* a third party's transform has taken the name */
        return check_takes_model(next->plugin, model, reader->error);
    route->removed = lacking;
    if (!lacking) {
        /* Each relaxation needs a frame of its own, since its bounds pass as objectives. */
        *leg = (struct steps){(struct step *)next, left == 0 || model_is_plain(model) ? left : 1};
        route->applied_count += leg->count;
        return true;
    }
    const char *text = lacking == CHIMERA_TAKES_PRODUCTS ? "quadratize"
                       : route->wants_safe_weight        ? "{use: penalize, weight: safe}"
                                                         : "penalize";
    const struct node *node = yaml_read_text(reader->pool, "the host", text, reader->error);
    return node && steps_read(reader, CHIMERA_TRANSFORM, node, leg);
}
