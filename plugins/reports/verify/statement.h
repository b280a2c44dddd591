/* Checks a certificate that comes without a record, and says what it proves in the user's terms. */
#ifndef VERIFY_STATEMENT_H
#define VERIFY_STATEMENT_H

#include <chimera/plugin.h>

/* It fails unless the certificate holds for one of the instances. */
chimera_result state_what_is_proved(chimera_host *host, chimera_results *results, const char *path);

#endif
