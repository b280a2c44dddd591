#include "checkpoint.h"

void checkpoint_hold(struct bnb *bnb)
{
    pthread_rwlock_rdlock(&bnb->checkpoint_lock);
}

void checkpoint_release(struct bnb *bnb)
{
    pthread_rwlock_unlock(&bnb->checkpoint_lock);
}

/* A census has findings that no save holds, and the bound of a split graph leads to no proof. */
static bool is_due(struct bnb *bnb)
{
    return !bnb->incumbent.takes_census && bnb->split_depth == 0 && !bnb->has_left_node &&
           bnb->host->is_save_due(bnb->host) && !bnb_must_stop(bnb);
}

void checkpoint_if_due(struct bnb *bnb)
{
    if (!is_due(bnb))
        return;
    pthread_rwlock_wrlock(&bnb->checkpoint_lock);
    if (is_due(bnb)) /* another thread may have come first */
        bnb->save(bnb);
    pthread_rwlock_unlock(&bnb->checkpoint_lock);
}
