//! Colour maps, axes and rasters, common to the page and the command line.
