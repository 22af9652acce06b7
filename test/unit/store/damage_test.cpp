#include <fstream>
#include <functional>

#include "runtime/store/contents.h"
#include "runtime/store/manifest.h"
#include "test/unit/store/support.h"

namespace qel::store {
namespace {

using Damaged = OnDisk;

void flip(const std::filesystem::path& path, size_t position) {
  std::fstream file(path, std::ios::in | std::ios::out | std::ios::binary);
  file.seekg(static_cast<std::streamoff>(position));
  const auto byte = static_cast<char>(file.get() ^ (1 << position % 8));
  file.seekp(static_cast<std::streamoff>(position)).put(byte);
}

LabelParts& parts_of(Layout& layout, std::string_view label) {
  return layout.label_parts[std::ranges::find(layout.labels, label) - layout.labels.begin()];
}

// The sample's first segment with one byte of a part changed, and checksums to match.
// A negative position counts from the part's end.
Segment forged(const std::function<Part&(Layout&)>& choose, ptrdiff_t position, uint8_t value) {
  const Database sound = Database::in_memory(samples::every_feature());
  Layout layout = sound.segments()[0].contents().layout();
  Part& part = choose(layout);
  Bytes bytes(part.bytes.begin(), part.bytes.end());
  *((position < 0 ? bytes.end() : bytes.begin()) + position) = std::byte{value};
  part = {bytes, checksum(bytes)};
  return open_segment(write_layout(layout).joined());
}

TEST_F(Damaged, EveryFlippedByteIsFound) {
  write({samples::every_feature().front(), samples::plain("other")});
  for (const auto& file : std::filesystem::directory_iterator(path())) {
    for (size_t position = 0; position < file.file_size(); ++position) {
      flip(file.path(), position);
      ASSERT_THAT([&] { open().segments()[0].verify(); },
                  refused(file.path().string() + " is damaged"))
          << position;
      flip(file.path(), position);
    }
  }
  EXPECT_EQ(described(open()).size(), 2U);
}

TEST_F(Damaged, OnlyTheReaderOfADamagedPartFails) {
  write(samples::every_feature());
  const Database sound = open();
  const Image& image = sound.segments()[0].contents().image();
  const auto* bounds = static_cast<const std::byte*>(sound.segments()[0].stretches("CA").bounds);
  flip(image.file, static_cast<size_t>(bounds - image.data.get()));
  const Segment segment = open().segments()[0];
  EXPECT_EQ(segment.stretches("N2").offsets[1], 1U);
  for (int attempt = 0; attempt < 2; ++attempt) {
    EXPECT_THAT([&] { segment.stretches("CA"); }, refused("in the stretches of CA, the checksum"));
  }
}

TEST_F(Damaged, AListThatIsReadAloneIsRightOrRefused) {
  std::vector<Recording> nights = {samples::plain("a"), Recording{"none"}, samples::plain("b")};
  for (int64_t i = 0; i < 14; ++i) samples::add_event(nights[2 * (i % 2)], "B", 2 * i, 2 * i + 1);
  write(nights);
  const Segment sound = Database::in_memory(nights).segments()[0];
  const size_t label = sound.find_checked("B").value();
  const std::filesystem::path file = open().segments()[0].contents().image().file;
  size_t refusals = 0;
  for (size_t position = 0; position < std::filesystem::file_size(file); ++position) {
    flip(file, position);
    try {
      const Database damaged = open();
      for (size_t r = 0; r < nights.size(); ++r) {
        ASSERT_TRUE(std::ranges::equal(damaged.segments()[0].checked_list(label, r),
                                       sound.checked_list(label, r)))
            << position;
      }
    } catch (const InputError& error) {
      refusals +=
          std::string_view(error.what()).find("stretches of B") != std::string::npos ? 1 : 0;
    }
    EXPECT_THAT([&] { open().segments()[0].verify(); }, refused("is damaged")) << position;
    flip(file, position);
  }
  // Each byte of its bounds, its offsets and its checks.
  EXPECT_EQ(refusals, 14U * 8 + 4 * 4 + 3 * 8);
}

TEST_F(Damaged, CutMissingAndSwappedFilesAreNamed) {
  write(samples::every_feature());
  const Manifest manifest = read_manifest(path()).value_or(Manifest());
  const std::filesystem::path first = path() / manifest.at(0).file_name();
  std::filesystem::resize_file(first, 100);
  EXPECT_THAT([&] { open(); }, refused("it has 100 bytes instead of"));
  std::filesystem::remove(first);
  EXPECT_THAT([&] { open(); }, refused(manifest[0].file_name() + " is missing"));
  std::filesystem::copy_file(path() / manifest.at(1).file_name(), first);
  write_file(path() / kManifestFile, encode_manifest({{manifest[0].identity, manifest[1].size}}));
  EXPECT_THAT([&] { open(); }, refused("not the segment that the manifest lists"));
  std::filesystem::resize_file(path() / kManifestFile, 0);
  EXPECT_THAT([&] { open(); }, refused("qel.manifest is damaged: it is cut short"));
}

TEST_F(Damaged, SegmentsOutliveALostManifestUntilTheDatabaseIsReplaced) {
  write(samples::every_feature());
  std::filesystem::remove(path() / kManifestFile);
  const std::string before = disk();
  EXPECT_THAT([&] { write({}, {.append = true}); }, refused("qel.manifest is missing"));
  EXPECT_TRUE(disk() == before);
  write({samples::plain("new")});
  EXPECT_THAT(subjects_of(open()), testing::ElementsAre("new"));
}

TEST_F(Damaged, ALaterVersionIsRefusedByName) {
  write({});
  Bytes manifest = encode_manifest({});
  manifest[16] = std::byte{3};
  const uint64_t sum = checksum(ByteSpan(manifest).subspan(16));
  std::memcpy(&manifest[8], &sum, sizeof sum);
  write_file(path() / kManifestFile, manifest);
  EXPECT_THAT([&] { open(); }, refused("has format version 3, and this qel reads up to version 2"));
}

TEST(Forged, OffsetsAndCodesStayInBounds) {
  const auto dense = [](Layout& layout) -> Part& { return parts_of(layout, "CA").stretches; };
  const auto sparse = [](Layout& layout) -> Part& { return parts_of(layout, "N2").stretches; };
  const auto codes = [](Layout& layout) -> Part& {
    return parts_of(layout, "CA").attributes[0].values;
  };
  const auto subjects = [](Layout& layout) -> Part& { return layout.subjects; };
  const auto ends = [](Layout& layout) -> Part& { return layout.ends; };
  EXPECT_THAT([&] { forged(dense, -1, 1).stretches("CA"); }, refused("offsets are out of range"));
  EXPECT_THAT([&] { forged(dense, -5, 1).stretches("CA"); }, refused("offsets are out of order"));
  EXPECT_THAT([&] { forged(dense, 3, 2).stretches("CA"); }, refused("summary is out of range"));
  EXPECT_THAT([&] { forged(sparse, -4, 4).stretches("N2"); },
              refused("recordings are out of range"));
  EXPECT_THAT([&] { forged(codes, 4, 2).attribute("CA", "channel"); },
              refused("code has no value"));
  EXPECT_THAT([&] { forged(subjects, 5, 1).subject(0); }, refused("offsets are out of order"));
  EXPECT_THAT([&] { forged(ends, 4, 1).ends(); }, refused("one is out of range"));
}

TEST(Forged, VerifyComparesThePartsWithEachOther) {
  const auto stretches = [](Layout& layout) -> Part& { return parts_of(layout, "N2").stretches; };
  const auto summary = [](Layout& layout) -> Part& { return parts_of(layout, "CA").stretches; };
  const auto events = [](Layout& layout) -> Part& { return parts_of(layout, "N2").events; };
  const auto subjects = [](Layout& layout) -> Part& { return layout.subjects; };
  EXPECT_THAT([&] { forged(stretches, 0, 2).verify(); }, refused("the stretches disagree"));
  EXPECT_THAT([&] { forged(summary, 0, 1).verify(); }, refused("the summary disagrees"));
  EXPECT_THAT([&] { forged(events, 7, 1).verify(); }, refused("lies outside its recording"));
  EXPECT_THAT([&] { forged(subjects, -1, 'x').verify(); }, refused("the hashes disagree"));
}

}  // namespace
}  // namespace qel::store
