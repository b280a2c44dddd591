#include "host/campaign/servers.h"

#include "host/engine/call.h"
#include "host/process/output.h"

#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static struct digest key_of(const struct step *solver)
{
    struct hash hash = hash_start();
    hash_text(&hash, solver->plugin->path);
    for (const chimera_option *option = solver->settings.options; option->name; option++) {
        const struct setting *setting = settings_get(&solver->settings, option->name);
        if (option->type == CHIMERA_OPTION_COMMAND || option->type == CHIMERA_OPTION_IMPORT)
            hash_text(&hash, setting->identity);
    }
    return hash_digest(hash);
}

static void end_server(struct servers *servers, struct server *server)
{
    child_end(server->child, NULL);
    close(server->socket);
    *server = servers->items[--servers->count];
}

static int start_server(struct servers *servers, const struct step *solver,
                        struct registry *registry)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return -1;
    const struct child child = child_start(true);
    if (child.process == 0) {
        struct call call;
        output_give_up();
        call_start(&call, solver, registry);
        solver->plugin->descriptor.serve(&call.host, ends[1]);
        _exit(EXIT_SUCCESS);
    }
    close(ends[1]);
    if (child.process < 0) {
        close(ends[0]);
        return -1;
    }
    servers->items = reallocate(servers->items, servers->count + 1, sizeof *servers->items);
    servers->items[servers->count++] = (struct server){key_of(solver), child, ends[0], true};
    return ends[0];
}

/* An idle server has nothing to say, so any event means its end. */
static bool is_waiting(const struct server *server)
{
    return poll(&(struct pollfd){server->socket, POLLIN}, 1, 0) == 0;
}

int servers_lend(struct servers *servers, const struct solve_step *step, struct registry *registry)
{
    if (!step->solver.plugin->descriptor.serve || solve_step_key(step, "memory_limit")->is_set)
        return -1;
    const struct digest key = key_of(&step->solver);
    for (size_t i = servers->count; i-- > 0;) {
        struct server *server = &servers->items[i];
        if (server->is_busy || strcmp(server->key.hex, key.hex) != 0)
            continue;
        server->is_busy = is_waiting(server);
        if (server->is_busy)
            return server->socket;
        end_server(servers, server);
    }
    return start_server(servers, &step->solver, registry);
}

void servers_take_back(struct servers *servers, int socket, bool is_idle)
{
    for (size_t i = servers->count; i-- > 0;) {
        struct server *server = &servers->items[i];
        if (server->socket == socket && is_idle && is_waiting(server))
            server->is_busy = false;
        else if (server->socket == socket)
            end_server(servers, server);
    }
}

void servers_end(struct servers *servers)
{
    while (servers->count > 0)
        end_server(servers, servers->items);
    free(servers->items);
}
