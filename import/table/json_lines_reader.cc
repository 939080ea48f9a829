#include "import/table/json_lines_reader.h"

#include <simdjson.h>

#include <cstddef>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "import/table/line_reader.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

absl::StatusOr<std::optional<std::string_view>> NextContent(LineReader& lines) {
  while (true) {
    ASSIGN_OR_RETURN(const std::optional<std::string_view> line, lines.Next());
    if (!line) return std::nullopt;
    const std::string_view content = Trim(*line);
    if (!content.empty() && !content.starts_with("//")) return content;
  }
}

class JsonLinesReader : public RowReader {
 public:
  explicit JsonLinesReader(LineReader lines) : lines_(std::move(lines)) {}

  // Reads the whole file for its keys, since any may first appear on the last line, and then starts
  // over with `fresh_lines`.
  absl::Status LearnKeys(LineReader fresh_lines) {
    Row row;
    absl::Status first_fault;
    while (true) {
      ASSIGN_OR_RETURN(const bool more, Next(row));
      if (!more) break;
      if (columns_.size() > kMaxColumns) {
        return lines_.file().ErrorAt(row.line, "more than 4,096 different keys; export fewer");
      }
      if (!row.fault.empty() && first_fault.ok()) {
        first_fault = lines_.file().ErrorAt(row.line, row.fault);
      }
    }
    lines_ = std::move(fresh_lines);
    header_is_due_ = true;
    return columns_.empty() ? first_fault : absl::OkStatus();
  }

  absl::StatusOr<bool> Next(Row& row) override {
    row.fault.clear();
    row.cells.assign(columns_.size(), {});
    if (std::exchange(header_is_due_, false)) {
      row.line = 1;
      for (size_t i = 0; i < columns_.size(); ++i) row.cells[i] = Trim(columns_[i].key);
      return true;
    }
    ASSIGN_OR_RETURN(const std::optional<std::string_view> line, NextContent(lines_));
    if (!line) return false;
    row.line = lines_.line();
    Parse(*line, row);
    row.cells.resize(columns_.size());
    for (size_t i = 0; i < columns_.size(); ++i) {
      if (std::exchange(columns_[i].in_row, false)) row.cells[i] = Trim(columns_[i].value);
    }
    return true;
  }

 private:
  struct Column {
    std::string key;
    std::string value;
    // Whether `value` comes from the row being read.
    bool in_row = false;
  };

  void Parse(std::string_view line, Row& row) {
    padded_line_.reserve(line.size() + simdjson::SIMDJSON_PADDING);
    padded_line_ = line;
    simdjson::dom::object object;
    if (parser_.parse(padded_line_).get(object) != simdjson::SUCCESS) {
      row.fault = absl::StrCat(Quote(line), " is not a valid JSON object; write one object a line",
                               line.starts_with('[') ? " (`jq -c '.[]'` unpacks an array)" : "");
      return;
    }
    for (const auto [key, value] : object) {
      simdjson::dom::object nested;
      if (value.get(nested) != simdjson::SUCCESS) {
        Set(key_.assign(key), value, row);
        continue;
      }
      for (const auto [inner_key, inner_value] : nested) {
        Set(key_.assign(key).append(".").append(inner_key), inner_value, row);
      }
    }
  }

  void Set(const std::string& key, simdjson::dom::element value, Row& row) {
    const auto [entry, is_new] = column_of_key_.try_emplace(key, columns_.size());
    if (is_new) columns_.push_back({.key = key});
    Column& column = columns_[entry->second];
    if (std::exchange(column.in_row, true)) {
      row.fault = absl::StrCat("the key ", Quote(key), " occurs twice; keep one");
    }
    std::string_view text;
    if (value.is_null() || value.get(text) == simdjson::SUCCESS) {
      column.value = text;
    } else {
      column.value = simdjson::minify(value);
    }
  }

  LineReader lines_;
  simdjson::dom::parser parser_;
  std::string padded_line_;
  std::string key_;
  std::vector<Column> columns_;
  absl::flat_hash_map<std::string, size_t> column_of_key_;
  bool header_is_due_ = false;
};

}  // namespace

absl::StatusOr<bool> LooksLikeJson(const File& file, const std::string& encoding) {
  ASSIGN_OR_RETURN(LineReader lines, LineReader::Open(file, encoding));
  ASSIGN_OR_RETURN(const std::optional<std::string_view> line, NextContent(lines));
  return line && (line->starts_with('{') || line->starts_with("[{") || *line == "[");
}

absl::StatusOr<std::unique_ptr<RowReader>> OpenJsonLines(const File& file,
                                                         const std::string& encoding) {
  ASSIGN_OR_RETURN(LineReader first_pass, LineReader::Open(file, encoding));
  ASSIGN_OR_RETURN(LineReader second_pass, LineReader::Open(file, encoding));
  auto reader = std::make_unique<JsonLinesReader>(std::move(first_pass));
  RETURN_IF_ERROR(reader->LearnKeys(std::move(second_pass)));
  return reader;
}

}  // namespace fabtrack::importing
