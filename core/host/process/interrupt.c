#include "host/process/interrupt.h"

#include "lib/base/memory.h"

#include <signal.h>
#include <stdatomic.h>
#include <sys/prctl.h>
#include <unistd.h>

static atomic_int signal_count;
static atomic_bool is_deferred;

static void on_signal(int signal_number)
{
    static const char message[] = "interrupted\n";
    (void)signal_number;
    signal_count++;
    if (!is_deferred) {
        ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
        (void)written;
        _exit(EXIT_INTERRUPTED);
    }
}

void interrupt_install(void)
{
    const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART}, before;
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        sigaction(signals[i], &action, &before);
        if (signals[i] == SIGHUP && before.sa_handler == SIG_IGN) /* under nohup */
            sigaction(SIGHUP, &before, NULL);
    }
    signal(SIGXFSZ, SIG_IGN); /* a limit on file sizes then fails the write, as a full disk does */
    signal(SIGCHLD, SIG_DFL); /* whoever started this program may have ignored it */
}

/* It comes again with each write, and a second count would leave no time to cancel remote jobs. */
static void on_lost_caller(int signal_number)
{
    if (signal_count == 0)
        on_signal(signal_number);
}

void interrupt_with_caller(void)
{
    sigaction(SIGPIPE, &(struct sigaction){.sa_handler = on_lost_caller, .sa_flags = SA_RESTART},
              NULL);
    prctl(PR_SET_PDEATHSIG, SIGPIPE);
}

void interrupt_defer(void)
{
    is_deferred = true;
}

int interrupt_count(void)
{
    return signal_count;
}
