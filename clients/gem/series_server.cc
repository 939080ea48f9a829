#include "clients/gem/series_server.h"

#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/core/tcp_stream.hpp>
#include <boost/beast/http.hpp>
#include <chrono>
#include <cstddef>
#include <utility>

namespace fabtrack::gem {
namespace {

namespace http = boost::beast::http;

constexpr int kMaxScrapes = 16;
constexpr std::chrono::seconds kScrapeTimeout(10);

// What the listener shares with its connections.
struct SeriesSite {
  std::function<std::string()> page;
  int open_scrapes = 0;
};

// One connection. It lives for as long as an operation on it is under way.
class Scrape : public std::enable_shared_from_this<Scrape> {
 public:
  Scrape(hsms::Socket socket, std::weak_ptr<SeriesSite> site)
      : stream_(std::move(socket)), site_(std::move(site)) {
    ++site_.lock()->open_scrapes;
  }
  Scrape(const Scrape&) = delete;
  Scrape& operator=(const Scrape&) = delete;
  ~Scrape() {
    if (const auto site = site_.lock()) --site->open_scrapes;
  }

  // Beast itself refuses a head of over 8 KiB, and any body.
  void Start() {
    stream_.expires_after(kScrapeTimeout);
    http::async_read(stream_, buffer_, request_,
                     [self = shared_from_this()](boost::beast::error_code error, size_t) {
                       if (!error) self->Answer();
                     });
  }

 private:
  void Answer() {
    const std::shared_ptr<SeriesSite> site = site_.lock();
    if (site == nullptr) return;
    const auto path = request_.target().substr(0, request_.target().find('?'));
    const bool found = request_.method() == http::verb::get && path == "/metrics";
    response_.result(found ? http::status::ok : http::status::not_found);
    response_.set(http::field::content_type, "text/plain; version=0.0.4; charset=utf-8");
    response_.keep_alive(false);
    response_.body() = found ? site->page() : "Only GET /metrics is served here.\n";
    response_.prepare_payload();
    http::async_write(stream_, response_,
                      [self = shared_from_this()](boost::beast::error_code, size_t) {});
  }

  boost::beast::tcp_stream stream_;
  std::weak_ptr<SeriesSite> site_;
  boost::beast::flat_buffer buffer_{16'384};
  http::request<http::empty_body> request_;
  http::response<http::string_body> response_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<hsms::Listener>> ServeSeries(boost::asio::io_context& io,
                                                            hsms::Clock& clock,
                                                            const Address& address,
                                                            std::function<std::string()> page) {
  const auto site = std::make_shared<SeriesSite>(SeriesSite{.page = std::move(page)});
  return hsms::Listener::Open(io, clock, address, [site](hsms::Socket socket) {
    if (site->open_scrapes >= kMaxScrapes) return;
    std::make_shared<Scrape>(std::move(socket), site)->Start();
  });
}

}  // namespace fabtrack::gem
