#include "import/table/csv_reader.h"

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "import/table/line_reader.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

constexpr size_t kNowhere = std::string_view::npos;
constexpr const char* kQuoteRemedy =
    "put the whole cell in quotes, and double each quote within it";

class CsvReader : public RowReader {
 public:
  CsvReader(LineReader lines, char separator) : lines_(std::move(lines)), separator_(separator) {}

  absl::StatusOr<bool> Next(Row& row) override {
    ASSIGN_OR_RETURN(const std::optional<std::string_view> line, lines_.Next());
    if (!line) return false;
    row.line = lines_.line();
    row.cells.clear();
    row.fault.clear();
    if (line->find('"') == kNowhere) {
      SplitPlain(*line, row);
    } else {
      RETURN_IF_ERROR(SplitQuoted(*line, row));
    }
    return true;
  }

 private:
  void SplitPlain(std::string_view line, Row& row) const {
    for (size_t end = 0; end != kNowhere; line.remove_prefix(end + 1)) {
      end = line.find(separator_);
      row.cells.push_back(Trim(line.substr(0, end)));
    }
  }

  absl::Status SplitQuoted(std::string_view rest, Row& row) {
    text_.clear();
    cell_ends_.clear();
    for (size_t end = 0; end != kNowhere; rest.remove_prefix(end + 1)) {
      const bool quoted = Trim(rest.substr(0, rest.find(separator_))).starts_with('"');
      if (quoted) RETURN_IF_ERROR(TakeQuoted(row, rest));
      end = rest.find(separator_);
      const std::string_view bare = Trim(rest.substr(0, end));
      if (quoted && !bare.empty()) {
        // A stray quote has swallowed whole lines, which must not be skipped as one bad row.
        if (lines_.line() != row.line) return Unclosed(row);
        row.fault = absl::StrCat(Quote(bare), " follows a closing quote; ", kQuoteRemedy);
      }
      text_ += bare;
      cell_ends_.push_back(text_.size());
    }
    size_t start = 0;
    for (const size_t end : cell_ends_) {
      row.cells.push_back(Trim(std::string_view(text_).substr(start, end - start)));
      start = end;
    }
    return absl::OkStatus();
  }

  // Moves a quoted cell from `rest` to `text_`, reading on while it spans lines.
  absl::Status TakeQuoted(const Row& row, std::string_view& rest) {
    rest.remove_prefix(rest.find('"') + 1);
    while (text_.size() <= kMaxLineBytes) {
      const size_t quote = rest.find('"');
      text_ += rest.substr(0, quote);
      if (quote == kNowhere) {
        ASSIGN_OR_RETURN(const std::optional<std::string_view> line, lines_.Next());
        if (!line) break;
        text_ += '\n';
        rest = *line;
        continue;
      }
      rest.remove_prefix(quote + 1);
      if (!rest.starts_with('"')) return absl::OkStatus();
      text_ += '"';
      rest.remove_prefix(1);
    }
    return Unclosed(row);
  }

  absl::Status Unclosed(const Row& row) const {
    return lines_.file().ErrorAt(
        row.line, absl::StrCat("a quote opens a cell and is not closed; ", kQuoteRemedy));
  }

  LineReader lines_;
  char separator_;
  // The unquoted cells of the current row, end to end.
  std::string text_;
  std::vector<size_t> cell_ends_;
};

// Grows with the number of early rows that `separator` splits into the same number of cells.
size_t Evenness(LineReader lines, char separator) {
  constexpr int kSampleRows = 200;
  CsvReader reader(std::move(lines), separator);
  std::map<size_t, size_t> rows_by_width;
  Row row;
  // An error here may come from a wrong separator. A real one recurs when the file is read.
  for (int i = 0; i < kSampleRows && reader.Next(row).value_or(false); ++i) {
    if (row.fault.empty()) ++rows_by_width[row.cells.size()];
  }
  size_t best = 0;
  for (const auto& [width, rows] : rows_by_width) {
    // One mark a line may well be a decimal comma or a title's, so it counts half.
    best = std::max(best, rows * std::min<size_t>(width - 1, 2));
  }
  return best;
}

absl::StatusOr<char> DetectSeparator(const File& file, const std::string& encoding) {
  char best = ',';
  size_t best_evenness = 0;
  for (const char separator : {'\t', ';', '|', ','}) {
    ASSIGN_OR_RETURN(LineReader lines, LineReader::Open(file, encoding));
    const size_t evenness = Evenness(std::move(lines), separator);
    if (evenness > best_evenness) {
      best = separator;
      best_evenness = evenness;
    }
  }
  return best;
}

}  // namespace

absl::StatusOr<std::unique_ptr<RowReader>> OpenCsv(const File& file, const std::string& encoding) {
  constexpr std::string_view kDeclaration = "sep=";
  ASSIGN_OR_RETURN(LineReader lines, LineReader::Open(file, encoding));
  ASSIGN_OR_RETURN(const std::optional<std::string_view> first, lines.Next());
  if (first && first->starts_with(kDeclaration) && first->size() == kDeclaration.size() + 1) {
    const char separator = first->back();
    return std::make_unique<CsvReader>(std::move(lines), separator);
  }
  ASSIGN_OR_RETURN(const char separator, DetectSeparator(file, encoding));
  ASSIGN_OR_RETURN(lines, LineReader::Open(file, encoding));
  return std::make_unique<CsvReader>(std::move(lines), separator);
}

}  // namespace fabtrack::importing
