#include "lib/base/program.h"

#include "lib/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

bool program_start(struct program *program, const char *const *words, const char *folder, int input,
                   int output, struct error *error)
{
    int ends[2] = {-1, -1};
    if (output < 0 && pipe2(ends, O_CLOEXEC) != 0)
        return FAIL(error, "cannot run %s: %s", words[0], strerror(errno));
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output < 0 ? ends[1] : output, STDOUT_FILENO);
    if (input >= 0)
        posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    if (folder)
        posix_spawn_file_actions_addchdir_np(&actions, folder);
    int cause =
        posix_spawnp(&program->process, words[0], &actions, NULL, (char *const *)words, environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    program->output = ends[0];
    if (cause != 0)
        close(ends[0]);
    return cause == 0 || FAIL(error, "cannot run %s: %s", words[0], strerror(cause));
}

bool process_has_exited(pid_t process)
{
    siginfo_t information = {0};
    return waitid(P_PID, (id_t)process, &information, WEXITED | WNOHANG | WNOWAIT) != 0 ||
           information.si_pid != 0;
}

bool program_finish(struct program program, const char *name, struct error *error)
{
    int status = 0;
    close(program.output);
    waitpid(program.process, &status, 0);
    if (status != 0)
        explain_exit_status(status, name, error);
    return status == 0;
}

char *program_output(const char *const *words, struct error *error)
{
    struct program program;
    if (!program_start(&program, words, NULL, -1, -1, error))
        return NULL;
    struct text_builder text;
    FILE *stream = text_builder_open(&text);
    char bytes[BUFSIZ];
    for (ssize_t count = 0; (count = read(program.output, bytes, sizeof bytes)) > 0;)
        fwrite(bytes, 1, (size_t)count, stream);
    text_builder_close(&text);
    if (program_finish(program, words[0], error))
        return text.text;
    free(text.text);
    return NULL;
}

char *program_path(void)
{
    char *path = realpath("/proc/self/exe", NULL);
    if (!path) /* in a chroot without /proc */
        path = realpath(program_invocation_name, NULL);
    return path ? path : copy_text(program_invocation_name);
}

void explain_exit_status(int status, const char *who, struct error *error)
{
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL)
        error_format(error, "%s was killed, perhaps for lack of memory", who);
    else if (WIFSIGNALED(status))
        error_format(error, "%s crashed: %s (signal %d)", who, strsignal(WTERMSIG(status)),
                     WTERMSIG(status));
    else if (WEXITSTATUS(status) == EXIT_OUT_OF_MEMORY)
        error_format(error, "%s ran out of memory", who);
    else
        error_format(error, "%s ended its process with status %d", who, WEXITSTATUS(status));
}
