// Certificates for tests of TLS, made by the `openssl` program.

#ifndef FABTRACK_TESTS_E2E_CERTIFICATES_H_
#define FABTRACK_TESTS_E2E_CERTIFICATES_H_

#include <string>

#include "tests/support/files.h"

namespace fabtrack::e2e {

// Makes NAME.pem and NAME.key in the folder, good for a server and for a client. With no
// `authority` it is one itself.
void MakeCertificateIn(const test::ScratchFolder& folder, const std::string& name,
                       const std::string& authority = "",
                       const std::string& alternative_name = "IP:127.0.0.1");

}  // namespace fabtrack::e2e

#endif  // FABTRACK_TESTS_E2E_CERTIFICATES_H_
