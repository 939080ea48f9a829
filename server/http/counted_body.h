// A request's body for Boost.Beast's parser, which takes room from a quota as its bytes arrive. So
// a request that is slow, or whose length is unknown, holds no room for what it has yet to send.

#ifndef FABTRACK_SERVER_HTTP_COUNTED_BODY_H_
#define FABTRACK_SERVER_HTTP_COUNTED_BODY_H_

#include <boost/asio/buffer.hpp>
#include <boost/asio/error.hpp>
#include <boost/beast/http/message.hpp>
#include <boost/optional.hpp>
#include <cstdint>
#include <string>

#include "server/base/quota.h"

namespace fabtrack::server {

// Reading fails with asio::error::no_buffer_space once the quota has run out.
struct CountedBody {
  struct value_type {        // NOLINT(readability-identifier-naming): Beast fixes the name.
    Quota* quota = nullptr;  // It must be set before the body is read.
    Quota::Lease room;
    std::string bytes;
  };

  class reader {  // NOLINT(readability-identifier-naming): Beast fixes the name.
   public:
    template <typename Head>
    reader(Head& /*head*/, value_type& body) : body_(&body) {}

    void init(const boost::optional<uint64_t>& /*length*/, boost::system::error_code& error) {
      error = {};
    }

    size_t put(boost::asio::const_buffer piece, boost::system::error_code& error) {
      if (!body_->quota->Extend(body_->room, piece.size())) {
        error = boost::asio::error::no_buffer_space;
        return 0;
      }
      error = {};
      body_->bytes.append(static_cast<const char*>(piece.data()), piece.size());
      return piece.size();
    }

    void finish(boost::system::error_code& error) { error = {}; }

   private:
    value_type* body_;
  };
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_HTTP_COUNTED_BODY_H_
