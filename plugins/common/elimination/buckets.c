#include "common/elimination/buckets.h"

#include "lib/base/memory.h"

#include <math.h>

/* Each table of terms holds about so many of them. */
#define TERMS_IN_TABLE 32.0

struct scope {
    int32_t positions[MOST_WIDTH + 1], count;
    int32_t *last_bucket; /* by position: the one whose scope last took it */
    int32_t own, most;
};

/* It keeps them in descending order. Returns false if there are too many. */
static bool add_to_scope(struct scope *scope, int32_t position)
{
    if (position == scope->own || scope->last_bucket[position] == scope->own + 1)
        return true;
    scope->last_bucket[position] = scope->own + 1;
    int32_t place = scope->count++;
    for (; place > 0 && scope->positions[place - 1] < position; place--)
        scope->positions[place] = scope->positions[place - 1];
    scope->positions[place] = position;
    return scope->count <= scope->most;
}

static void assign_terms(struct buckets *self, const struct view *view)
{
    for (size_t index = view->term_count; index-- > 0;) {
        const struct view_term *term = &view->terms[index];
        int32_t first = self->count;
        for (size_t i = term->first; i < term->first + (size_t)term->count; i++)
            if (self->position_of[view->entries[i].variable] < first)
                first = self->position_of[view->entries[i].variable];
        self->next_term[index] = self->items[first].first_term;
        self->items[first].first_term = (ptrdiff_t)index;
        self->longest_term = term->count > self->longest_term ? term->count : self->longest_term;
    }
}

static bool find_scope(const struct buckets *self, const struct view *view, struct scope *scope)
{
    const struct bucket *own = &self->items[scope->own];
    for (int32_t child = own->first_child; child != CHIMERA_NONE;
         child = self->items[child].next_sibling)
        for (int32_t i = 0; i < self->items[child].width; i++)
            if (!add_to_scope(scope, self->scopes[self->items[child].scope + (size_t)i]))
                return false;
    for (ptrdiff_t index = own->first_term; index != CHIMERA_NONE; index = self->next_term[index])
        for (int32_t i = 0; i < view->terms[index].count; i++)
            if (!add_to_scope(scope,
                              self->position_of[view->entries[view->terms[index].first + (size_t)i]
                                                    .variable]))
                return false;
    return true;
}

/* `live` is the entries of the tables that wait for their parents. */
static void add_costs(struct buckets *self, const struct view *view, const struct bucket *own,
                      double *live)
{
    const double entries = ldexp(1, own->width);
    double inputs = 1;
    self->peak_entries = fmax(self->peak_entries, *live += entries);
    for (int32_t child = own->first_child; child != CHIMERA_NONE;
         child = self->items[child].next_sibling, inputs++)
        *live -= ldexp(1, self->items[child].width);
    int32_t term_count = 0, longest = 0;
    for (ptrdiff_t index = own->first_term; index != CHIMERA_NONE; index = self->next_term[index]) {
        term_count++;
        longest = view->terms[index].count > longest ? view->terms[index].count : longest;
    }
    const int local_width = (int)fmin(local_table_width(own->width), term_count * (longest - 1));
    self->term_entries += ldexp(term_count, (int)fmax(local_width + 1, longest));
    self->entries += entries;
    self->additions += entries * (inputs + ceil(term_count / TERMS_IN_TABLE));
    self->width = own->width > self->width ? own->width : self->width;
}

struct buckets buckets_of(const struct view *view, const int32_t *order, int32_t most_width,
                          double most_additions)
{
    const size_t count = (size_t)view->variable_count;
    struct buckets self = {allocate(count, sizeof *self.items), view->variable_count,
                           .position_of = allocate(count, sizeof *self.position_of),
                           .next_term = allocate(view->term_count, sizeof *self.next_term)};
    for (int32_t position = 0; position < self.count; position++) {
        self.position_of[order[position]] = position;
        self.items[position] = (struct bucket){
            order[position], 0, 0, CHIMERA_NONE, CHIMERA_NONE, CHIMERA_NONE, CHIMERA_NONE};
    }
    assign_terms(&self, view);
    struct scope scope = {.last_bucket = allocate(count, sizeof(int32_t)), .most = most_width};
    size_t scope_size = 0;
    double live = 0;
    for (; scope.own < self.count && self.additions <= most_additions; scope.own++) {
        struct bucket *own = &self.items[scope.own];
        scope.count = 0;
        if (!find_scope(&self, view, &scope))
            break;
        own->width = scope.count;
        own->scope = scope_size;
        for (int32_t i = 0; i < scope.count; i++)
            *APPEND(self.scopes, scope_size) = scope.positions[i];
        if (scope.count > 0) {
            own->parent = scope.positions[scope.count - 1];
            own->next_sibling = self.items[own->parent].first_child;
            self.items[own->parent].first_child = scope.own;
        }
        add_costs(&self, view, own, &live);
    }
    free(scope.last_bucket);
    if (scope.own < self.count || self.additions > most_additions)
        buckets_free(&self);
    return self;
}

void buckets_free(struct buckets *buckets)
{
    free(buckets->items);
    free(buckets->position_of);
    free(buckets->scopes);
    free(buckets->next_term);
    *buckets = (struct buckets){.additions = INFINITY};
}

uint64_t mask_in_parent(const struct buckets *buckets, int32_t child)
{
    const struct bucket *own = &buckets->items[child], *parent = &buckets->items[own->parent];
    uint64_t mask = 0;
    for (size_t bit = 0, i = 0; i + 1 < (size_t)own->width; bit++) {
        const bool is_shared =
            buckets->scopes[parent->scope + bit] == buckets->scopes[own->scope + i];
        mask |= (uint64_t)is_shared << bit;
        i += is_shared;
    }
    return mask;
}

uint64_t index_in_bucket(const struct buckets *buckets, int32_t position, const int8_t *values)
{
    const struct bucket *own = &buckets->items[position];
    uint64_t index = 0;
    for (size_t bit = 0; bit < (size_t)own->width; bit++)
        index |= (uint64_t)values[buckets->items[buckets->scopes[own->scope + bit]].variable]
                 << bit;
    return index;
}
