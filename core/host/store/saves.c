#include "host/store/saves.h"

#include "host/base/log.h"
#include "lib/base/memory.h"
#include "lib/text/files.h"

#include <dirent.h>
#include <float.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>
#include <zlib.h>

#define LEAST_FREE_BYTES 0x1p28
enum { BLOCK_BYTES = 1 << 16 };

static char *save_path(const struct store *store, struct digest key, const char *name)
{
    return format_text("%s/saves/%s/%s", store->folder, key.hex, name);
}

/* A save holds numbers as they lie in memory. So one from another kind of processor fails the
 * check, as does one from another run. */
static uint32_t first_checksum(struct digest key, const char *name)
{
    char *text = format_text("%s %s %d %zu", key.hex, name, LDBL_MANT_DIG, sizeof(size_t));
    const uint32_t checksum = (uint32_t)crc32_z(0, (const Bytef *)text, strlen(text));
    free(text);
    return checksum;
}

struct summing {
    FILE *target;
    uint32_t checksum;
};

static ssize_t write_and_sum(void *cookie, const char *bytes, size_t size)
{
    struct summing *summing = cookie;
    summing->checksum = (uint32_t)crc32_z(summing->checksum, (const Bytef *)bytes, size);
    return (ssize_t)fwrite(bytes, 1, size, summing->target);
}

static bool has_left_room(FILE *file)
{
    struct statvfs disk;
    return fflush(file) != 0 || fstatvfs(fileno(file), &disk) != 0 ||
           (double)disk.f_bavail * (double)disk.f_frsize >= LEAST_FREE_BYTES;
}

bool save_write(const struct store *store, struct digest key, const char *name,
                void (*write)(FILE *stream, void *context), void *context, struct error *error)
{
    char *path = save_path(store, key, name);
    struct atomic_file file;
    bool is_written = atomic_file_open(&file, path, error);
    if (is_written) {
        struct summing summing = {file.stream, first_checksum(key, name)};
        FILE *stream =
            allocated(fopencookie(&summing, "w", (cookie_io_functions_t){.write = write_and_sum}));
        write(stream, context);
        fclose(stream);
        fwrite(&summing.checksum, sizeof summing.checksum, 1, file.stream);
        is_written = has_left_room(file.stream) ? atomic_file_commit(&file, error)
                                                : FAIL(error, "%s: the disk is nearly full", path);
        atomic_file_discard(&file);
    }
    free(path);
    return is_written;
}

static bool is_whole(FILE *file, uint32_t checksum)
{
    struct stat status;
    uint32_t stated = 0;
    if (fstat(fileno(file), &status) != 0 || (size_t)status.st_size < sizeof stated)
        return false;
    unsigned char block[BLOCK_BYTES];
    for (size_t left = (size_t)status.st_size - sizeof stated, size = 0; left > 0; left -= size) {
        size = left < sizeof block ? left : sizeof block;
        if (fread(block, 1, size, file) != size)
            return false;
        checksum = (uint32_t)crc32_z(checksum, block, size);
    }
    return fread(&stated, sizeof stated, 1, file) == 1 && stated == checksum &&
           fseek(file, 0, SEEK_SET) == 0;
}

FILE *save_open(const struct store *store, struct digest key, const char *name)
{
    char *path = save_path(store, key, name);
    FILE *file = fopen(path, "re");
    if (file && !is_whole(file, first_checksum(key, name))) {
        log_message(LOG_WARNING,
                    "the save %s is damaged, or from another kind of processor, so its work is "
                    "done again",
                    path);
        fclose(file);
        unlink(path);
        file = NULL;
    }
    free(path);
    return file;
}

struct digest *save_names(const struct store *store, struct digest key, size_t *count)
{
    char *path = save_path(store, key, "");
    DIR *folder = opendir(path);
    free(path);
    struct digest *names = NULL;
    for (const struct dirent *entry = NULL; folder && (entry = readdir(folder));)
        if (strlen(entry->d_name) == sizeof names->hex - 1)
            memcpy(APPEND(names, *count)->hex, entry->d_name, sizeof names->hex);
    if (folder)
        closedir(folder);
    return names;
}

void saves_drop(const struct store *store, struct digest key, double unless_after)
{
    if (!store->folder)
        return;
    char *path = save_path(store, key, "");
    DIR *folder = file_change_time(path) <= unless_after ? opendir(path) : NULL;
    for (const struct dirent *entry = NULL; folder && (entry = readdir(folder));)
        unlinkat(dirfd(folder), entry->d_name, 0);
    if (folder) {
        closedir(folder);
        rmdir(path);
    }
    free(path);
}
