/* The text of a PVD file. An item's start takes its time, and its file's name follows. */
#ifndef MLR_PVD_H
#define MLR_PVD_H

#include "base/base.h"

#define MLR_PVD_START \
    "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n"
#define MLR_PVD_ITEM_START "<DataSet timestep=\"%.17g\" part=\"0\" file=\""
#define MLR_PVD_ITEM_END "\"/>\n"
#define MLR_PVD_END "</Collection>\n</VTKFile>\n"

/* Only within libmlrdd. */
void mlr_write_xml_attribute(mlr_output *output, const char *text);

#endif
