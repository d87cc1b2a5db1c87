/* The thread's last error. Only libmlrdd holds this file; the other libraries call into it. */
#include "base/base.h"

#include <string.h>

static _Thread_local char last_error[MLR_MESSAGE_SIZE];

const char *mlrdd_version(void)
{
    return MLR_VERSION;
}

const char *mlrdd_last_error(void)
{
    return last_error;
}

void mlrdd_set_last_error(const char *message)
{
    const size_t length = message ? strnlen(message, sizeof last_error - 1) : 0;
    if (length > 0)
        memmove(last_error, message, length);
    last_error[length] = '\0';
}

const char *mlrdd_status_name(mlrdd_status status)
{
#define NAME(status) [status] = #status
    static const char *const names[] = {
        NAME(MLRDD_OK),
        NAME(MLRDD_ERROR_ARGUMENT),
        NAME(MLRDD_ERROR_STATE),
        NAME(MLRDD_ERROR_MEMORY),
        NAME(MLRDD_ERROR_IO),
        NAME(MLRDD_ERROR_FORMAT),
        NAME(MLRDD_ERROR_MESH),
        NAME(MLRDD_ERROR_CALLBACK),
        NAME(MLRDD_ERROR_SINGULAR),
        NAME(MLRDD_ERROR_UNSUPPORTED),
        NAME(MLRDD_NOT_CONVERGED),
        NAME(MLRDD_INTERRUPTED),
    };
#undef NAME
    const int index = (int)status;
    return index >= 0 && index < MLR_LENGTH(names) ? names[index] : "an unknown status";
}
