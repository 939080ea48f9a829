fabtrack_test(import_test
  USES core/base proto proto/support proto/yaml import/table import import/suggest tests/support
  LIBRARIES PkgConfig::libzip)
