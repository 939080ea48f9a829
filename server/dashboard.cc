#include "server/dashboard.h"
// Defines the C string `symbol` as the content of a built file.
#define FABTRACK_EMBED(symbol, file)                                             \
  asm(".pushsection .rodata\n" #symbol ":\n.incbin \"" FABTRACK_WEB_DIR "/" file \
      "\"\n.byte 0\n.popsection");                                               \
  extern "C" __attribute__((visibility("hidden"))) const char symbol[]

FABTRACK_EMBED(kWebPage, "index.html");
FABTRACK_EMBED(kWebScript, "app.js");
FABTRACK_EMBED(kWebStyles, "app.css");
FABTRACK_EMBED(kWebIcon, "icon.svg");

namespace fabtrack::server {

std::vector<WebFile> DashboardFiles() {
  return {{"/", "text/html; charset=utf-8", kWebPage},
          {"/app.js", "text/javascript; charset=utf-8", kWebScript},
          {"/app.css", "text/css; charset=utf-8", kWebStyles},
          {"/icon.svg", "image/svg+xml", kWebIcon}};
}

}  // namespace fabtrack::server
