/* A report: says who proved what. */
#include <chimera/plugin.h>

static chimera_result report(chimera_host *host, chimera_results *results)
{
    (void)host;
    for (size_t i = 0; i < results->instance_count; i++) {
        const chimera_instance *instance = results->instances[i];
        for (size_t run = 0; run < instance->record_count; run++) {
            const chimera_record *record = instance->records[run];
            if (record->status == CHIMERA_STATUS_OPTIMAL)
                fprintf(results->text, "%s: %s proved %.15g\n", instance->name,
                        results->solvers[record->solver], record->objective);
        }
    }
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {CHIMERA_ABI,
                  .kind = CHIMERA_REPORT,
                  .name = "proofs",
                  .version = "1.0",
                  .summary = "says who proved what",
                  .report = report};
