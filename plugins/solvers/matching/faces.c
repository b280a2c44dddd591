#include "faces.h"

#include "lib/base/memory.h"

enum { LONGEST_FACE = 150, REACHED_SPINS_PER_EDGE = 12, EDGES_BETWEEN_POLLS = 1 << 10 };
/* Each pass allows longer faces: by one edge, and one more for so many that they have. */
enum { EDGES_PER_GROWTH = 8 };

struct visit {
    int64_t stamp; /* of the last search that has reached the spin */
    int32_t edge, hops;
};

/* Faces that are joined by shared edges, as a disjoint-set forest. */
struct patch {
    int32_t parent, rim_length;
};

struct face_search {
    const chimera_model *model;
    struct faces faces;
    struct patch *patches; /* by face */
    int32_t *next_edge;    /* by edge: the one after it on its first face */
    struct visit *visits;
    int64_t stamp;
    int32_t queue[LONGEST_FACE * REACHED_SPINS_PER_EDGE], cycle[LONGEST_FACE];
};

static int32_t patch_of(struct patch *patches, int32_t face)
{
    while (patches[face].parent != face)
        face = patches[face].parent = patches[patches[face].parent].parent;
    return face;
}

/* Puts a shortest cycle through the edge into `cycle`, and returns its length, or 0. A second face
 * must part from the first somewhere, so it is sought only from the edge at which it does. */
static int32_t find_cycle(struct face_search *search, int32_t edge, int32_t longest)
{
    const chimera_model *model = search->model;
    int32_t(*of_edge)[2] = search->faces.of_edge;
    int32_t goal = model->edges[edge].v,
            avoided = of_edge[edge][0] ? search->next_edge[edge] : edge;
    struct visit *visits = search->visits;
    visits[search->queue[0] = model->edges[edge].u] = (struct visit){++search->stamp, edge, 1};
    for (int32_t done = 0, count = 1; done < count && visits[goal].stamp != search->stamp;) {
        int32_t spin = search->queue[done++], hops = visits[spin].hops + 1;
        for (int32_t i = model->row_start[spin]; i < model->row_start[spin + 1]; i++) {
            int32_t neighbour = model->neighbours[i], step = model->neighbour_edges[i];
            if (hops > longest || count == REACHED_SPINS_PER_EDGE * longest)
                break;
            if (step != edge && step != avoided && !of_edge[step][1] &&
                visits[neighbour].stamp != search->stamp)
                visits[search->queue[count++] = neighbour] =
                    (struct visit){search->stamp, step, hops};
        }
    }
    int32_t length = visits[goal].stamp == search->stamp ? visits[goal].hops : 0;
    for (int32_t i = 0, spin = goal; i < length; i++) {
        int32_t step = search->cycle[i] = visits[spin].edge;
        spin ^= model->edges[step].u ^ model->edges[step].v;
    }
    return length;
}

/* Such a cycle is the sum of the patch's faces, and says nothing new. */
static bool is_rim_of_patch(struct face_search *search, int32_t length)
{
    int32_t patch = patch_of(search->patches, search->faces.of_edge[search->cycle[0]][0]);
    bool is_rim = search->patches[patch].rim_length == length;
    for (int32_t i = 1; is_rim && i < length; i++)
        is_rim = patch_of(search->patches, search->faces.of_edge[search->cycle[i]][0]) == patch;
    return is_rim;
}

static void add_face(struct face_search *search, int32_t length)
{
    int32_t face = search->faces.count++;
    struct patch *patches = search->patches;
    patches[face] = (struct patch){face, length};
    for (int32_t i = 0; i < length; i++) {
        int32_t edge = search->cycle[i], *sides = search->faces.of_edge[edge];
        if (!sides[0]) {
            sides[0] = face;
            search->next_edge[edge] = search->cycle[(i + 1) % length];
            continue;
        }
        sides[1] = face;
        int32_t other = patch_of(patches, sides[0]);
        patches[face].rim_length += (other == face ? 0 : patches[other].rim_length) - 2;
        patches[other].parent = face;
    }
}

/* The edges that a spanning forest leaves out. */
static int32_t count_independent_cycles(const chimera_model *model)
{
    struct patch *components = allocate((size_t)model->spin_count, sizeof *components);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        components[spin].parent = spin;
    int32_t count = 0;
    for (const chimera_edge *edge = model->edges; edge < model->edges + model->edge_count; edge++) {
        int32_t first = patch_of(components, edge->u), second = patch_of(components, edge->v);
        count += first == second;
        components[second].parent = first;
    }
    free(components);
    return count;
}

struct faces faces_find(chimera_host *host, const chimera_model *model)
{
    size_t edge_count = (size_t)model->edge_count;
    struct faces faces = {1, allocate(edge_count, sizeof *faces.of_edge)};
    if (embed_in_plane(host, model, &faces))
        return faces;
    struct face_search search = {model, faces, allocate(edge_count + 1, sizeof(struct patch)),
                                 allocate(edge_count, sizeof(int32_t)),
                                 allocate((size_t)model->spin_count, sizeof(struct visit))};
    for (int32_t longest = 3; longest <= LONGEST_FACE; longest += 1 + longest / EDGES_PER_GROWTH) {
        for (int32_t edge = 0; edge < model->edge_count; edge++) {
            if (edge % EDGES_BETWEEN_POLLS == 0 && host->should_stop(host))
                break;
            while (!search.faces.of_edge[edge][1]) {
                int32_t length = find_cycle(&search, edge, longest);
                if (length == 0 || is_rim_of_patch(&search, length))
                    break;
                add_face(&search, length);
            }
        }
    }
    search.faces.missing_count = count_independent_cycles(model) - (search.faces.count - 1);
    free(search.patches);
    free(search.next_edge);
    free(search.visits);
    return search.faces;
}
