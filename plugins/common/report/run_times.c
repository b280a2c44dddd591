#include "common/report/run_times.h"

#include "lib/base/json_values.h"

#include <string.h>

#define REPLAY "replay"

struct run_times run_times_of(chimera_results *results, const chimera_record *record)
{
    struct run_times times = {record->seconds, record->seconds_to_best, record->cpu_seconds};
    const char *text = record->reads > 0 ? results->record_json(results, record, false) : NULL;
    /* Most records are spared the parsing. */
    json_t *json = text && strstr(text, "\"" REPLAY "\"") ? json_loads(text, 0, NULL) : NULL;
    if (strcmp(json_text_at(json_object_get(json, "step"), "use"), REPLAY) == 0) {
        double seconds = record->reads * json_number_at(json_object_get(json, "statistics"),
                                                        "access_seconds_per_read");
        times = (struct run_times){seconds, seconds, NAN, true};
    }
    json_decref(json);
    return times;
}
