#include "common/coin/lp.hpp"

extern "C" {
#include "lib/base/clock.h"
}

#include <CbcCompareObjective.hpp>
#include <CbcCutGenerator.hpp>
#include <CbcEventHandler.hpp>
#include <CbcHeuristic.hpp>
#include <CbcModel.hpp>
#include <CbcSimpleInteger.hpp>
#include <CbcTree.hpp>
#include <CglClique.hpp>
#include <CglGomory.hpp>
#include <CglKnapsackCover.hpp>
#include <CglMixedIntegerRounding2.hpp>
#include <CglZeroHalf.hpp>
#include <OsiClpSolverInterface.hpp>
#include <algorithm>
#include <cmath>
#include <vector>

namespace
{

constexpr int CUT_ROUNDS_PER_NODE = 3, NODES_BETWEEN_BOUNDS = 8, WHILE_THEY_HELP = -1;

/* Cbc clones its helpers, so they share this behind a pointer. */
struct Search {
    lp *program;
    tree *settings;
    CbcModel *model;

    /* Cbc takes an LP that was stopped for one without a solution, so that all it says afterwards
     * is worthless. */
    bool is_stopped() const
    {
        program->was_stopped |= program->host->should_stop(program->host);
        return program->was_stopped || program->has_failed;
    }

    void update_cutoff() const
    {
        double cutoff = program->scale * settings->cutoff(settings->context);
        if (cutoff < model->getCutoff())
            model->setCutoff(cutoff);
    }

    /* Cbc raises the increment where it takes the costs for whole multiples, also of columns that
     * need not be integral. */
    void watch_own_cutoff() const
    {
        if (!settings->is_relaxation)
            return;
        if (model->bestSolution()) {
            double cutoff =
                std::min(model->getCutoff(), model->getObjValue() - model->getCutoffIncrement());
            settings->own_cutoff = std::max(settings->own_cutoff, cutoff / program->scale);
        }
        model->setCutoffIncrement(-program->scale * settings->increment);
    }

    void report_bound(double value) const
    {
        watch_own_cutoff();
        if (!program->was_stopped && !program->has_failed)
            settings->take_bound(settings->context,
                                 std::max(value / program->scale, settings->own_cutoff));
    }
};

/* Cbc also takes an LP that Clp gave up on for one without a solution. At the root it then says
 * that its search is complete. */
class WatchedSolver : public OsiClpSolverInterface
{
  public:
    explicit WatchedSolver(lp *owner) : OsiClpSolverInterface(&owner->simplex), program(owner)
    {
    }

    OsiSolverInterface *clone(bool /* copies_data */) const override
    {
        return new WatchedSolver(*this);
    }

    void initialSolve() override
    {
        OsiClpSolverInterface::initialSolve();
        check_status();
    }

    void resolve() override
    {
        OsiClpSolverInterface::resolve();
        check_status();
    }

  private:
    /* Strong branching sets limits on pivots, and knows what that status means. */
    void check_status() const
    {
        bool is_settled = isProvenOptimal() || isProvenPrimalInfeasible() ||
                          isDualObjectiveLimitReached() || isIterationLimitReached();
        program->has_failed |= !program->was_stopped && (isAbandoned() || !is_settled);
    }

    lp *program;
};

class Events : public CbcEventHandler
{
  public:
    explicit Events(Search shared) : search(shared)
    {
    }

    CbcEventHandler *clone() const override
    {
        return new Events(*this);
    }

    using CbcEventHandler::event;
    CbcAction event(CbcEvent which) override
    {
        search.watch_own_cutoff();
        if ((which == solution || which == heuristicSolution) && search.model->bestSolution())
            search.settings->take_solution(search.settings->context, search.model->bestSolution());
        /* Only at this event does the tree hold all open nodes. */
        if (which == treeStatus && !search.model->tree()->empty())
            search.report_bound(search.model->tree()->getBestPossibleObjective());
        return (which == node || which == treeStatus) && search.is_stopped() ? stop : noAction;
    }

  private:
    Search search;
};

class OwnCuts : public CglCutGenerator
{
  public:
    explicit OwnCuts(Search shared) : search(shared)
    {
    }

    CglCutGenerator *clone() const override
    {
        return new OwnCuts(*this);
    }

    void generateCuts(const OsiSolverInterface &solver, OsiCuts &cuts, CglTreeInfo info) override
    {
        if (search.is_stopped() || !solver.isProvenOptimal())
            return;
        if (!info.inTree && !search.model->currentNode())
            search.report_bound(solver.getObjValue());
        search.update_cutoff();
        if (!search.settings->separate)
            return;
        inequalities rows =
            search.settings->separate(search.settings->context, solver.getColSolution());
        for (size_t row = 0; row < rows.count; row++)
            cuts.insert(row_cut(rows.rows[row], rows.entries + rows.rows[row].start));
        inequalities_free(&rows);
        search.update_cutoff();
    }

  private:
    static OsiRowCut row_cut(const inequality &row, const entry *entries)
    {
        CoinPackedVector vector(false);
        for (int32_t i = 0; i < row.length; i++)
            vector.insert(entries[i].column, entries[i].coefficient);
        OsiRowCut cut;
        cut.setRow(vector);
        cut.setUb(row.limit);
        return cut;
    }

    Search search;
};

/* Cbc branches on the object that says it is the most infeasible. */
class WeightedInteger : public CbcSimpleInteger
{
  public:
    WeightedInteger(CbcModel *model, int column, double factor)
        : CbcSimpleInteger(model, column), weight(factor)
    {
    }

    CbcObject *clone() const override
    {
        return new WeightedInteger(*this);
    }

    using CbcSimpleInteger::infeasibility;
    double infeasibility(const OsiBranchingInformation *info, int &way) const override
    {
        return weight * CbcSimpleInteger::infeasibility(info, way);
    }

  private:
    double weight;
};

/* A generator's call cannot be interrupted, and takes up to seconds on a large LP. */
template <typename Generator> class Timely : public Generator
{
  public:
    Timely(double latest, double seconds) : deadline(latest), seconds_per_row_and_column(seconds)
    {
    }

    CglCutGenerator *clone() const override
    {
        return new Timely(*this);
    }

    void generateCuts(const OsiSolverInterface &solver, OsiCuts &cuts, CglTreeInfo info) override
    {
        double seconds = seconds_per_row_and_column * solver.getNumRows() * solver.getNumCols();
        if (wall_seconds() + seconds < deadline)
            Generator::generateCuts(solver, cuts, info);
    }

  private:
    double deadline, seconds_per_row_and_column;
};

void add_general_cuts(CbcModel &model, double deadline)
{
    Timely<CglGomory> gomory(deadline, 5e-9);
    Timely<CglMixedIntegerRounding2> rounding(deadline, 2e-9);
    Timely<CglZeroHalf> zero_half(deadline, 5e-8);
    model.addCutGenerator(&gomory, WHILE_THEY_HELP, "Gomory");
    model.addCutGenerator(&rounding, WHILE_THEY_HELP, "MixedIntegerRounding");
    model.addCutGenerator(&zero_half, WHILE_THEY_HELP, "ZeroHalf");
}

/* Each row has been scaled so that its largest factor lies from 1 to 2. */
bool has_knapsack(const CoinPackedMatrix &rows)
{
    for (int row = 0; row < rows.getNumRows(); row++) {
        const CoinShallowPackedVector entries = rows.getVector(row);
        for (int i = 0; i < entries.getNumElements(); i++)
            if (std::fabs(entries.getElements()[i]) != 1)
                return true;
    }
    return false;
}

/* Cliques rest on no arithmetic, and covers on sums of small whole numbers, so rounding cannot make
 * them false. */
void add_row_cuts(CbcModel &model, double deadline)
{
    Timely<CglClique> cliques(deadline, 5e-9);
    cliques.setStarCliqueReport(false);
    cliques.setRowCliqueReport(false);
    model.addCutGenerator(&cliques, WHILE_THEY_HELP, "Clique");
    if (!has_knapsack(*model.solver()->getMatrixByRow()))
        return;
    Timely<CglKnapsackCover> covers(deadline, 5e-9);
    covers.switchOffExpensive();
    model.addCutGenerator(&covers, WHILE_THEY_HELP, "KnapsackCover");
}

void use_own_strategy(CbcModel &model, const tree *settings)
{
    std::vector<WeightedInteger> integers;
    for (int column = 0; column < model.getNumCols(); column++)
        if (settings->branching_weights[column] > 0)
            integers.emplace_back(&model, column, settings->branching_weights[column]);
    std::vector<CbcObject *> objects(integers.size());
    for (size_t i = 0; i < integers.size(); i++)
        objects[i] = &integers[i];

    model.addObjects(static_cast<int>(objects.size()), objects.data());
    /* Strong branching costs far more pivots here than it saves. */
    model.setNumberStrong(0);
    model.setNumberBeforeTrust(0);
    CbcCompareObjective best_first;
    model.setNodeComparison(best_first);
    model.setMaximumCutPassesAtRoot(CUT_ROUNDS_PER_NODE);
    model.setMaximumCutPasses(CUT_ROUNDS_PER_NODE);
    model.setWhenCuts(1);
}

void configure(CbcModel &model, Search search)
{
    const tree *settings = search.settings;
    model.setLogLevel(0);
    model.setPrintFrequency(NODES_BETWEEN_BOUNDS);
    model.setIntegerTolerance(1e-9);
    model.setAllowableGap(0);
    model.setCutoffIncrement(-search.program->scale * settings->increment);
    search.update_cutoff();
    Events events(search);
    model.passInEventHandler(&events);
    OwnCuts own_cuts(search);
    model.addCutGenerator(&own_cuts, 1, "chimera");
    if (settings->has_general_cuts)
        add_general_cuts(model, settings->deadline);
    if (settings->has_row_cuts)
        add_row_cuts(model, settings->deadline);
    if (settings->separate) {
        use_own_strategy(model, settings);
    } else {
        CbcRounding rounding(model);
        model.addHeuristic(&rounding);
    }
}

} // namespace

coin_status tree_search(lp *program, tree *settings)
{
    bool is_exhausted = false;
    settings->own_cutoff = -HUGE_VAL;
    guarded(program, [&] {
        WatchedSolver solver(program);
        solver.messageHandler()->setLogLevel(0);
        solver.setHintParam(OsiDoScale, false, OsiHintDo);
        for (int column = 0; column < solver.getNumCols(); column++)
            if (settings->branching_weights[column] > 0)
                solver.setInteger(column);
        CbcModel model(solver);
        const Search search{program, settings, &model};
        configure(model, search);
        model.branchAndBound();
        search.watch_own_cutoff();
        if (model.bestSolution())
            settings->take_solution(settings->context, model.bestSolution());
        settings->node_count = model.getNodeCount();
        for (int i = 1; i < model.numberCutGenerators(); i++)
            settings->general_cut_count += model.cutGenerator(i)->numberCutsInTotal();
        is_exhausted = model.status() == 0 && !model.isInitialSolveAbandoned();
    });
    if (program->was_stopped && !program->has_failed)
        return COIN_STOPPED;
    return is_exhausted && !program->has_failed ? COIN_SOLVED : COIN_FAILED;
}
