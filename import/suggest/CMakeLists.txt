fabtrack_library(fabtrack_import_suggest
  USES core/base core/e10 proto import/table import)
