#include <algorithm>
#include <optional>

#include "runtime/base/fault.h"
#include "runtime/formats/layouts/records.h"
#include "runtime/formats/layouts/tree_path.h"
#include "runtime/formats/readers/xml.h"
#include "runtime/formats/text/json.h"
#include "runtime/formats/text/text_source.h"

namespace qel::formats {

// JSON is copied into XML's tree, so that one walk serves both.
struct Tree::Document {
  std::string text;  // of XML, to count lines in
  std::optional<XmlFile> xml;
  pugi::xml_document json;
  pugi::xml_node root;
};

namespace {

// A list of plain values is also a value itself, with commas between.
void copy_json(const Json& value, pugi::xml_node node) {
  std::string text = value.text;
  for (const Json& member : value.children) {
    copy_json(member, node.append_child(member.name.c_str()));
    if (value.kind != Json::Kind::kArray || member.text.empty()) continue;
    text.append(text.empty() ? "" : ",").append(member.text);
  }
  if (!text.empty()) node.prepend_child(pugi::node_pcdata).set_value(text.c_str());
}

bool is_json_lines(std::string_view text) {
  const std::string_view first = trim(take_line(text));
  return first.starts_with('{') && first.ends_with('}') && trim(text).starts_with('{');
}

void read_json(const std::string& file, std::string_view text, pugi::xml_node root) {
  size_t line = 0;
  try {
    if (!is_json_lines(trim(text))) return copy_json(Json::parse(text), root);
    while (!text.empty()) {
      ++line;
      const std::string_view row = trim(take_line(text));
      if (!row.empty()) copy_json(Json::parse(row), root.append_child(""));
    }
  } catch (const Fault& fault) {
    fail_at(file, line, fault.what());
  }
}

// Visits the elements that the steps lead to, until `visit` returns true.
template <class Visit>
bool walk(pugi::xml_node node, std::span<const TreePath::Step> steps, const Visit& visit) {
  if (steps.empty()) return visit(node);
  const TreePath::Step& step = steps[0];
  size_t position = 0;
  for (const pugi::xml_node child : node.children()) {
    if (child.type() != pugi::node_element) continue;
    if (step.position != 0 && ++position != step.position) continue;
    if (!step.name.empty() && step.name != child.name() && step.name != local_name(child)) continue;
    if (!step.attribute.empty() && step.value != child.attribute(step.attribute.c_str()).value()) {
      continue;
    }
    if (walk(child, steps.subspan(1), visit)) return true;
  }
  return false;
}

std::string_view value_below(pugi::xml_node node, const TreePath& path) {
  std::string_view value;
  walk(node, path.steps, [&](pugi::xml_node found) {
    value = path.attribute.empty() ? text_of(found)
                                   : trim(found.attribute(path.attribute.c_str()).value());
    return true;
  });
  return value;
}

TreePath path_of(const Field& field) {
  if (field.from == Field::From::kName) return TreePath::parse(field.text);
  return {.steps = {{.position = field.position + 1}}};
}

class TreeRecords : public Records {
 public:
  TreeRecords(const Tree::Document& document, const RowSet& set) : document_(document), set_(set) {
    for (const std::string& each : set.each) {
      walk(document.root, TreePath::parse(each).steps, [&](pugi::xml_node row) {
        rows_.push_back(row);
        return false;
      });
      if (!rows_.empty()) break;
    }
    line = document.xml ? 1 : 0;
  }

  bool next() override {
    while (next_ < rows_.size() && set_.skip && set_.skip->found_in(text_of(rows_[next_]))) ++next_;
    if (next_ == rows_.size()) return false;
    const pugi::xml_node row = rows_[next_++];
    for (size_t i = 0; i < columns_.size(); ++i) {
      pugi::xml_node top = row;
      for (size_t up = 0; up < columns_[i].path.ups; ++up) top = top.parent();
      // Rows share their parent, and searching it for each would take quadratic time.
      if (top == std::exchange(columns_[i].top, top)) continue;
      values_[i] = value_below(top, columns_[i].path);
    }
    fields = values_;
    if (const ptrdiff_t offset = row.offset_debug(); document_.xml && offset > counted_) {
      line += count_line_ends(std::string_view(document_.text).substr(counted_, offset - counted_));
      counted_ = offset;
    }
    return true;
  }

  size_t column_of(const Field& field) override {
    columns_.push_back({path_of(field)});
    values_.emplace_back();
    return columns_.size() - 1;
  }

 private:
  struct Column {
    TreePath path;
    pugi::xml_node top;  // where its value was last sought from
  };

  const Tree::Document& document_;
  const RowSet& set_;
  std::vector<pugi::xml_node> rows_;
  size_t next_ = 0;
  ptrdiff_t counted_ = 0;
  std::vector<Column> columns_;
  std::vector<std::string_view> values_;
};

}  // namespace

Tree::Tree(const std::string& file, const ImportOptions& options)
    : document_(std::make_unique<Document>()) {
  std::string text = TextSource(file, options.encoding).read_all();
  if (trim(text).starts_with('<')) {
    document_->text = text;
    document_->root = document_->xml.emplace(file, std::move(text), options).root();
  } else {
    document_->root = document_->json.append_child("");
    read_json(file, text, document_->root);
  }
}

Tree::~Tree() = default;

std::string_view Tree::find(const Field& field) const {
  return value_below(document_->root, path_of(field));
}

std::unique_ptr<Records> Tree::records(const RowSet& set) const {
  return std::make_unique<TreeRecords>(*document_, set);
}

}  // namespace qel::formats
