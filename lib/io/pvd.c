/* ParaView's list of files by time. */
#include "io/pvd.h"
#include "base/base.h"

#include <inttypes.h>
#include <math.h>
#include <mlrdd/io.h>
#include <string.h>

static mlrdd_status check_item(int64_t index, double time, const char *file)
{
    if (!isfinite(time))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "time %" PRId64 " of the PVD file is %g", index,
                        time);
    if (!file || !*file)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "file %" PRId64 " of the PVD file has no name",
                        index);
    for (; *file; file++)
        if ((unsigned char)*file < ' ')
            return MLR_FAIL(MLRDD_ERROR_ARGUMENT,
                            "the name of file %" PRId64 " of the PVD file has a control character",
                            index);
    return MLRDD_OK;
}

void mlr_write_xml_attribute(mlr_output *output, const char *text)
{
    for (; *text; text++)
        if (strchr("<>&\"'", *text))
            mlr_output_print(output, "&#%d;", *text);
        else
            mlr_output_write(output, text, 1);
}

mlrdd_status mlrdd_pvd_write(const char *path, int64_t count, const double *times,
                             const char *const *files)
{
    MLR_REQUIRE(path);
    if (count < 0)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "a PVD file cannot list %" PRId64 " files", count);
    for (int64_t i = 0; i < count; i++) {
        MLR_REQUIRE(times);
        MLR_REQUIRE(files);
        MLR_TRY(check_item(i, times[i], files[i]));
    }
    mlr_output output;
    MLR_TRY(mlr_output_open(&output, path));
    mlr_output_print(&output, MLR_PVD_START);
    for (int64_t i = 0; i < count; i++) {
        mlr_output_print(&output, MLR_PVD_ITEM_START, times[i]);
        mlr_write_xml_attribute(&output, files[i]);
        mlr_output_print(&output, MLR_PVD_ITEM_END);
    }
    mlr_output_print(&output, MLR_PVD_END);
    return mlr_output_commit(&output);
}
