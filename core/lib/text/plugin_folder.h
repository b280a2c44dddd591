/* Where the bundled plugins are. */
#ifndef LIB_PLUGIN_FOLDER_H
#define LIB_PLUGIN_FOLDER_H

/* In the build folder, or wherever the installation has been moved. The caller frees it. */
char *bundled_plugin_folder(void);

#endif
