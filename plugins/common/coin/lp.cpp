#include "common/coin/lp.hpp"

extern "C" {
#include "lib/base/json_statistic.h"
}

#include <CbcConfig.h>
#include <ClpConfig.h>
#include <ClpDualRowSteepest.hpp>
#include <ClpEventHandler.hpp>
#include <algorithm>
#include <cmath>
#include <vector>

namespace
{

/* Clp's tolerances are absolute, and near 1e-7. With the largest cost near 2^17 they come to 1e-12
 * of it. */
constexpr int LARGEST_COST_BITS = 17;

/* Both suit LPs as degenerate as these. */
constexpr int ALWAYS_PERTURB = 50, EXACT_STEEPEST_EDGE = 1;

/* With what Cbc and the separators add. */
constexpr double SECONDS_PER_PIVOT = 2e-5, SECONDS_PER_ROW_IN_PIVOT = 1e-8;

class StopWhenAsked : public ClpEventHandler
{
  public:
    explicit StopWhenAsked(lp *owner) : program(owner)
    {
    }

    ClpEventHandler *clone() const override
    {
        return new StopWhenAsked(*this);
    }

    int event(Event which) override
    {
        constexpr int GO_ON = -1, STOP = 0;
        if (which != endOfIteration)
            return GO_ON;
        program->pivots++;
        program->host->count_work(program->host, SECONDS_PER_PIVOT + SECONDS_PER_ROW_IN_PIVOT *
                                                                         model_->numberRows());
        program->was_stopped |= program->host->should_stop(program->host);
        return program->was_stopped ? STOP : GO_ON;
    }

  private:
    lp *program;
};

} // namespace

lp *lp_create(chimera_host *host)
{
    auto *program = static_cast<lp *>(allocated(new (std::nothrow) lp()));
    program->host = host;
    text_statistic(host, "libraries", "Clp " CLP_VERSION ", Cbc " CBC_VERSION);
    guarded(program, [&] {
        StopWhenAsked handler(program);
        program->simplex.passInEventHandler(&handler);
        program->simplex.setLogLevel(0);
        program->simplex.scaling(0);
        program->simplex.setPerturbation(ALWAYS_PERTURB);
        ClpDualRowSteepest pricing(EXACT_STEEPEST_EDGE);
        program->simplex.setDualRowPivotAlgorithm(pricing);
    });
    return program;
}

void lp_free(lp *program)
{
    delete program;
}

void lp_set_costs(lp *program, const double *costs, int32_t column_count)
{
    double largest = 0;
    for (int32_t column = 0; column < column_count; column++)
        largest = std::max(largest, std::fabs(costs[column]));
    int shift = largest > 0 ? LARGEST_COST_BITS - std::ilogb(largest) : 0;
    program->scale = -std::ldexp(1.0, std::min(shift, 1023));
    guarded(program, [&] {
        ClpSimplex &simplex = program->simplex;
        int missing = column_count - simplex.numberColumns();
        std::vector<double> zeros(missing), ones(missing, 1);
        std::vector<CoinBigIndex> starts(missing + 1);
        if (missing > 0)
            simplex.addColumns(missing, zeros.data(), ones.data(), zeros.data(), starts.data(),
                               nullptr, nullptr);
        for (int32_t column = 0; column < column_count; column++)
            simplex.setObjectiveCoefficient(column, program->scale * costs[column]);
    });
}

/* Clp calls a basis optimal while reduced costs have the wrong sign by up to six times its
 * tolerance. That goes for each column, and for as many rows; or for the scaled rows, each times
 * the range of its slack. */
double lp_limit_error(lp *program, double wanted)
{
    constexpr double USUAL_TOLERANCE = 1e-7, LEAST_TOLERANCE = 1e-9;
    double columns = program->simplex.numberColumns();
    double error_per_tolerance =
        6.0 * (columns + std::max(columns, program->slack_range)) / -program->scale;
    double tolerance = std::clamp(wanted / error_per_tolerance, LEAST_TOLERANCE, USUAL_TOLERANCE);
    program->simplex.setDualTolerance(tolerance);
    return std::max(wanted, tolerance * error_per_tolerance);
}

void lp_fix_column(lp *program, int32_t column, double value)
{
    guarded(program, [&] { program->simplex.setColumnBounds(column, value, value); });
}

static void add_rows(lp *program, const inequalities *rows, bool are_scaled)
{
    guarded(program, [&] {
        std::vector<double> lower(rows->count, -COIN_DBL_MAX), upper, coefficients;
        std::vector<CoinBigIndex> starts{0};
        std::vector<int> columns;
        for (const inequality *row = rows->rows; row != rows->rows + rows->count; row++) {
            const entry *first = rows->entries + row->start, *end = first + row->length;
            int32_t largest = 1;
            for (const entry *at = first; are_scaled && at != end; at++)
                largest = std::max(largest, std::abs(at->coefficient));
            const double factor = std::ldexp(1.0, -std::ilogb(largest));
            for (const entry *at = first; at != end; at++) {
                columns.push_back(at->column);
                coefficients.push_back(factor * at->coefficient);
                program->slack_range += are_scaled ? std::fabs(coefficients.back()) : 0;
            }
            upper.push_back(factor * row->limit);
            starts.push_back(starts.back() + row->length);
        }
        program->simplex.addRows(static_cast<int>(rows->count), lower.data(), upper.data(),
                                 starts.data(), columns.data(), coefficients.data());
    });
}

void lp_add_rows(lp *program, const inequalities *rows)
{
    add_rows(program, rows, false);
}

void lp_add_scaled_rows(lp *program, const inequalities *rows)
{
    add_rows(program, rows, true);
}

void lp_remove_rows(lp *program, const int *rows, size_t count)
{
    guarded(program, [&] { program->simplex.deleteRows(static_cast<int>(count), rows); });
}

coin_status lp_solve(lp *program)
{
    guarded(program, [&] { program->simplex.dual(); });
    if (program->has_failed)
        return COIN_FAILED;
    if (program->was_stopped)
        return COIN_STOPPED;
    return program->simplex.isProvenOptimal() ? COIN_SOLVED : COIN_FAILED;
}

const double *lp_values(const lp *program)
{
    return program->simplex.getColSolution();
}

void lp_duals(const lp *program, double *duals)
{
    for (int row = 0; row < program->simplex.numberRows(); row++)
        duals[row] = program->simplex.getRowPrice()[row] / program->scale;
}

bool lp_row_is_basic(const lp *program, size_t row)
{
    return program->simplex.getRowStatus(static_cast<int>(row)) == ClpSimplex::basic;
}

double lp_pivot_count(const lp *program)
{
    return program->pivots;
}
