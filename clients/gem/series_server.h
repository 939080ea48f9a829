// Serves one page, /metrics, over plain HTTP, for Prometheus to scrape.

#ifndef FABTRACK_CLIENTS_GEM_SERIES_SERVER_H_
#define FABTRACK_CLIENTS_GEM_SERIES_SERVER_H_

#include <functional>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "clients/gem/hsms/clock.h"
#include "clients/gem/hsms/tcp.h"
#include "proto/support/address.h"

namespace fabtrack::gem {

// Serves for as long as the listener exists. Each connection gets one answer. `page` gives the text
// of the series, and is called on the thread that runs `io`.
absl::StatusOr<std::unique_ptr<hsms::Listener>> ServeSeries(boost::asio::io_context& io,
                                                            hsms::Clock& clock,
                                                            const Address& address,
                                                            std::function<std::string()> page);

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_SERIES_SERVER_H_
