#include "runtime/index/directory.h"

#include <cstring>
#include <utility>

#include "runtime/base/error.h"

namespace qel::index {

Directory::Directory(PartReader read, size_t labels, size_t recordings)
    : read_(std::move(read)), labels_(labels), recordings_(recordings) {
  if (!read_) return;
  std::memcpy(&header_, array({0, 0}, sizeof header_), sizeof header_);
  if (header_.version != kDirectoryVersion) return;
  entries_ = array({0, sizeof header_}, labels * sizeof(DirectoryEntry));
}

void Directory::attach_links(size_t label, FcfcList& list) const {
  const size_t bytes = list.stretches.offsets[recordings_] * sizeof(uint32_t);
  list.links = reinterpret_cast<const uint32_t*>(array(entry(label).links, bytes));
}

void Directory::attach_row(size_t label, FcfcList& list) const {
  const size_t bytes = rank_words(header_.places) * sizeof(RankWord);
  list.row = reinterpret_cast<const RankWord*>(array(entry(label).row, bytes));
  list.places = header_.places;
}

Table Directory::table(size_t anchor, size_t count, size_t target) const {
  const std::byte* places = array(entry(anchor).tables, labels_ * sizeof(ArrayPlace));
  if (places == nullptr) return {};
  ArrayPlace place;
  std::memcpy(&place, places + target * sizeof place, sizeof place);
  const std::byte* bytes = array(place, count * sizeof(TablePosition));
  const bool has_copies =
      bytes != nullptr && place.part != 0 &&
      read_(place.part).size() >= place.offset + copies_offset(count) + count * sizeof(LiveStretch);
  return {
      reinterpret_cast<const TablePosition*>(bytes),
      has_copies ? reinterpret_cast<const LiveStretch*>(bytes + copies_offset(count)) : nullptr};
}

bool Directory::has_cascade() const {
  for (size_t label = 0; label < labels_; ++label) {
    if (depth(label) != kAbsent) return true;
  }
  return false;
}

Level Directory::level(size_t label, bool wide) const {
  const DirectoryEntry found = entry(label);
  const std::byte* bytes = array(found.level, Level::bytes(found.nodes, recordings_, wide));
  return bytes == nullptr ? Level{} : Level::at(bytes, found.nodes, wide);
}

DirectoryEntry Directory::entry(size_t label) const {
  DirectoryEntry found;
  if (entries_ != nullptr) std::memcpy(&found, entries_ + label * sizeof found, sizeof found);
  return found;
}

const std::byte* Directory::array(ArrayPlace place, size_t bytes) const {
  if (place.part == kAbsent) return nullptr;
  const std::span<const std::byte> part = read_(place.part);
  if (place.offset % alignof(RankWord) != 0 || place.offset + bytes > part.size()) {
    throw InputError("the database's index is damaged: an array lies outside its part");
  }
  return part.data() + place.offset;
}

}  // namespace qel::index
