#include "import/lives_file.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/e10/names.h"
#include "import/number_reader.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

constexpr size_t kMaxLifeValues = 1'900'000;  // What fits into one request.
constexpr size_t kMaxLifeRecipes = 1'000;

struct LifeColumns {
  std::optional<size_t> life;
  std::optional<size_t> period;
  std::optional<size_t> censored;
  std::optional<size_t> recipe;
};

template <class Names>
LifeColumns FindLifeColumns(const Names& header) {
  LifeColumns columns;
  for (size_t i = 0; i < header.size(); ++i) {
    const std::string name = Simplify(header[i]);
    if (name == "life" && !columns.life) columns.life = i;
    if (name == "period" && !columns.period) columns.period = i;
    if (name == "censored" && !columns.censored) columns.censored = i;
    if (name == "recipe" && !columns.recipe) columns.recipe = i;
  }
  return columns;
}

std::optional<bool> ReadYesOrNo(std::string_view text) {
  const std::string word = absl::AsciiStrToLower(std::string(text));
  if (std::set<std::string>{"1", "1.0", "true", "t", "yes", "y"}.contains(word)) return true;
  if (std::set<std::string>{"", "0", "0.0", "false", "f", "no", "n"}.contains(word)) return false;
  return std::nullopt;
}

class LifeCollector {
 public:
  LifeCollector(const InputTable& table, size_t life, size_t period, std::optional<size_t> censored,
                std::optional<size_t> recipe, ColumnList sensors, NumberReader numbers)
      : table_(&table),
        life_(life),
        period_(period),
        censored_(censored),
        recipe_(recipe),
        sensors_(std::move(sensors)),
        numbers_(numbers) {}

  // Gives the row's fault, if it has one.
  std::string Add(const Row& row) {
    if (!row.fault.empty()) return row.fault;
    if (row.cell(life_).empty()) return "the row names no life";
    const double period = numbers_.Read(row.cell(period_)).value_or(-1);
    if (std::isnan(period) || period < 0 || period > 1e9 || period != std::floor(period)) {
      return absl::StrCat("the period ", Quote(row.cell(period_)), " is not a whole number from 0");
    }
    const std::optional<bool> censored = censored_ ? ReadYesOrNo(row.cell(*censored_)) : false;
    if (!censored) {
      return absl::StrCat("`censored` is ", Quote(row.cell(censored_.value_or(0))),
                          "; write it as 1 or 0, or as true or false");
    }
    values_ += sensors_.size() + 1;
    if (values_ > kMaxLifeValues) {
      return absl::StrCat("the file has over ", kMaxLifeValues,
                          " values; use longer periods or fewer sensors");
    }
    const auto [place, is_new] = places_.try_emplace(std::string(row.cell(life_)), lives_.size());
    Life& life = is_new ? lives_.emplace_back() : lives_[place->second];
    life.censored |= *censored;
    counts_from_zero_ |= period == 0;
    auto& [recipe, values] = life.periods[static_cast<int32_t>(period)];
    if (!values.empty())
      return absl::StrCat("life ", Quote(row.cell(life_)), " has this period twice");
    if (recipe_) {
      const std::string name(row.cell(*recipe_));
      if (const absl::Status fits = CheckText(name, e10::kMaxNameBytes); !fits.ok()) {
        return absl::StrCat("the recipe ", fits.message());
      }
      recipe = recipes_.try_emplace(name, static_cast<int32_t>(recipes_.size())).first->second;
      if (recipes_.size() > kMaxLifeRecipes) {
        return absl::StrCat("the file has over ", kMaxLifeRecipes, " recipes; ignore that column");
      }
    }
    for (const size_t column : sensors_) {
      const std::optional<double> value = numbers_.Read(row.cell(column));
      if (!value) return NotANumber(table_->header()[column], row.cell(column));
      values.push_back(*value);
    }
    return "";
  }

  v1::BacktestJob Job() const {
    v1::BacktestJob job;
    for (const size_t column : sensors_) job.add_sensors(table_->header()[column]);
    for (size_t i = 0; i < recipes_.size(); ++i) job.add_recipes();
    for (const auto& [name, index] : recipes_) job.set_recipes(index, name);
    for (const Life& life : lives_) {
      v1::BacktestJob::Life& wire = *job.add_lives();
      wire.set_censored(life.censored);
      for (const auto& [period, row] : life.periods) {
        wire.add_periods(period + (counts_from_zero_ ? 1 : 0));
        wire.mutable_values()->Add(row.values.begin(), row.values.end());
        if (recipe_) wire.add_recipes(row.recipe);
      }
    }
    return job;
  }

 private:
  struct PeriodRow {
    int32_t recipe = 0;
    std::vector<double> values;
  };
  struct Life {
    std::map<int32_t, PeriodRow> periods;
    bool censored = false;
  };

  const InputTable* table_;
  size_t life_;
  size_t period_;
  std::optional<size_t> censored_;
  std::optional<size_t> recipe_;
  ColumnList sensors_;
  NumberReader numbers_;
  std::vector<Life> lives_;
  std::map<std::string, size_t> places_;
  std::map<std::string, int32_t> recipes_;  // With the index of each.
  size_t values_ = 0;
  bool counts_from_zero_ = false;
};

}  // namespace

absl::StatusOr<v1::BacktestJob> ReadLives(const File& file, const ReadOptions& options,
                                          const std::vector<std::string>& ignored) {
  const auto find_top = [](const Row& row) -> absl::StatusOr<Top> {
    const LifeColumns columns = FindLifeColumns(row.cells);
    if (columns.life && columns.period) return Top::kHeader;
    return absl::InvalidArgumentError(
        "the header needs the columns `life` and `period`, then sensors");
  };
  ASSIGN_OR_RETURN(InputTable table,
                   InputTable::Open(file, {options.encoding, options.sheet, find_top}));
  const LifeColumns columns = FindLifeColumns(table.header());
  const size_t life = columns.life.value_or(0);
  const size_t period = columns.period.value_or(0);
  ASSIGN_OR_RETURN(
      const ColumnList sensors,
      SensorColumns(table,
                    {life, period, columns.censored.value_or(life), columns.recipe.value_or(life)},
                    ignored));
  if (sensors.empty()) return file.Error("there is no column of a sensor");
  ASSIGN_OR_RETURN(const NumberReader numbers, NumberReader::For(table, sensors));
  const auto names_recipe = [&](const std::string& name) {
    return columns.recipe && absl::EqualsIgnoreCase(name, table.header()[*columns.recipe]);
  };
  const auto recipe = std::ranges::any_of(ignored, names_recipe) ? std::nullopt : columns.recipe;
  LifeCollector collector(table, life, period, columns.censored, recipe, sensors, numbers);
  for (Row row;;) {
    ASSIGN_OR_RETURN(const bool more, table.Next(row));
    if (!more) break;
    if (const std::string fault = collector.Add(row); !fault.empty())
      return file.ErrorAt(row.line, fault);
  }
  v1::BacktestJob job = collector.Job();
  if (job.lives_size() >= 2) return job;
  return file.Error(
      absl::StrCat("a backtest needs at least 2 lives, and there are ", job.lives_size()));
}

}  // namespace fabtrack::importing
