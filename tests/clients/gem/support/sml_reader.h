// Reads the SML that secs::ToSml writes, so that tests can spell their messages. A text may have
// C's escapes, but no quotation mark. It throws at anything else.

#ifndef FABTRACK_TESTS_CLIENTS_GEM_SUPPORT_SML_READER_H_
#define FABTRACK_TESTS_CLIENTS_GEM_SUPPORT_SML_READER_H_

#include <string>

#include "clients/gem/secs/message.h"

namespace fabtrack::test {

// Such as `S1F3 W <L <U4 10> <A "T">>`.
secs::Message ReadSml(const std::string& text);

}  // namespace fabtrack::test

#endif  // FABTRACK_TESTS_CLIENTS_GEM_SUPPORT_SML_READER_H_
