/* A list of models, in a file or a pipe. Each is a line `LENGTH {KEYS}`, and then so many bytes. */
#ifndef HOST_MODEL_LIST_H
#define HOST_MODEL_LIST_H

#include "host/engine/channel.h"
#include "host/plan/plan.h"

struct model_list {
    const struct set *set;
    struct registry *registry;
    int descriptor;
    bool is_file; /* so its models can be read again */
    struct inbox inbox;
    size_t count, offset; /* of the models and bytes that have been taken */
    bool is_closed;       /* no more bytes will come */
    bool has_ended;
};

/* The list is to be closed whatever the result. */
bool model_list_open(struct model_list *list, const struct set *set, struct registry *registry,
                     struct error *error);
/* False if the list has ended, or if the next has not come whole and `waits` is false. The instance
 * has either a model or a fault, and the caller frees those and its name. After a fault in the
 * framing itself, the list ends. */
bool model_list_take(struct model_list *list, bool waits, struct instance *instance);
void model_list_close(struct model_list *list);

/* NULL unless the file still has it. */
const chimera_model *model_list_read_again(const struct instance *instance,
                                           struct registry *registry);

#endif
