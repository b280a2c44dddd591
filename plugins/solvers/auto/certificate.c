#include "certificate.h"

#include "common/search/proof.h"
#include "lib/base/memory.h"
#include "lib/model/gap.h"
#include "lib/model/model.h"
#include "lib/text/gzip.h"

#include <string.h>

/* The restated problems then have units too, and their components inherit those. */
#define MOST_UNITS 0x1p45
enum { MOST_UNIT_PART = 1000000 };

bool can_compose_certificate(chimera_host *host, const chimera_task *task)
{
    const chimera_model *model = task->model;
    return task->is_whole_problem && model_is_plain(model) && model->integers &&
           model->total_weight <= MOST_UNITS * model->integers->unit &&
           model->integers->numerator <= MOST_UNIT_PART &&
           model->integers->denominator <= MOST_UNIT_PART &&
           host->find_plugin(host, CHIMERA_SOLVER, "sdp");
}

void argument_keep(struct argument *kept, struct text_builder *text, double bound)
{
    if (kept->bytes && bound <= kept->bound)
        return;
    free(kept->bytes);
    *kept = (struct argument){text->text, text->length, bound};
    text->text = NULL;
}

void store_composed_certificate(const struct progress *progress, const struct argument *argument)
{
    const chimera_model *model = progress->task.model;
    struct text_builder head, file;
    fprintf(text_builder_open(&head), "chimera-certificate 5\nspins %d\n", model->spin_count);
    proof_write_claim(
        head.stream, model, progress->state,
        proven_gap(model, fmax(progress->bound, -model->total_weight), progress->energy));
    text_builder_close(&head);
    gzip_write_quickly(text_builder_open(&file), head.text, head.length);
    fwrite(argument->bytes, 1, argument->size, file.stream);
    gzip_write_quickly(file.stream, "end\n", strlen("end\n"));
    text_builder_close(&file);
    proof_attach(progress->host, file.text, file.length);
    free(head.text);
    free(file.text);
}
