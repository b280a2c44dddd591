#include "frontier.h"

#include "lib/base/memory.h"

#include <assert.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>

/* A pass takes a group of bits, and brings one run of each of their settings into the cache. The
 * last pass takes few bits, since its runs are whole chunks. */
enum {
    LAST_PASS_BITS = 4,
    PASS_BITS = 8,
    RUN_BYTES = 4096,
    FIRST_FAR_BIT = CHUNK_BITS + LAST_PASS_BITS
};
enum { MAX_BITS = SIDE_QUBITS * MAX_STRIP_ROWS, HUGE_PAGE_BYTES = 1 << 21 };
#define CHUNK_MASK ((uint64_t)CHUNK_ENTRIES - 1)

struct best_chunk {
    _Alignas(64) uint64_t least;
    uint64_t bits;
};

/* Only the chunks whose other bits are all live hold entries. */
struct sweep {
    chimera_host *host;
    const struct butterfly_kernels *kernels;
    const struct strip *strip;
    int width, bit_count;
    size_t strides[MAX_BITS + 1]; /* the last is the table's size */
    uint8_t *table;
    uint64_t live, next_live, weights[MAX_BITS];
    int first_bit, end_bit; /* of this pass */
    uint64_t least;         /* entry of the column before */
    struct column_costs costs;
    uint8_t *costs_before_cut;
    struct best_chunk *best; /* by member */
    atomic_bool is_stopped;
};

static int entry_width(const struct strip *strip)
{
    double largest = largest_column_cost(strip);
    return largest <= UINT8_MAX ? 1 : largest <= UINT16_MAX ? 2 : largest <= UINT32_MAX ? 4 : 8;
}

static int bit_count_of(const struct strip *strip)
{
    return strip->rows > CHUNK_CELLS ? SIDE_QUBITS * strip->rows : CHUNK_BITS;
}

/* One more run before each pass's bits keeps its runs from sharing their cache sets. */
static double next_stride(double stride, int next_bit)
{
    bool starts_pass = next_bit >= FIRST_FAR_BIT && (next_bit - FIRST_FAR_BIT) % PASS_BITS == 0;
    return 2 * stride + (starts_pass ? RUN_BYTES : 0);
}

double frontier_bytes(const struct strip *strip)
{
    double stride = entry_width(strip);
    for (int bit = 0; bit < bit_count_of(strip); bit++)
        stride = next_stride(stride, bit + 1);
    return stride;
}

static size_t offset_of(const struct sweep *sweep, uint64_t bits)
{
    size_t offset = 0;
    for (; bits; bits &= bits - 1)
        offset += sweep->strides[__builtin_ctzll(bits)];
    return offset;
}

static uint64_t nth_subset(uint64_t mask, size_t index)
{
    uint64_t subset = 0;
    for (; index > 0; index /= 2, mask &= mask - 1)
        subset |= index % 2 ? mask & -mask : 0;
    return subset;
}

#define FOR_EACH_SUBSET(subset, mask)                                                              \
    for (uint64_t subset = 0, is_first = 1; is_first || (subset) != 0;                             \
         (subset) = ((subset) - (mask)) & (mask), is_first = 0)

static uint64_t pass_mask(const struct sweep *sweep)
{
    return (1ULL << sweep->end_bit) - (1ULL << sweep->first_bit);
}

/* For the first few of the bits, which it returns. */
static uint64_t mix_lowest(const struct sweep *sweep, uint8_t *run, size_t size, uint64_t bits,
                           uint64_t live)
{
    struct butterfly group[MOST_BUTTERFLIES];
    uint64_t taken = 0;
    int count = 0;
    for (; count < MOST_BUTTERFLIES && bits; bits &= bits - 1) {
        int bit = __builtin_ctzll(bits);
        group[count++] = (struct butterfly){sweep->strides[bit], sweep->weights[bit]};
        taken |= 1ULL << bit;
    }
    FOR_EACH_SUBSET (others, live & ~taken)
        sweep->kernels->mix(sweep->width, run + offset_of(sweep, others), size, group, count);
    return taken;
}

/* Bits that end go first and those that begin last, so the others have the fewest runs to mix. */
static void advance_run(const struct sweep *sweep, uint8_t *run, size_t size)
{
    uint64_t live = sweep->live & pass_mask(sweep), next = sweep->next_live & pass_mask(sweep);
    while (live & ~next)
        live &= ~mix_lowest(sweep, run, size, live & ~next, live);
    for (uint64_t left = live; left;)
        left &= ~mix_lowest(sweep, run, size, left, live);
    while (next & ~live) {
        int bit = __builtin_ctzll(next & ~live);
        FOR_EACH_SUBSET (others, live) {
            uint8_t *source = run + offset_of(sweep, others);
            memcpy(source + sweep->strides[bit], source, size);
        }
        live |= 1ULL << bit;
    }
}

static void finish_chunk(struct sweep *sweep, uint64_t bits, struct best_chunk *best)
{
    struct crossing_costs costs = {sweep->costs_before_cut};
    for (int32_t row = sweep->strip->rows - 1; row >= CHUNK_CELLS; row--) {
        cross_link(&sweep->costs, row, costs.after);
        add_row_costs(&sweep->costs, row, bits, costs.after);
    }
    uint64_t least = sweep->kernels->advance_chunk(
        sweep->width, sweep->table + offset_of(sweep, bits), sweep->weights, sweep->least, &costs);
    if (least < best->least || (least == best->least && bits < best->bits))
        *best = (struct best_chunk){least, bits};
}

static void advance_item(void *context, size_t item, int32_t member)
{
    struct sweep *sweep = context;
    if (sweep->is_stopped || sweep->host->should_stop(sweep->host)) {
        sweep->is_stopped = true;
        return;
    }
    uint64_t outer = nth_subset(sweep->live & ~pass_mask(sweep), item);
    uint8_t *start = sweep->table + offset_of(sweep, outer);
    size_t chunk_bytes = (size_t)sweep->width * CHUNK_ENTRIES;
    if (sweep->first_bit > CHUNK_BITS) {
        for (size_t byte = 0; byte < chunk_bytes; byte += RUN_BYTES)
            advance_run(sweep, start + byte, RUN_BYTES);
        return;
    }
    advance_run(sweep, start, chunk_bytes);
    FOR_EACH_SUBSET (inner, sweep->next_live & pass_mask(sweep))
        finish_chunk(sweep, outer | inner, &sweep->best[member]);
}

static void run_pass(struct sweep *sweep, struct team *team, int first_bit, int bit_count)
{
    sweep->first_bit = first_bit;
    sweep->end_bit =
        first_bit + bit_count < sweep->bit_count ? first_bit + bit_count : sweep->bit_count;
    team_for(team, (size_t)1 << __builtin_popcountll(sweep->live & ~pass_mask(sweep)), advance_item,
             sweep);
    sweep->live ^= (sweep->live ^ sweep->next_live) & pass_mask(sweep);
}

static void prepare_column(struct sweep *sweep, int32_t column)
{
    sweep->next_live = live_bits(sweep->strip, column) & ~CHUNK_MASK;
    for (int bit = 0; bit < sweep->bit_count; bit++)
        sweep->weights[bit] = link_weight(sweep->strip, column, bit);
    column_costs_fill(sweep->strip, column, &sweep->costs);
    for (size_t entry = 0; entry < CHUNK_ENTRIES; entry++) {
        uint64_t lines[SIDE_QUBITS][2] = {{0}};
        for (int32_t row = 0; row < CHUNK_CELLS; row++) {
            add_row_costs(&sweep->costs, row, entry, lines);
            cross_link(&sweep->costs, row, lines);
        }
        for (int i = 0; i < CELL_QUBITS; i++)
            memcpy(sweep->costs_before_cut +
                       crossing_offset(entry * (size_t)sweep->width, i / 2, i % 2),
                   &lines[i / 2][i % 2], (size_t)sweep->width);
    }
}

static struct best_chunk advance_column(struct sweep *sweep, struct team *team, int32_t column)
{
    prepare_column(sweep, column);
    for (int32_t member = 0; member < team->size; member++)
        sweep->best[member] = (struct best_chunk){UINT64_MAX, UINT64_MAX};
    for (int bit = FIRST_FAR_BIT; bit < sweep->bit_count; bit += PASS_BITS)
        run_pass(sweep, team, bit, PASS_BITS);
    run_pass(sweep, team, CHUNK_BITS, LAST_PASS_BITS);
    struct best_chunk best = sweep->best[0];
    for (struct best_chunk *other = sweep->best; other < sweep->best + team->size; other++)
        if (other->least < best.least || (other->least == best.least && other->bits < best.bits))
            best = *other;
    return best;
}

static uint64_t find_entry(const struct sweep *sweep, const struct best_chunk *best)
{
    const uint8_t *chunk = sweep->table + offset_of(sweep, best->bits);
    size_t entry = 0, width = (size_t)sweep->width;
    while (memcmp(chunk + entry * width, &best->least, width) != 0)
        entry++;
    return best->bits | entry;
}

static void allocate_table(struct sweep *sweep)
{
    sweep->strides[0] = (size_t)sweep->width;
    for (int bit = 0; bit < sweep->bit_count; bit++)
        sweep->strides[bit + 1] = (size_t)next_stride((double)sweep->strides[bit], bit + 1);
    size_t size = sweep->strides[sweep->bit_count];
    void *table = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    sweep->table = allocated(table == MAP_FAILED ? NULL : table);
    if (size > HUGE_PAGE_BYTES)
        madvise(table, size, MADV_HUGEPAGE);
}

struct sweep_result sweep_strip(chimera_host *host, struct team *team,
                                const struct butterfly_kernels *kernels, const struct strip *strip)
{
    assert(strip->rows >= 1 && strip->rows <= MAX_STRIP_ROWS && strip->columns >= 1);
    struct sweep sweep = {host, kernels, strip, entry_width(strip), bit_count_of(strip)};
    allocate_table(&sweep);
    sweep.costs_before_cut =
        allocated(aligned_alloc(64, (size_t)sweep.width * CELL_QUBITS * CHUNK_ENTRIES));
    sweep.best = allocated(aligned_alloc(64, (size_t)team->size * sizeof *sweep.best));
    struct sweep_result result = {false};
    for (int32_t column = 0; column < strip->columns; column++) {
        host->progress(host, (double)column / strip->columns);
        struct best_chunk best = advance_column(&sweep, team, column);
        host->count_work(host, SECONDS_PER_TABLE_BYTE * (double)sweep.strides[sweep.bit_count]);
        if (sweep.is_stopped)
            break;
        result.cost += sweep.least = best.least;
        result.is_complete = column + 1 == strip->columns;
        result.frontier = result.is_complete ? find_entry(&sweep, &best) : 0;
    }
    munmap(sweep.table, sweep.strides[sweep.bit_count]);
    free(sweep.costs_before_cut);
    free(sweep.best);
    return result;
}
