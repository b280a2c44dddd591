/* numpy.savez and scipy.sparse.save_npz write a zip file of arrays. */
#include "formats/matrix/npy.h"

#include "lib/text/archive.h"

#include <math.h>
#include <string.h>

#define MOST_BYTES ((size_t)1 << 30)
#define ARRAYS_DISAGREE "the arrays of the sparse matrix do not fit together"

struct sparse {
    struct matrix_reader *reader;
    struct members members;
    struct array data;
    struct error *error;
};

/* By the name of its first member, which follows a header of 30 bytes. */
bool matrix_is_npz(const chimera_source *source)
{
    const unsigned char *bytes = source->bytes;
    if (source->byte_count < 30 || memcmp(bytes, "PK\3\4", 4) != 0)
        return false;
    size_t name_end = 30 + bytes[26] + 256 * (size_t)bytes[27];
    return name_end <= source->byte_count && memcmp(bytes + name_end - 4, ".npy", 4) == 0;
}

static const struct member *find_member(const struct sparse *sparse, const char *name)
{
    for (size_t i = 0; i < sparse->members.count; i++)
        if (strcmp(sparse->members.items[i].name, name) == 0)
            return &sparse->members.items[i];
    return NULL;
}

static bool load(const struct sparse *sparse, const char *name, struct array *array)
{
    const struct member *member = find_member(sparse, name);
    if (!member)
        return FAIL(sparse->error, "the sparse matrix lacks its array %s", name);
    return array_parse(array, member->bytes, member->size, sparse->error) ||
           FAIL(sparse->error, "%s: %s", name, sparse->error->message);
}

static bool read_coordinates(const struct sparse *sparse)
{
    struct array rows, columns;
    bool are_joined = find_member(sparse, "coords.npy") != NULL;
    if (!load(sparse, are_joined ? "coords.npy" : "row.npy", &rows) ||
        !load(sparse, are_joined ? "coords.npy" : "col.npy", &columns))
        return false;
    size_t count = sparse->data.count, first_column = are_joined ? count : 0;
    if (rows.count != first_column + count || columns.count != rows.count)
        return FAIL(sparse->error, ARRAYS_DISAGREE);
    for (size_t i = 0; i < count; i++)
        if (!matrix_add(sparse->reader, array_at(&rows, i), array_at(&columns, first_column + i),
                        &sparse->data, i))
            return false;
    return true;
}

static bool add_block(const struct sparse *sparse, size_t block, size_t row, double block_column,
                      size_t height, size_t width)
{
    for (size_t i = 0; i < height; i++)
        for (size_t j = 0; j < width; j++)
            if (!matrix_add(sparse->reader, (double)(row + i),
                            block_column * (double)width + (double)j, &sparse->data,
                            (block * height + i) * width + j))
                return false;
    return true;
}

/* Compressed rows of blocks, which are single entries except in bsr. Compressed columns give the
 * transpose, which is the same problem. */
static bool read_compressed(const struct sparse *sparse, bool has_blocks)
{
    const struct array *data = &sparse->data;
    struct array starts, indices;
    if (!load(sparse, "indptr.npy", &starts) || !load(sparse, "indices.npy", &indices))
        return false;
    size_t height = has_blocks ? data->shape[1] : 1, width = has_blocks ? data->shape[2] : 1;
    size_t size = (size_t)sparse->reader->size, block = 0;
    if (data->axis_count != (has_blocks ? 3 : 1) || data->shape[0] != indices.count ||
        height == 0 || width == 0 || size % height != 0 || starts.count != size / height + 1 ||
        array_at(&starts, 0) != 0)
        return FAIL(sparse->error, ARRAYS_DISAGREE);
    for (size_t row = 0; row < size; row += height) {
        double end = array_at(&starts, row / height + 1);
        if (!(end >= (double)block && end <= (double)indices.count) || end != trunc(end))
            return FAIL(sparse->error, ARRAYS_DISAGREE);
        for (; (double)block < end; block++)
            if (!add_block(sparse, block, row, array_at(&indices, block), height, width))
                return false;
    }
    return true;
}

/* data[k, j] is the entry in column j of diagonal k; those outside the matrix are padding. */
static bool read_diagonals(const struct sparse *sparse)
{
    const struct array *data = &sparse->data;
    struct array offsets;
    if (!load(sparse, "offsets.npy", &offsets))
        return false;
    if (data->axis_count != 2 || data->shape[0] != offsets.count)
        return FAIL(sparse->error, ARRAYS_DISAGREE);
    double size = sparse->reader->size;
    for (size_t i = 0; i < data->count; i++) {
        double column = (double)(i % data->shape[1]);
        double row = column - array_at(&offsets, i / data->shape[1]);
        bool is_padding = column >= size || row < 0 || row >= size;
        if (!is_padding && !matrix_add(sparse->reader, row, column, data, i))
            return false;
    }
    return true;
}

static bool read_sparse(struct sparse *sparse)
{
    if (!find_member(sparse, "format.npy"))
        return FAIL(sparse->error,
                    "the file holds several arrays, and they are no sparse matrix of "
                    "SciPy; save the matrix alone, with numpy.save");
    struct array format, shape;
    if (!load(sparse, "format.npy", &format) || !load(sparse, "shape.npy", &shape) ||
        !load(sparse, "data.npy", &sparse->data))
        return false;
    if (shape.count != 2)
        return FAIL(sparse->error, "a matrix has 2 axes, but this array has %zu", shape.count);
    if (!matrix_set_size(sparse->reader, array_at(&shape, 0), array_at(&shape, 1)))
        return false;
    char name[8] = "";
    for (size_t i = 0, length = 0; i < format.count * format.item_size && length + 1 < sizeof name;
         i++)
        if (format.data[i])
            name[length++] = (char)format.data[i];
    struct field kind = field_of_text(name);
    if (field_is_one_of(kind, "csr csc bsr"))
        return read_compressed(sparse, field_is_one_of(kind, "bsr"));
    if (field_is_one_of(kind, "coo"))
        return read_coordinates(sparse);
    return field_is_one_of(kind, "dia")
               ? read_diagonals(sparse)
               : FAIL(sparse->error, "the sparse matrix must be csr, csc, coo, bsr or dia");
}

static bool read_only_array(struct matrix_reader *reader, const struct member *member)
{
    const chimera_source *packed = reader->source;
    chimera_source source = *packed;
    source.bytes = (const unsigned char *)member->bytes;
    source.byte_count = member->size;
    reader->source = &source;
    bool is_read = matrix_read_npy(reader);
    reader->source = packed;
    return is_read;
}

bool matrix_read_npz(struct matrix_reader *reader)
{
    const chimera_source *source = reader->source;
    struct sparse sparse = {reader, .error = &reader->file.error};
    bool is_open =
        archive_unpack((const char *)source->bytes, source->byte_count, MOST_BYTES,
                       ARCHIVE_MOST_MEMBERS, &sparse.members, sparse.error) &&
        (sparse.members.is_packed || FAIL(sparse.error, "the file cannot be opened" IF_PACKED));
    bool is_read = is_open && sparse.members.count == 1
                       ? read_only_array(reader, sparse.members.items)
                       : (is_open && read_sparse(&sparse)) ||
                             FAIL(sparse.error, "%s:1:1: %s", source->path, sparse.error->message);
    members_free(&sparse.members);
    return is_read;
}
