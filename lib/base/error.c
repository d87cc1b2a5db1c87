/* Composing messages, and the checks that every handle shares. */
#include "base/base.h"

#include <inttypes.h>

void mlr_set_error(const char *format, ...)
{
    char message[MLR_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    mlr_format_list(message, sizeof message, format, arguments);
    va_end(arguments);
    mlrdd_set_last_error(message);
}

void mlr_prefix_error(const char *format, ...)
{
    char prefix[MLR_MESSAGE_SIZE / 2];
    va_list arguments;
    va_start(arguments, format);
    mlr_format_list(prefix, sizeof prefix, format, arguments);
    va_end(arguments);
    mlr_set_error("%s: %s", prefix, mlrdd_last_error());
}

mlrdd_status mlr_check_buffer(const char *what, const void *buffer, int64_t length, int64_t needed)
{
    if (length < needed)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT,
                        "the buffer for %s holds %" PRId64 " values, but needs %" PRId64, what,
                        length, needed);
    if (!buffer && needed > 0)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "the buffer for %s is NULL", what);
    return MLRDD_OK;
}

mlrdd_status mlr_handle_check_mutable(const mlr_handle *handle, const char *kind)
{
    if (atomic_load(&handle->frozen))
        return MLR_FAIL(MLRDD_ERROR_STATE,
                        "the %s cannot change once a solver uses it; change it before that, or "
                        "make a new one",
                        kind);
    return MLRDD_OK;
}
