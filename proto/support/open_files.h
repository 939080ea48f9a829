// The limit on open files, which a program with many connections must raise.

#ifndef FABTRACK_PROTO_SUPPORT_OPEN_FILES_H_
#define FABTRACK_PROTO_SUPPORT_OPEN_FILES_H_

#include <sys/resource.h>

namespace fabtrack {

// Raises the soft limit to the hard one. The usual 1,024 is for programs that use select().
inline void AllowManyConnections() {
  rlimit files{};
  if (getrlimit(RLIMIT_NOFILE, &files) != 0) return;
  files.rlim_cur = files.rlim_max;
  setrlimit(RLIMIT_NOFILE, &files);
}

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_SUPPORT_OPEN_FILES_H_
