/* Waits for jobs, takes their answers, and cancels them. */
#ifndef DWAVE_COLLECTION_H
#define DWAVE_COLLECTION_H

#include "queue.h"

/* These return false, with the API's error set, if the service could not be asked. */

/* Asks once for all waiting jobs. One that an earlier attempt sent in vain becomes unsent. */
bool check_jobs(struct queue *queue);
/* Until none is waiting. */
bool await_jobs(struct queue *queue);

/* The service decides: a job that is already running may still give its answer. */
void cancel_jobs(struct queue *queue);

#endif
