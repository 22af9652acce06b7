#include "runtime/store/layout.h"

#include <algorithm>
#include <array>
#include <functional>

namespace qel::store {
namespace {

constexpr std::string_view kSegmentMagic = "QELSEG\r\n";
constexpr size_t kChecksumAt = 8;
constexpr size_t kChecksummedFrom = 16;
constexpr size_t kDirectoryAt = 24;
constexpr unsigned kLargestSummaryShift = 56;

size_t padded(size_t size) { return (size + kPartAlignment - 1) / kPartAlignment * kPartAlignment; }

bool all_zero(ByteSpan bytes) {
  return std::ranges::all_of(bytes, [](std::byte byte) { return byte == std::byte{0}; });
}

struct DirectoryWriter {
  ByteWriter directory;
  std::vector<ByteSpan> parts;

  template <class T>
  void number(const T& value, uint64_t /*most*/) {
    directory.varint(static_cast<uint64_t>(value));
  }
  template <class T>
  void length(const std::vector<T>& list) {
    directory.varint(list.size());
  }
  void text(const std::string& value) { directory.text(value); }
  void part(const Part& value) {
    directory.varint(value.bytes.size());
    directory.fixed(value.checksum);
    parts.push_back(value.bytes);
  }
};

struct DirectoryReader {
  ByteReader directory;
  ByteReader parts;

  template <class T>
  void number(T& value, uint64_t most) {
    value = static_cast<T>(directory.varint(most));
  }
  template <class T>
  void length(std::vector<T>& list) {
    list.resize(directory.count());
  }
  void text(std::string& value) { value = directory.text(); }
  void part(Part& value) {
    const size_t size = directory.varint(INT64_MAX);
    value = {parts.raw(padded(size)).first(size), directory.fixed<uint64_t>()};
  }
};

template <class Directory>
void transfer_label(Directory& directory, LabelParts& label, const Layout& layout) {
  directory.number(label.statistics.events, UINT32_MAX);
  directory.number(label.statistics.stretches, label.statistics.events);
  directory.number(label.statistics.recordings, layout.recordings);
  directory.number(label.statistics.points_at_end, label.statistics.recordings);
  directory.number(label.sparse, 1);
  unsigned extras = (label.unmerged ? 1 : 0) | (label.checked ? 2 : 0) | (label.brief ? 4 : 0);
  directory.number(extras, 7);
  label.brief = (extras & 4) != 0;
  label.unmerged = (extras & 1) != 0;
  label.checked = (extras & 2) != 0;
  directory.part(label.stretches);
  if (label.checked) directory.part(label.checks);
  if (!label.unmerged) directory.part(label.events);
  directory.length(label.attributes);
  for (AttributePart& attribute : label.attributes) {
    directory.number(attribute.name, UINT32_MAX);
    directory.part(attribute.values);
  }
}

// The directory's fields in order, for writing and reading alike.
template <class Directory>
void transfer(Directory& directory, Layout& layout) {
  directory.number(layout.recordings, kSegmentRecordings);
  directory.number(layout.ticks_per_second, kCellLimit);
  directory.number(layout.wide, 1);
  directory.number(layout.last_cell, layout.wide ? kCellLimit - 1 : INT32_MAX - 1);
  directory.number(layout.summary_shift, kLargestSummaryShift);
  unsigned extras =
      (layout.indexed ? 1 : 0) | (layout.audited ? 2 : 0) | (layout.unions.empty() ? 0 : 4);
  directory.number(extras, 7);
  layout.indexed = (extras & 1) != 0;
  layout.audited = (extras & 2) != 0;
  for (auto* names : {&layout.labels, &layout.attribute_names, &layout.covariate_names}) {
    directory.length(*names);
    for (std::string& name : *names) directory.text(name);
  }
  for (Part* part : {&layout.subjects, &layout.subject_hashes, &layout.ends, &layout.start_times,
                     &layout.details}) {
    directory.part(*part);
  }
  layout.covariates.resize(layout.covariate_names.size());
  for (Part& part : layout.covariates) directory.part(part);
  if ((extras & 4) != 0) directory.length(layout.unions);
  for (std::vector<size_t>& labels : layout.unions) {
    directory.length(labels);
    for (size_t& label : labels) directory.number(label, UINT32_MAX);
  }
  layout.label_parts.resize(layout.labels.size() + 1 + layout.unions.size());
  for (LabelParts& label : layout.label_parts) transfer_label(directory, label, layout);
  directory.length(layout.index);
  for (Part& part : layout.index) directory.part(part);
  if (!layout.audited) return;
  directory.part(layout.findings);
  directory.part(layout.finding_details);
}

void check_directory(const Layout& layout) {
  require(layout.recordings > 0 && layout.ticks_per_second > 0, "a number is out of range");
  for (const auto* names : {&layout.labels, &layout.attribute_names, &layout.covariate_names}) {
    require(std::ranges::adjacent_find(*names, std::greater_equal()) == names->end(),
            "its names are out of order");
  }
  require(!std::ranges::binary_search(layout.labels, kRecordingLabel), "a label is reserved");
  for (const std::vector<size_t>& labels : layout.unions) {
    for (const size_t label : labels) require(label < layout.labels.size(), "a union has no label");
  }
  for (const LabelParts& label : layout.label_parts) {
    require(!label.unmerged || label.statistics.events == label.statistics.stretches,
            "its counts disagree");
    require(!label.checked || !(label.sparse || label.brief || layout.wide),
            "a label cannot have checks");
    for (const AttributePart& attribute : label.attributes) {
      require(attribute.name < layout.attribute_names.size(), "an attribute has no name");
    }
  }
}

}  // namespace

Pieces write_layout(Layout layout) {
  DirectoryWriter writer;
  transfer(writer, layout);
  // The head and the tail are the padding that a Column promises around its arrays.
  const size_t head_size = std::max(padded(kDirectoryAt + writer.directory.size()), kColumnPadding);
  ByteWriter fields;
  fields.raw(bytes_of(kSegmentMagic));
  fields.fixed(uint64_t{0});
  fields.fixed(uint64_t{head_size});
  fields.raw(writer.directory.take());

  Pieces file;
  Bytes& head = file.storage.emplace_back(fields.take());
  head.resize(head_size);
  const uint64_t sum = checksum(ByteSpan(head).subspan(kChecksummedFrom));
  std::memcpy(&head[kChecksumAt], &sum, sizeof sum);

  static constexpr std::array<std::byte, kColumnPadding> kZeros{};
  file.spans.emplace_back(head);
  for (const ByteSpan part : writer.parts) {
    file.spans.push_back(part);
    file.spans.push_back(ByteSpan(kZeros).first(padded(part.size()) - part.size()));
  }
  file.spans.emplace_back(kZeros);
  return file;
}

Layout read_layout(ByteSpan file) {
  ByteReader head(file);
  require(text_of(head.raw(kSegmentMagic.size())) == kSegmentMagic, "it is not a segment");
  const auto sum = head.fixed<uint64_t>();
  const auto head_size = head.fixed<uint64_t>();
  require(head_size >= kColumnPadding && head_size % kPartAlignment == 0, "its head is malformed");
  const ByteSpan directory = head.raw(head_size - kDirectoryAt);
  require(checksum(file.first(head_size).subspan(kChecksummedFrom)) == sum,
          "the checksum of its head does not match");

  DirectoryReader reader{ByteReader(directory), head};
  Layout layout;
  transfer(reader, layout);
  reader.parts.raw(kColumnPadding);
  reader.parts.finish();
  check_directory(layout);
  return layout;
}

uint64_t identity_of(ByteSpan file) {
  return ByteReader(file.subspan(kChecksumAt)).fixed<uint64_t>();
}

ByteSpan verified(const Image& image, const Part& part) {
  load_pages(image, part.bytes);
  const std::byte* start = part.bytes.data();
  const ByteSpan padding(start + part.bytes.size(), start + padded(part.bytes.size()));
  require(checksum(part.bytes) == part.checksum && all_zero(padding),
          "the checksum does not match");
  return part.bytes;
}

void verify_tail(ByteSpan file) { require(all_zero(file.last(kColumnPadding)), "it is not blank"); }

uint32_t subject_hash(std::string_view subject) {
  return static_cast<uint32_t>(checksum(bytes_of(subject)));
}

}  // namespace qel::store
