version: v2
modules:
  - path: proto
  # The journal's layout is no API, so it has no version in its package and no folder to match.
  - path: storage/records
    lint:
      use:
        - STANDARD
        - COMMENTS
      except:
        - PACKAGE_DIRECTORY_MATCH
        - PACKAGE_VERSION_SUFFIX
lint:
  use:
    - STANDARD
    - COMMENTS
breaking:
  use:
    - FILE
