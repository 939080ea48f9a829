#include "clients/gem/hsms/connection.h"

#include <boost/asio/buffer.hpp>
#include <boost/asio/post.hpp>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "clients/gem/hsms/timer_words.h"

namespace fabtrack::hsms {

Connection::Connection(Socket socket, Clock& clock, const LinkOptions& options, Handlers handlers)
    : socket_(std::move(socket)),
      handlers_(std::move(handlers)),
      t8_(options.timeouts.t8),
      t8_timer_(clock.NewTimer()),
      reader_(options.max_frame_bytes) {
  boost::system::error_code ignored;
  socket_.non_blocking(true, ignored);
}

void Connection::Send(absl::string_view bytes) {
  if (!is_open() || has_overflowed_) return;
  if (unsent_.size() > kMaxUnsentBytes) {
    has_overflowed_ = true;
    boost::asio::post(socket_.get_executor(), [self = shared_from_this()] {
      self->End(absl::ResourceExhaustedError("the peer does not read what is sent to it"));
    });
    return;
  }
  const bool is_flushing = !unsent_.empty();
  unsent_.append(bytes.data(), bytes.size());
  if (!is_flushing) Flush();
}

void Connection::Close() {
  t8_timer_.reset();
  boost::system::error_code ignored;
  socket_.close(ignored);
}

void Connection::Read() {
  socket_.async_read_some(
      boost::asio::buffer(input_),
      [self = shared_from_this()](const boost::system::error_code& error, size_t count) {
        if (self->is_open()) self->OnRead(error, count);
      });
}

void Connection::OnRead(const boost::system::error_code& error, size_t count) {
  if (error == boost::asio::error::eof) {
    return End(absl::UnavailableError("the peer closed the connection"));
  }
  if (error) {
    return End(absl::UnavailableError(absl::StrCat("the connection broke: ", error.message())));
  }
  reader_.Append(absl::string_view(input_.data(), count));
  while (true) {
    const absl::StatusOr<std::optional<Frame>> next = reader_.Next();
    if (!next.ok()) return End(next.status());
    if (!next->has_value()) break;
    handlers_.frame(*this, **next);
    if (!is_open()) return;
  }
  if (reader_.is_within_frame()) {
    t8_timer_->Set(t8_, [this] {
      shared_from_this()->End(absl::DeadlineExceededError(
          absl::StrCat("the rest of a frame did not come within ", TimerWords("T8", t8_))));
    });
  } else {
    t8_timer_->Cancel();
  }
  Read();
}

void Connection::Flush() {
  boost::system::error_code error;
  unsent_.erase(0, socket_.write_some(boost::asio::buffer(unsent_), error));
  // Reading finds a broken connection too, but only after the frames that came before the break.
  if (error && error != boost::asio::error::would_block) unsent_.clear();
  if (unsent_.empty()) return unsent_.shrink_to_fit();
  socket_.async_wait(Socket::wait_write,
                     [self = shared_from_this()](const boost::system::error_code&) {
                       if (self->is_open()) self->Flush();
                     });
}

void Connection::End(const absl::Status& why) {
  if (!is_open()) return;
  Close();
  handlers_.ended(*this, why);
}

}  // namespace fabtrack::hsms
