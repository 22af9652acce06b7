#include "runtime/store/manifest.h"

#include <fmt/core.h>

#include "runtime/store/layout.h"

namespace qel::store {
namespace {

constexpr std::string_view kManifestMagic = "QELDB\r\n\x1A";

Manifest parse_manifest(const Image& image) {
  ByteReader reader(image.bytes());
  require(text_of(reader.raw(kManifestMagic.size())) == kManifestMagic, "it is not a manifest");
  const auto sum = reader.fixed<uint64_t>();
  require(checksum(image.bytes().subspan(kManifestMagic.size() + sizeof sum)) == sum,
          "the checksum does not match");
  require_known_version(image.file.string(), reader.fixed<uint32_t>());
  Manifest manifest;
  for (auto count = reader.fixed<uint32_t>(); count > 0; --count) {
    manifest.push_back({reader.fixed<uint64_t>(), reader.fixed<uint64_t>()});
  }
  reader.finish();
  return manifest;
}

}  // namespace

SegmentEntry SegmentEntry::of(const Image& image) {
  return {identity_of(image.bytes()), image.size};
}

std::string SegmentEntry::file_name() const {
  return fmt::format("{:016x}{}", identity, kSegmentExtension);
}

Bytes encode_manifest(const Manifest& manifest) {
  ByteWriter writer;
  writer.fixed(kFormatVersion);
  writer.fixed(static_cast<uint32_t>(manifest.size()));
  writer.array(manifest);
  const Bytes body = writer.take();
  writer.raw(bytes_of(kManifestMagic));
  writer.fixed(checksum(body));
  writer.raw(body);
  return writer.take();
}

Manifest decode_manifest(const Image& image) {
  try {
    return parse_manifest(image);
  } catch (const Damage& damage) {
    report_damage(image.file.string(), damage.what());
  }
}

std::optional<Manifest> read_manifest(const std::filesystem::path& folder) {
  const std::optional<Image> image = map_file(folder / kManifestFile);
  if (!image) return std::nullopt;
  return decode_manifest(*image);
}

std::vector<std::string> list_segment_files(const std::filesystem::path& folder) {
  std::vector<std::string> names;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    if (entry->path().native().ends_with(kSegmentExtension)) {
      names.push_back(entry->path().filename().string());
    }
  }
  return names;
}

bool awaits_first_commit(const std::filesystem::path& folder) {
  std::error_code ignored;
  return !std::filesystem::exists(folder / kManifestFile, ignored) &&
         (std::filesystem::exists(folder / kNextManifestFile, ignored) ||
          list_segment_files(folder).empty());
}

}  // namespace qel::store
