#ifndef COIN_LP_HPP
#define COIN_LP_HPP

#include "common/coin/coin.h"

extern "C" {
#include "lib/base/memory.h"
}

#include <ClpSimplex.hpp>
#include <CoinError.hpp>
#include <new>

struct lp {
    chimera_host *host;
    ClpSimplex simplex;
    double scale; /* Clp minimises scale * costs, so it is negative */
    double pivots;
    double slack_range; /* summed over the scaled rows */
    bool was_stopped;   /* in the middle of a solve, also of a copy's */
    bool has_failed;    /* for good */
};

/* Runs the action unless an earlier one has thrown. */
template <typename Action> void guarded(lp *program, Action action)
{
    try {
        if (!program->has_failed)
            action();
    } catch (const std::bad_alloc &) {
        allocated(nullptr);
    } catch (const CoinError &error) {
        program->host->log(program->host, CHIMERA_LOG_WARNING, "COIN-OR failed in %s: %s",
                           error.methodName().c_str(), error.message().c_str());
        program->has_failed = true;
    } catch (...) {
        program->has_failed = true;
    }
}

#endif
