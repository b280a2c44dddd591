/* The times of a run, as tables and plots show them. */
#ifndef COMMON_REPORT_RUN_TIMES_H
#define COMMON_REPORT_RUN_TIMES_H

#include <chimera/results.h>

struct run_times {
    double seconds, seconds_to_best, cpu_seconds;
    bool is_replayed; /* so the times of its trace mean nothing */
};

/* A replayed run has only read a file. It gets the access time of its recorded reads, or NAN. */
struct run_times run_times_of(chimera_results *results, const chimera_record *record);

#endif
