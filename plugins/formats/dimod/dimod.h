/* dimod's models, as to_serializable and to_file give them. A writer has no options, so each
 * flavour is a plugin; all of them read any. */
#ifndef DIMOD_DIMOD_H
#define DIMOD_DIMOD_H

#include <chimera/plugin.h>

/* dimod's other kinds of model start alike, and are claimed so as to be refused with the cause. */
bool dimod_is_binary(const chimera_source *source);
chimera_result dimod_read(chimera_host *host, const chimera_source *source);

#endif
