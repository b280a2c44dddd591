#include "separation.h"

#include "common/search/heap.h"
#include "windows.h"

#include <math.h>
#include <string.h>

/* Triangles and searches start from this many of a window's innermost nodes. */
enum { INNER_NODES = 8 };
/* A search that starts from a tight clique leaves this many places to be filled anew. */
enum { FRESH_PLACES = 2 };
enum { MOST_DRAWN = 64 }; /* of such cliques at once */
/* Triangles have a search of their own. */
enum { SMALLEST_SEARCHED = 5 };
/* A window keeps up to twice its share of the quota, since some have more to give than others. It
 * may find several times as many, as deeper ones displace the shallow. */
enum { SHARES_IN_WINDOW = 2, FINDS_FOR_EACH_KEPT = 8 };

/* The deepest new cliques of one window. */
struct finds {
    int32_t centre;
    struct clique_list cliques; /* with their depth as the multiplier */
};

struct separation {
    const struct bnb *bnb;
    const struct relaxation *relaxation;
    const struct focus *focus;
    const struct round_settings *settings;
    struct window_source source;
    struct clique_table known;
    struct window *windows; /* by member of the team */
    struct finds *finds;
    size_t window_count, finds_per_window;
    uint64_t seed;
};

struct window_search {
    const struct separation *separation;
    const struct window *window;
    struct random random;
    struct clique_list found;
    struct clique_table seen;
    size_t room;         /* in that table */
    struct heap deepest; /* indices into `found`, with the shallowest on top */
};

static bool is_sought(const struct window_search *search, int32_t size)
{
    return size <= MAX_CLIQUE && size <= search->window->gram.size &&
           search->separation->bnb->clique_sizes >> size & 1;
}

/* Turns the window's literals into the subproblem's. */
static void keep_if_violated(struct window_search *search, literal *literals, int32_t size,
                             float square)
{
    if (!(1 - square > search->separation->settings->least_violation) ||
        search->found.count == search->room)
        return;
    float depth = (1 - square) / sqrtf((float)size * sqrtf((float)size));
    bool is_full = search->deepest.count == search->separation->finds_per_window;
    if (is_full && depth <= search->deepest.entries[0].key)
        return;
    for (int32_t i = 0; i < size; i++)
        literals[i] = 2 * search->window->nodes[node_of(literals[i])] + (literals[i] & 1);
    uint64_t fingerprint = clique_fingerprint(literals, size);
    struct clique_slot *slot = clique_table_find(&search->seen, fingerprint);
    if (slot->fingerprint ||
        clique_table_find(&search->separation->known, fingerprint)->fingerprint)
        return;
    slot->fingerprint = fingerprint;
    if (is_full)
        search->found.cliques[heap_pop(&search->deepest).item].multiplier = 0;
    heap_push(&search->deepest, depth, (int32_t)search->found.count);
    cliques_append(&search->found, literals, size, depth);
}

/* The best third corner for each pair. */
static void find_triangles(struct window_search *search, int32_t first)
{
    const struct gram *gram = &search->window->gram;
    for (int32_t second = first + 1; second < gram->size; second++) {
        literal literals[3] = {2 * first, 2 * second + (gram_row(gram, first)[second] > 0)};
        float square =
            search->separation->bnb->clique_search_kernels->close_triangle(gram, literals);
        keep_if_violated(search, literals, TRIANGLE, square);
    }
}

/* The literals of a tight clique, or of none, that lie in the window. */
static int32_t take_tight_clique(const struct window_search *search, const struct clique *clique,
                                 literal *literals)
{
    const literal *all = search->separation->source.subproblem->cliques.literals;
    int32_t count = 0;
    for (uint32_t i = clique->start; i < clique->start + (uint32_t)clique->size; i++) {
        int32_t other = search->window->positions[node_of(all[i])] - 1;
        literals[count] = 2 * other + (all[i] & 1);
        count += other >= 0;
    }
    return count;
}

/* The size that is sought nearest to `wanted`, from 5 on; or 0. */
static int32_t nearest_size(const struct window_search *search, int32_t wanted)
{
    for (int32_t distance = 0; distance < MAX_CLIQUE; distance += 2) {
        if (wanted - distance >= SMALLEST_SEARCHED && is_sought(search, wanted - distance))
            return wanted - distance;
        if (wanted + distance >= SMALLEST_SEARCHED && is_sought(search, wanted + distance))
            return wanted + distance;
    }
    return 0;
}

/* Most searches vary a tight clique, so cliques grow large only where the small ones are spent. */
static void search_from(struct window_search *search, int32_t position, const struct clique *start)
{
    literal literals[MAX_CLIQUE];
    int32_t given = take_tight_clique(search, start, literals);
    bool grows = random_fraction(&search->random) < search->separation->settings->share_that_grow;
    int32_t size = nearest_size(search, (given | 1) + 2 * grows);
    if (given == 0)
        literals[given++] = 2 * position;
    for (; given > size - FRESH_PLACES; given--)
        literals[random_below(&search->random, (uint32_t)given)] = literals[given - 1];
    float square = search->separation->bnb->clique_search_kernels->complete_clique(
        &search->window->gram, literals, given, size, &search->random);
    keep_if_violated(search, literals, size, square);
}

static void search_locally(struct window_search *search, int32_t position, int count)
{
    struct clique starts[MOST_DRAWN];
    for (int drawn = 0; count > 0; count -= drawn) {
        drawn = count < MOST_DRAWN ? count : MOST_DRAWN;
        draw_tight_cliques(&search->separation->source, search->window->nodes[position], starts,
                           drawn, &search->random);
        for (int i = 0; i < drawn; i++)
            search_from(search, position, &starts[i]);
    }
}

/* With equal weights, a large clique of the graph may be violated although no small one is, and X
 * does not lead there. */
static void try_clique_of_graph(struct window_search *search, int32_t position)
{
    const struct gram *gram = &search->window->gram;
    literal literals[MAX_CLIQUE];
    int32_t size = frustrated_clique_at(search->window, position, literals, &search->random);
    while (size >= SMALLEST_SEARCHED && !is_sought(search, size))
        size--;
    float square = 0;
    for (int32_t i = 0; size >= SMALLEST_SEARCHED && i < size; i++)
        for (int32_t j = 0; j < size; j++)
            square += sign_of(literals[i] ^ literals[j]) *
                      gram_row(gram, node_of(literals[i]))[node_of(literals[j])];
    if (size >= SMALLEST_SEARCHED)
        keep_if_violated(search, literals, size, square);
}

static void separate_in_window(void *context, size_t item, int32_t member)
{
    const struct separation *separation = context;
    chimera_host *host = separation->bnb->host;
    struct window *window = &separation->windows[member];
    if (host->should_stop(host))
        return;
    if (!window->source)
        *window = window_start(&separation->source);
    size_t room = FINDS_FOR_EACH_KEPT * separation->finds_per_window;
    struct window_search search = {separation, window, random_seeded(separation->seed + item),
                                   .seen = clique_table_for(room), .room = room};
    window_move(window, separation->finds[item].centre, &search.random);
    int32_t size = window->gram.size;
    bool is_whole = separation->source.width == separation->source.graph->size;
    int32_t inner_count = is_whole || size < INNER_NODES ? size : INNER_NODES;
    int search_count =
        nearest_size(&search, SMALLEST_SEARCHED) > 0 ? separation->settings->searches : 0;
    for (int32_t position = 0; position < inner_count && !host->should_stop(host); position++) {
        if (window->nodes[position] == separation->source.hub && !is_whole)
            continue;
        if (is_sought(&search, TRIANGLE))
            find_triangles(&search, position);
        search_locally(&search, position, search_count);
    }
    if (search.deepest.count < separation->finds_per_window / 2 &&
        !separation->source.subproblem->rows)
        for (int32_t position = 0; position < (is_whole ? size : 1); position++)
            try_clique_of_graph(&search, position);
    cliques_drop_idle(&search.found, 0, 0);
    separation->finds[item].cliques = search.found;
    free(search.seen.slots);
    free(search.deepest.entries);
}

/* How far a node is from moving as one with its neighbours. Only there can a clique be violated. */
static float fractionality_at(const struct relaxation *relaxation, int32_t node)
{
    enum { MOST_SAMPLES = 6 };
    const float least_fractionality = 1e-4F; /* so that any node may become a centre */
    const struct sparse *graph = &relaxation->merged->couplings;
    int32_t degree = sparse_degree(graph, node), stride = degree / MOST_SAMPLES + 1;
    float fractionality = 0;
    for (int32_t i = graph->row_start[node]; i < graph->row_start[node + 1]; i += stride) {
        float product = subproblem_product(relaxation->subproblem, node, graph->columns[i]);
        fractionality = fmaxf(fractionality, 1 - product * product);
    }
    return sqrtf(fractionality + least_fractionality);
}

/* At even distances along the sum of the fractionalities, with their weights if there are any. */
static void choose_centres(struct separation *separation)
{
    const struct relaxation *relaxation = separation->relaxation;
    const float *weights = separation->focus->weights;
    struct subproblem *subproblem = relaxation->subproblem;
    double *sums = allocate((size_t)subproblem->node_count, sizeof *sums), total = 0;
    for (int32_t node = 0; node < subproblem->node_count; node++)
        sums[node] = total +=
            node == separation->source.hub
                ? 0
                : (weights ? weights[node] : 1) * fractionality_at(relaxation, node);
    int32_t node = 0;
    for (size_t i = 0; i < separation->window_count; i++) {
        double mark = total * ((double)i + random_fraction(&subproblem->random)) /
                      (double)separation->window_count;
        while (node + 1 < subproblem->node_count && sums[node] <= mark)
            node++;
        separation->finds[i].centre = node;
    }
    free(sums);
}

/* The depth that about `quota` of the finds reach. */
static float least_depth(const struct separation *separation, size_t quota)
{
    enum { BINS = 1024 };
    size_t tallies[BINS + 1] = {0}, count = 0;
    for (size_t window = 0; window < separation->window_count; window++) {
        const struct clique_list *found = &separation->finds[window].cliques;
        for (size_t i = 0; i < found->count; i++)
            tallies[(int)(BINS * fminf(found->cliques[i].multiplier, 1))]++;
    }
    int bin = BINS;
    while (bin > 0 && (count += tallies[bin]) < quota)
        bin--;
    return (float)bin / BINS;
}

static void add_deepest(struct separation *separation, struct clique_list *cliques, size_t quota,
                        double *added)
{
    float least = least_depth(separation, quota);
    for (size_t window = 0; window < separation->window_count; window++) {
        struct clique_list *found = &separation->finds[window].cliques;
        for (size_t i = 0; i < found->count; i++) {
            if (found->cliques[i].multiplier < least)
                continue;
            literal *literals = found->literals + found->cliques[i].start;
            int32_t size = clique_normalise(literals, found->cliques[i].size);
            assert(size >= TRIANGLE); /* it is violated */
            uint64_t fingerprint = clique_fingerprint(literals, size);
            struct clique_slot *slot = clique_table_find(&separation->known, fingerprint);
            if (slot->fingerprint)
                continue;
            slot->fingerprint = fingerprint;
            cliques_append(cliques, literals, size, 0);
            added[size]++;
        }
        cliques_free(found);
    }
}

static struct clique_table table_of(const struct clique_list *cliques, size_t spare_room)
{
    struct clique_table table = clique_table_for(cliques->count + spare_room);
    for (size_t i = 0; i < cliques->count; i++) {
        uint64_t fingerprint =
            clique_fingerprint(literals_of(cliques, i), cliques->cliques[i].size);
        clique_table_find(&table, fingerprint)->fingerprint = fingerprint;
    }
    return table;
}

/* These take about equally long, and a second thread can have one. */
enum { LIST_KNOWN_CLIQUES, PLACE_WINDOWS, PREPARATIONS };

static void prepare(void *context, size_t preparation, int32_t member)
{
    (void)member;
    struct separation *separation = context;
    const struct relaxation *relaxation = separation->relaxation;
    const struct subproblem *subproblem = relaxation->subproblem;
    if (preparation == LIST_KNOWN_CLIQUES) {
        separation->known =
            table_of(&subproblem->cliques, separation->window_count * separation->finds_per_window);
        return;
    }
    separation->source =
        window_source_of(subproblem, &relaxation->merged->couplings, separation->settings->window);
    if (separation->settings->window < subproblem->node_count)
        choose_centres(separation);
}

void renew_cliques(const struct relaxation *relaxation, const struct round_settings *settings,
                   const struct focus *focus, double added[MAX_CLIQUE + 1])
{
    /* Most of what the focus saves elsewhere is spent where the gap lies. */
    const float power_for_quota = 0.35F, power_for_windows = 0.2F;
    struct subproblem *subproblem = relaxation->subproblem;
    if (relaxation->bnb->clique_sizes == 0)
        return;
    cliques_drop_idle(&subproblem->cliques, settings->patience, settings->idle_share);
    const float size = (float)subproblem->node_count,
                share = focus->weights ? focus->mean_weight : 1;
    size_t quota = (size_t)(settings->new_cliques * powf(share, power_for_quota) * size);
    size_t window_count = (size_t)(settings->windows * powf(share, power_for_windows) * size) + 1;
    size_t finds_per_window =
        window_count > 1 ? SHARES_IN_WINDOW * quota / window_count + 1 : quota;
    struct separation separation = {
        relaxation->bnb,
        relaxation,
        focus,
        settings,
        .windows = allocate((size_t)relaxation->team->size, sizeof(struct window)),
        allocate(window_count, sizeof(struct finds)),
        window_count,
        finds_per_window,
        random_bits(&subproblem->random)};
    team_for(relaxation->team, PREPARATIONS, prepare, &separation);
    team_for(relaxation->team, window_count, separate_in_window, &separation);
    add_deepest(&separation, &subproblem->cliques, quota, added);
    cliques_sort(&subproblem->cliques, subproblem->node_count);
    for (int32_t member = 0; member < relaxation->team->size; member++)
        window_free(&separation.windows[member]);
    free(separation.windows);
    free(separation.finds);
    free(separation.known.slots);
    window_source_free(&separation.source);
}
