#include "proto/yaml/reader.h"

#include <memory>
#include <string>

#include "absl/strings/str_cat.h"
#include "fabtrack/v1/plant.pb.h"
#include "gmock/gmock.h"
#include "google/protobuf/descriptor.pb.h"
#include "google/protobuf/duration.pb.h"
#include "google/protobuf/dynamic_message.h"
#include "google/protobuf/text_format.h"
#include "gtest/gtest.h"

namespace fabtrack {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

// The message in text format, or the error.
std::string ReadInto(google::protobuf::Message& message, const std::string& yaml) {
  const absl::Status status = ReadYaml(yaml, "f.yaml", message).status();
  return status.ok() ? message.ShortDebugString() : std::string(status.message());
}

std::string ReadPlant(const std::string& yaml) {
  v1::Plant plant;
  return ReadInto(plant, yaml);
}

// Reads into a message with the kinds of field that a plant lacks.
std::string ReadOthers(const std::string& yaml) {
  google::protobuf::FileDescriptorProto file;
  google::protobuf::TextFormat::ParseFromString(
      R"pb(
        name: "others.proto"
        message_type {
          name: "Others"
          field { name: "count" number: 1 type: TYPE_INT32 }
          field { name: "rate" number: 2 type: TYPE_DOUBLE }
          field { name: "margin" number: 3 type_name: ".google.protobuf.Duration" }
          field { name: "words" number: 4 type_name: "WordsEntry" label: LABEL_REPEATED }
          field { name: "left" number: 5 type: TYPE_STRING oneof_index: 0 }
          field { name: "right" number: 6 type: TYPE_STRING oneof_index: 0 }
          oneof_decl { name: "side" }
          nested_type {
            name: "WordsEntry"
            field { name: "key" number: 1 type: TYPE_STRING }
            field { name: "value" number: 2 type: TYPE_STRING }
            options { map_entry: true }
          }
        })pb",
      &file);
  file.add_dependency(google::protobuf::Duration::descriptor()->file()->name());
  google::protobuf::DescriptorPool pool(google::protobuf::DescriptorPool::generated_pool());
  google::protobuf::DynamicMessageFactory factory;
  factory.SetDelegateToGeneratedFactory(true);
  const std::unique_ptr<google::protobuf::Message> message(
      factory.GetPrototype(pool.BuildFile(file)->message_type(0))->New());
  return ReadInto(*message, yaml);
}

TEST(YamlReader, TakesAMessageOfOneRepeatedFieldAsAnItemAListOrInFull) {
  EXPECT_EQ(ReadPlant("tools: [{key_group: [A, [B, C], {modules: [D]}]}]"),
            R"(tools { key_group { modules: "A" } key_group { modules: "B" modules: "C" } )"
            R"(key_group { modules: "D" } })");
}

TEST(YamlReader, TakesOneItemForAList) {
  EXPECT_EQ(ReadPlant("tools: {name: T}"), R"(tools { name: "T" })");
}

TEST(YamlReader, TakesEnumsByShortNameInAnyCase) {
  for (const std::string kind : {"support", "Support", "SUPPORT", "kind_support"}) {
    EXPECT_EQ(ReadPlant("tools: {modules: {kind: " + kind + "}}"),
              "tools { modules { kind: KIND_SUPPORT } }");
  }
  EXPECT_EQ(ReadPlant("tools: {modules: {kind: robot}}"),
            "f.yaml:1: tools[0].modules[0].kind: expected one of processing, support, mainframe, "
            "not \"robot\"");
}

TEST(YamlReader, KeepsTextAsWritten) {
  for (const std::string name : {"007", "1.10", "no", "0x1F", "1e3", "2024-03-04"}) {
    EXPECT_EQ(ReadPlant("tools: {name: " + name + "}"), "tools { name: \"" + name + "\" }");
  }
}

TEST(YamlReader, ReadsTimesNumbersDurationsAndMaps) {
  EXPECT_EQ(ReadPlant("strict_names: Yes\neffective_from: 1970-01-02T01:00:00.5+01:00"),
            "strict_names: true effective_from { seconds: 86400 nanos: 500000000 }");
  EXPECT_EQ(ReadOthers("{count: -3, rate: 0.25, margin: 5m, words: {Run: PRD}}"),
            R"(count: -3 rate: 0.25 margin { seconds: 300 } words { key: "Run" value: "PRD" })");
}

TEST(YamlReader, RefusesValuesThatItWouldHaveToGuessAt) {
  EXPECT_THAT(ReadPlant("effective_from: 2024-03-04"), HasSubstr("a time with its offset"));
  EXPECT_THAT(ReadPlant("strict_names: maybe"), HasSubstr("true or false"));
  EXPECT_THAT(ReadPlant("timezone: [UTC]"), HasSubstr("expected one value"));
  EXPECT_THAT(ReadOthers("count: 2147483648"), HasSubstr("a whole number"));
  EXPECT_THAT(ReadOthers("count: 1.5"), HasSubstr("a whole number"));
  EXPECT_THAT(ReadOthers("rate: 1,5"), HasSubstr("a number such as"));
  EXPECT_THAT(ReadOthers("rate: nan"), HasSubstr("a number such as"));
  EXPECT_THAT(ReadOthers("margin: 5"), HasSubstr("a duration"));
  EXPECT_THAT(ReadOthers("{left: a, right: b}"), HasSubstr("give left or right, not both"));
}

TEST(YamlReader, RefusesAMissingValueOnItsOwnLine) {
  EXPECT_THAT(ReadPlant("timezone:\n\n\ntools:\n"), StartsWith("f.yaml:1: timezone: the value is"));
  EXPECT_THAT(ReadOthers("words: {NULL: skip}"), HasSubstr("put it in quotation marks"));
  EXPECT_EQ(ReadPlant("timezone: UTC\ntools:\n"), R"(timezone: "UTC")");
}

TEST(YamlReader, NamesTheNearestKeyToAnUnknownOne) {
  EXPECT_THAT(
      ReadPlant("tools:\n  - name: T\n    proces_set: []"),
      StartsWith(R"(f.yaml:3: tools[0]: unknown key "proces_set"; did you mean "process_sets"?)"));
}

TEST(YamlReader, RefusesARepeatedKey) {
  EXPECT_EQ(ReadPlant("tools: []\ntimezone: UTC\ntools: []"),
            R"(f.yaml:3: "tools" is already given on line 1)");
  EXPECT_EQ(ReadOthers("words:\n  a: b\n  a: c"),
            R"(f.yaml:3: words: "a" is already given on line 2)");
}

TEST(YamlReader, MergesKeysThatAreNotOverridden) {
  EXPECT_EQ(ReadPlant("tools: [&first {name: T1, tool_set: Etch}, {<<: *first, name: T2}]"),
            R"(tools { name: "T1" tool_set: "Etch" } tools { name: "T2" tool_set: "Etch" })");
}

TEST(YamlReader, ReadsEachEncodingAndLineEndAlike) {
  const std::u16string text = u"# 蝕刻\r\ntimezone: é😀\r\n";
  std::string little;
  std::string big;
  for (const char16_t unit : text) {
    little += {static_cast<char>(unit & 0xFF), static_cast<char>(unit >> 8)};
    big += {static_cast<char>(unit >> 8), static_cast<char>(unit & 0xFF)};
  }
  for (const std::string& bytes :
       {"\xFF\xFE" + little, "\xFE\xFF" + big, little, big,
        std::string("\xEF\xBB\xBFtimezone: é😀"), std::string("# old Mac\rtimezone: é😀\r")}) {
    v1::Plant plant;
    EXPECT_EQ(ReadYaml(bytes, "f.yaml", plant).status(), absl::OkStatus());
    EXPECT_EQ(plant.timezone(), "é😀");
  }
}

TEST(YamlReader, RefusesBytesThatAreNotText) {
  EXPECT_THAT(ReadPlant("\ntimezone: caf\xE9"), StartsWith("f.yaml:2: this is not valid UTF-8"));
  EXPECT_THAT(ReadPlant("\xFF\xFE\x01"), HasSubstr("not valid UTF-16"));
  EXPECT_THAT(ReadPlant("timezone: UTC\n\x04tools: x"), StartsWith("f.yaml:2: a control char"));
}

TEST(YamlReader, NeedsExactlyOneDocument) {
  EXPECT_EQ(ReadPlant(""), "f.yaml:1: the file is empty");
  EXPECT_EQ(ReadPlant("# nothing\n---\n"), "f.yaml:1: the file is empty");
  EXPECT_THAT(ReadPlant("timezone: UTC\n---\ntools: []"), StartsWith("f.yaml:3: a second doc"));
  EXPECT_EQ(ReadPlant("---\ntimezone: UTC\n---\n"), R"(timezone: "UTC")");
}

TEST(YamlReader, RefusesBrokenSyntax) {
  EXPECT_THAT(ReadPlant("timezone: \"UTC\ntools: []\n"), HasSubstr("never closed"));
  EXPECT_THAT(ReadPlant("tools: [a, b\n"), HasSubstr("is missing"));
  EXPECT_THAT(ReadPlant("tools:\n  - name: T\n   tool_set: S"), StartsWith("f.yaml:3: this line"));
  EXPECT_THAT(ReadPlant("timezone:UTC"), HasSubstr("a space after each colon"));
  EXPECT_EQ(ReadPlant(","), "f.yaml:1: unexpected character");
}

TEST(YamlReader, NamesACharacterThatOnlyLooksRight) {
  EXPECT_EQ(ReadPlant("tools:\n\t- name: T\n"), "f.yaml:2: indent with spaces, not tabs");
  EXPECT_THAT(ReadPlant("timezone:\u00A0UTC\ntools: []"), StartsWith("f.yaml:1: a no-break"));
  EXPECT_THAT(ReadPlant("timezone\uFF1AUTC\ntools: []"),
              StartsWith("f.yaml:1: a full-width colon"));
  EXPECT_THAT(ReadPlant("```yaml\ntools: []\n```"), HasSubstr("Markdown fence"));
}

TEST(YamlReader, KeepsToItsLimits) {
  EXPECT_THAT(ReadPlant(std::string((8 << 20) + 1, '#')), HasSubstr("limit of 8 MiB"));
  EXPECT_THAT(ReadPlant(std::string(65, '[') + std::string(65, ']')), HasSubstr("64 levels"));
  EXPECT_THAT(ReadPlant("tools: &loop [*loop]"), HasSubstr("an alias contains itself"));
  std::string doubling = "a0: &a0 [x, x]\n";
  for (int i = 1; i < 40; ++i) {
    absl::StrAppend(&doubling, "a", i, ": &a", i, " [*a", i - 1, ", *a", i - 1, "]\n");
  }
  EXPECT_THAT(ReadPlant(doubling), HasSubstr("limit of 2000000 values"));
  std::string long_texts = "a: &a " + std::string(1 << 20, 'x') + "\nb:\n";
  for (int i = 0; i < 32; ++i) long_texts += "- *a\n";
  EXPECT_THAT(ReadPlant(long_texts), HasSubstr("or 32 MiB"));
  EXPECT_THAT(ReadPlant("? " + std::string(1025, 'k') + "\n: v"), HasSubstr("at most 1024 bytes"));
}

TEST(YamlReader, SaysWhyAFileCannotBeRead) {
  v1::Plant plant;
  EXPECT_THAT(ReadYamlFile(FABTRACK_SOURCE_DIR "/none.yaml", plant).status().ToString(),
              HasSubstr("none.yaml: No such file"));
  EXPECT_THAT(ReadYamlFile(FABTRACK_SOURCE_DIR, plant).status().ToString(),
              HasSubstr("Is a directory"));
}

TEST(YamlSource, FindsTheLineOfAFieldOrOfWhatWouldHoldIt) {
  v1::Plant plant;
  const auto source = ReadYaml(
      "tools:\n"
      "  - name: T\n"
      "    key_group:\n"
      "      - A\n"
      "      - - B\n"
      "        - C\n",
      "f.yaml", plant);
  ASSERT_TRUE(source.ok());
  const auto locate = [&](const char* message) {
    return std::string(source->Locate(absl::InvalidArgumentError(message)).message());
  };
  EXPECT_EQ(locate("tools[0].key_group[1].modules[1]: no"),
            "f.yaml:6: tools[0].key_group[1].modules[1]: no");
  EXPECT_EQ(locate("tools[0].modules[3].name: no"), "f.yaml:2: tools[0].modules[3].name: no");
  EXPECT_EQ(locate("the disk is full: sorry"), "the disk is full: sorry");
}

}  // namespace
}  // namespace fabtrack
