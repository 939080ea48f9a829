#include "tests/e2e/certificates.h"

#include <stdexcept>
#include <vector>

#include "tests/e2e/process.h"

namespace fabtrack::e2e {

void MakeCertificateIn(const test::ScratchFolder& folder, const std::string& name,
                       const std::string& authority, const std::string& alternative_name) {
  std::vector<std::string> command = {"/usr/bin/env", "openssl", "req", "-x509", "-noenc"};
  command.insert(command.end(),
                 {"-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-subj", "/CN=" + name,
                  "-keyout", folder.Path(name + ".key"), "-out", folder.Path(name + ".pem")});
  if (!authority.empty()) {
    command.insert(command.end(), {"-CA", folder.Path(authority + ".pem"), "-CAkey",
                                   folder.Path(authority + ".key"), "-addext",
                                   "subjectAltName=" + alternative_name});
  }
  const Outcome made = Process(command).Wait();
  if (made.exit_code != 0) throw std::runtime_error("openssl failed: " + made.err);
}

}  // namespace fabtrack::e2e
