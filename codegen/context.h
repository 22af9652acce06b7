#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "codegen/code.h"
#include "codegen/listing.h"
#include "codegen/loop_scope.h"
#include "codegen/tables.h"
#include "codegen/unit.h"
#include "ir/plan.h"
#include "runtime/abi/loops.h"

namespace qel::codegen {

// Each calls a member of abi::Primitives, abi::Kernels or abi::LoopPrimitives on the batch.
#define QEL_CALL(context, primitive, ...) \
  (context).call(abi::Primitives{}.primitive, offsetof(abi::Primitives, primitive), {__VA_ARGS__})
#define QEL_KERNEL(context, kernel, ...)                                      \
  (context).call_kernel(abi::Kernels{}.kernel, offsetof(abi::Batch, kernels), \
                        offsetof(abi::Kernels, kernel), {__VA_ARGS__})
#define QEL_LOOP(context, primitive, ...)                                             \
  (context).call_kernel(abi::LoopPrimitives{}.primitive, offsetof(abi::Batch, loops), \
                        offsetof(abi::LoopPrimitives, primitive), {__VA_ARGS__})

// What the functions of one width share.
struct ModuleCode {
  struct Part {
    std::string symbol;
    int64_t key = 0;  // see abi::Part
    Listing listing;  // unless it is a measure
  };

  bool wide = false;
  Tables tables;  // the entries of all parts, and then those of the routine that is being emitted
  std::map<uint32_t, Part> parts;
  std::map<ir::Purpose, int> routines;  // how many were emitted
};

// What the emitters of one function share. Values that hold for the whole batch or the whole
// recording are computed once, at the top of each, when an emitter first asks for them.
class Context {
 public:
  Context(llvm::Function* function, ModuleCode& module, const ir::Routine& routine);

  Code& code() { return code_; }
  ModuleCode& module() { return module_; }
  Tables& tables() { return module_.tables; }
  // In a part it is an empty one, as a part serves all routines.
  const ir::Routine& routine() const { return routine_; }
  bool wide() const { return module_.wide; }

  // Of a field that stays as it is during the scan.
  Val batch_field(size_t offset, Type type = Type::kInt64);
  template <class Result, class... Arguments>
  Val call(Result (*)(abi::Batch*, Arguments...), size_t offset, std::vector<Val> arguments) {
    return call_through(offsetof(abi::Batch, primitives), offset, std::move(arguments),
                        !std::is_void_v<Result>);
  }
  template <class Result, class... Arguments>
  Val call_kernel(Result (*)(abi::Batch*, Arguments...), size_t table, size_t offset,
                  std::vector<Val> arguments) {
    publish_recording();
    return call_through(table, offset, std::move(arguments), !std::is_void_v<Result>);
  }

  int64_t input(abi::Source source, const ir::NodePtr& node);
  // Of a label, literal or clock.
  int64_t input(const ir::NodePtr& leaf);
  // The copies of a label's stretches for those of the input `anchor`.
  int64_t copies_input(const ir::NodePtr& label, int64_t anchor);
  Val offsets(int64_t input);
  Val column_field(int64_t input, size_t offset);
  List list_at(int64_t input, Val recording);
  Val buffer(int64_t index);

  // What follows is code for this recording.
  void begin_recording(Val recording);
  // The same for Batch::recording, in a part.
  void resume_recording();
  Val recording() const { return recording_; }
  List list(int64_t input);
  bool reads_in_place(int64_t input) const { return lists_.contains(input); }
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
  // One turn of a loop over events: for states and once(), it is as a new recording.
  void afresh(const Action& emit);
  LoopScope& loops() { return loops_; }
  int64_t new_slot() { return tables().slots++; }

 private:
  // `table` is the offset in the batch of a table of functions.
  Val call_through(size_t table, size_t offset, std::vector<Val> arguments, bool returns);
  void publish_recording();

  Code code_;
  ModuleCode& module_;
  const ir::Routine& routine_;
  Block batch_start_;
  Block recording_start_ = nullptr;
  Block scope_ = nullptr;
  Block turn_start_ = nullptr;
  LoopScope loops_;
  Val recording_;
  bool published_ = false;  // whether Batch::recording is set
  std::map<int64_t, LastSeek> last_seeks_;
  std::map<int64_t, List> lists_;
  std::map<size_t, Val> batch_fields_;
  std::map<size_t, Val> column_fields_;
};

}  // namespace qel::codegen
