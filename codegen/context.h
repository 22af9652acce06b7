#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <type_traits>
#include <vector>

#include "codegen/code.h"
#include "codegen/tables.h"
#include "codegen/unit.h"
#include "ir/plan.h"

namespace qel::codegen {

// Calls a member of abi::Primitives on the batch.
#define QEL_CALL(context, primitive, ...) \
  (context).call(abi::Primitives{}.primitive, offsetof(abi::Primitives, primitive), {__VA_ARGS__})

// One recording's sorted intervals: a column's, or a buffer's.
struct List {
  Val bounds;
  Val size;
  Type type = Type::kInt64;
  std::optional<Val> summary;

  Place bound(Val index) const { return element(bounds, index, type); }
  Val start(Val position) const { return bound(position * 2).get(); }
  Val end(Val position) const { return bound(position * 2 + 1).get(); }
};

// What the functions of one routine share: its scan, and one for each shared signal.
struct RoutineCode {
  struct Shared {
    llvm::Function* function = nullptr;
    int64_t buffer = 0;
  };

  const Unit& unit;
  const ir::Routine& routine;
  bool wide = false;
  Tables tables;
  std::map<uint32_t, Shared> shared;
};

// What the emitters of one function share. Values that hold for the whole batch or the whole
// recording are computed once, at the top of each, when an emitter first asks for them.
class Context {
 public:
  Context(llvm::Function* function, RoutineCode& whole);

  Code& code() { return code_; }
  RoutineCode& whole() { return whole_; }
  Tables& tables() { return whole_.tables; }
  const ir::Routine& routine() const { return whole_.routine; }
  bool wide() const { return whole_.wide; }

  Val batch_field(size_t offset, Type type = Type::kInt64);
  template <class Result, class... Arguments>
  Val call(Result (*)(abi::Batch*, Arguments...), size_t offset, std::vector<Val> arguments) {
    return call_primitive(offset, std::move(arguments), !std::is_void_v<Result>);
  }

  int64_t input(abi::Source source, const ir::NodePtr& node);
  // Of a label, literal or clock.
  int64_t input(const ir::NodePtr& leaf);
  Val offsets(int64_t input);
  Val column_field(int64_t input, size_t offset);
  List list_at(int64_t input, Val recording);
  Val buffer(int64_t index);

  // What follows is code for this recording.
  void begin_recording(Val recording);
  Val recording() const { return recording_; }
  List list(int64_t input);
  Place result(int64_t row);
  // A closed term, as an even number of cells.
  Val cells(const ir::Term& term);
  void at_recording_start(const Action& emit) { code_.at(recording_start_, emit); }
  // Where the latest seek in an input went, whichever operator made it.
  struct LastSeek {
    Place time;
    Place position;
    bool emitted = false;
  };
  LastSeek& last_seek(int64_t input);

  // A variable that keeps its value from one question to the next, and is reset with its scope.
  Place state(const char* name, Val initial);
  // States that `emit` makes are reset at `reset`, a placeholder, or else here.
  void scoped(const Action& emit, Block reset = nullptr);
  // Code that runs only the first time that it is reached in a recording.
  void once(const Action& emit);

 private:
  Val call_primitive(size_t offset, std::vector<Val> arguments, bool returns);

  Code code_;
  RoutineCode& whole_;
  Block batch_start_;
  Block recording_start_ = nullptr;
  Block scope_ = nullptr;
  Val recording_;
  std::map<int64_t, LastSeek> last_seeks_;
  std::vector<std::optional<List>> lists_;
};

}  // namespace qel::codegen
