#include "clients/cli/support/author.h"

#include <pwd.h>
#include <unistd.h>

namespace fabtrack::cli {

Parameter AuthorParameter() {
  return {.name = "--author",
          .value_name = "NAME",
          .help = "By default your login name",
          .field = "author"};
}

absl::StatusOr<std::string> Author(const Arguments& arguments) {
  if (arguments.Has("--author")) return arguments.Get("--author");
  // The login name stays the person's own under sudo; a job or a container may have none.
  if (const char* login = getlogin()) return login;
  if (const passwd* user = getpwuid(getuid())) return user->pw_name;
  return UsageError("you have no login name here; give --author");
}

}  // namespace fabtrack::cli
