#include "common/elimination/tables.h"

#include "common/elimination/kernels/minima.h"
#include "lib/base/memory.h"

#include <math.h>
#include <string.h>

enum { BLOCKS_IN_ITEM = 256, LEAST_SHARED_ITEMS = 2 };
#define SECONDS_BETWEEN_COUNTS 2e-4

struct sweep {
    struct pass *pass;
    const struct minima_kernels *kernels;
    uint8_t **tables; /* by position, until the parent has taken it */
    wide_t *at_zero;  /* by position: its table's first entry, with all digits */
    double uncounted_seconds;
    struct input_table *inputs;
    size_t input_capacity;
    struct bucket_job job;
    uint64_t block_count;
};

static size_t bytes_of_table(const struct pass *pass, int32_t position)
{
    return (size_t)pass->scale.entry_bytes << pass->buckets->items[position].width;
}

static size_t bytes_kept(const struct pass *pass, int32_t position)
{
    return bytes_of_table(pass, position) / (pass->keeps_differences ? 1 : 8);
}

static void return_table(struct sweep *self, int32_t position)
{
    pool_return_table(self->pass->pool, self->tables[position],
                      bytes_of_table(self->pass, position));
    self->tables[position] = NULL;
}

/* Seen as bytes, each table has the bits within an entry as its lowest. */
static void add_input(struct sweep *self, const uint8_t *entries, uint64_t mask)
{
    if (self->job.input_count == self->input_capacity)
        self->inputs = reallocate(self->inputs, self->input_capacity += 8, sizeof *self->inputs);
    struct input_table *input = &self->inputs[self->job.input_count++];
    const uint64_t bytes = (uint64_t)self->job.entry_bytes, byte_mask = mask * bytes | (bytes - 1),
                   block_bytes = (uint64_t)PIECE_BYTES * BLOCK_PIECES;
    input->entries = entries;
    input->half = (size_t)1 << __builtin_popcountll(byte_mask);
    input->block_mask = byte_mask / block_bytes;
    input->offsets[0] = input->shuffle[0] = 0;
    size_t stride = 1;
    for (size_t bit = 1; bit < PIECE_BYTES; stride <<= (byte_mask & bit) != 0, bit *= 2)
        for (size_t i = 0; i < bit; i++)
            input->shuffle[bit + i] = (uint8_t)(input->shuffle[i] + (byte_mask & bit ? stride : 0));
    for (size_t bit = 1; bit < self->job.piece_count; bit *= 2) {
        const size_t step = byte_mask / PIECE_BYTES & bit ? stride : 0;
        for (size_t i = 0; i < bit; i++)
            input->offsets[bit + i] = (uint16_t)(input->offsets[i] + step);
        stride += step;
    }
    input->block_bytes = stride;
}

/* With the sign of its highest bit. */
static wide_t entry_at(const uint8_t *entries, uint64_t index, int bytes)
{
    __uint128_t entry = 0;
    const int spare_bits = 8 * ((int)sizeof entry - bytes);
    memcpy(&entry, entries + index * (uint64_t)bytes, sizeof entry);
    return (wide_t)(entry << spare_bits) >> spare_bits;
}

static wide_t first_difference(const struct bucket_job *job)
{
    __uint128_t sum = 0;
    for (const struct input_table *at = job->inputs; at < job->inputs + job->input_count; at++)
        sum += (__uint128_t)entry_at(at->entries + at->half, 0, job->entry_bytes) -
               (__uint128_t)entry_at(at->entries, 0, job->entry_bytes);
    return entry_at((const uint8_t *)&sum, 0, job->entry_bytes);
}

static void run_item(void *context, size_t item, int32_t member)
{
    const struct sweep *self = context;
    (void)member;
    if (item > 0 && self->pass->host->should_stop(self->pass->host))
        return;
    for (uint64_t block = item * BLOCKS_IN_ITEM;
         block < (item + 1) * BLOCKS_IN_ITEM && block < self->block_count; block++)
        self->kernels->run_block(&self->job, block);
}

/* Returns false if the host says to stop. */
static bool run_job(struct sweep *self, size_t bytes)
{
    chimera_host *host = self->pass->host;
    self->block_count = (bytes - 1) / PIECE_BYTES / BLOCK_PIECES + 1;
    const size_t item_count = (self->block_count - 1) / BLOCKS_IN_ITEM + 1;
    if (self->pass->team && item_count >= LEAST_SHARED_ITEMS)
        team_for(self->pass->team, item_count, run_item, self);
    else
        for (size_t item = 0; item < item_count; item++)
            run_item(self, item, 0);
    self->uncounted_seconds +=
        SECONDS_PER_BUCKET + SECONDS_PER_ADDED_BYTE * (double)(bytes * (self->job.input_count + 1));
    if (self->uncounted_seconds < SECONDS_BETWEEN_COUNTS && item_count == 1)
        return true;
    host->count_work(host, self->uncounted_seconds);
    self->uncounted_seconds = 0;
    return !host->should_stop(host);
}

static bool run_bucket(struct sweep *self, int32_t position)
{
    struct pass *pass = self->pass;
    const struct bucket *buckets = pass->buckets->items, *own = &buckets[position];
    const size_t bytes = bytes_of_table(pass, position);
    self->job = (struct bucket_job){
        pass->scale.entry_bytes, (size_t)fmin(fmax((double)bytes / PIECE_BYTES, 2), BLOCK_PIECES),
        .minima = self->tables[position] = pool_take_table(pass->pool, bytes)};
    if (position >= pass->first_kept)
        *(pass->keeps_differences ? &self->job.differences : &self->job.signs) =
            pass->kept[position] = pool_take_table(pass->pool, bytes_kept(pass, position));
    size_t local_count = 0;
    struct local_table *locals =
        local_tables_of(pass->view, pass->buckets, position, &pass->scale, &local_count);
    for (size_t i = 0; i < local_count; i++) {
        add_input(self, locals[i].entries, locals[i].mask);
        self->at_zero[position] += locals[i].at_zero;
    }
    for (int32_t child = own->first_child; child != CHIMERA_NONE;
         child = buckets[child].next_sibling) {
        add_input(self, self->tables[child], mask_in_parent(pass->buckets, child));
        self->at_zero[position] += self->at_zero[child];
    }
    self->job.inputs = self->inputs;
    self->at_zero[position] += wide_min(first_difference(&self->job), 0);
    const bool goes_on = run_job(self, bytes);
    for (int32_t child = own->first_child; child != CHIMERA_NONE;
         child = buckets[child].next_sibling)
        return_table(self, child);
    if (own->parent == CHIMERA_NONE) {
        pass->least_cost += self->at_zero[position];
        return_table(self, position);
    }
    for (size_t i = 0; i < local_count; i++)
        free(locals[i].entries);
    free(locals);
    return goes_on;
}

bool pass_run(struct pass *pass)
{
    const size_t count = (size_t)pass->buckets->count;
    const enum simd_level level = simd_level_in_use();
    struct sweep self = {pass, BUILD_FOR(level, minima_kernels),
                         allocate(count, sizeof *self.tables),
                         allocate(count, sizeof *self.at_zero)};
    pass->kept = allocate(count, sizeof *pass->kept);
    bool goes_on = true;
    for (int32_t position = 0; goes_on && position < pass->buckets->count; position++)
        goes_on = run_bucket(&self, position);
    for (int32_t position = 0; position < pass->buckets->count; position++)
        return_table(&self, position);
    free(self.tables);
    free(self.at_zero);
    free(self.inputs);
    pass->host->count_work(pass->host, self.uncounted_seconds +
                                           SECONDS_PER_TERM_ENTRY * pass->buckets->term_entries);
    return goes_on;
}

void pass_free(struct pass *pass)
{
    for (int32_t position = 0; position < pass->buckets->count; position++)
        pool_return_table(pass->pool, pass->kept[position], bytes_kept(pass, position));
    free(pass->kept);
}

wide_t difference_at(const struct pass *pass, int32_t position, uint64_t index)
{
    return entry_at(pass->kept[position], index, pass->scale.entry_bytes);
}

void decode(const struct pass *pass, int32_t end, int8_t *values)
{
    for (int32_t position = end; position-- > pass->first_kept;) {
        const uint64_t index = index_in_bucket(pass->buckets, position, values),
                       highest_byte = (index + 1) * (uint64_t)pass->scale.entry_bytes - 1;
        const bool is_one = pass->keeps_differences
                                ? pass->kept[position][highest_byte] >> 7
                                : pass->kept[position][highest_byte / 8] >> highest_byte % 8 & 1;
        values[pass->buckets->items[position].variable] = (int8_t)is_one;
    }
}
