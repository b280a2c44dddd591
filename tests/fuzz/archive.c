/* A libFuzzer target for compressed files and archives. */
#include "lib/text/archive.h"
#include "lib/base/memory.h"
#include "lib/text/text_file.h"

#include <stdint.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { LIMIT = 1 << 16 };

static void require(bool holds, const char *claim)
{
    if (holds)
        return;
    fprintf(stderr, "not so: %s\n", claim);
    abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    struct members members;
    if (archive_unpack((const char *)data, size, LIMIT, ARCHIVE_MOST_MEMBERS, &members, &error)) {
        size_t total = 0;
        for (size_t i = 0; i < members.count; i++) {
            require(members.items[i].bytes[members.items[i].size] == '\0', "a member ends in NUL");
            total += members.items[i].size;
        }
        require(total <= LIMIT, "the members keep to the limit");
        members_free(&members);
    }
    struct text_file file = {"input", memcpy(allocate(size + 1, 1), data, size), size,
                             .may_be_binary = true};
    if (text_file_decode(&file, LIMIT, &error)) {
        require(file.byte_count <= LIMIT, "all layers keep to the limit");
        text_file_free(&file);
    } else {
        require(strncmp(error.message, "input:", strlen("input:")) == 0, "a refusal has a place");
    }
    return 0;
}
