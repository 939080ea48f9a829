fabtrack_test(import_test
  USES core/base proto/support proto/yaml import/table import
  LIBRARIES PkgConfig::libzip)
