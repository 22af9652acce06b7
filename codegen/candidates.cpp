#include "codegen/candidates.h"

#include "codegen/seeks.h"

namespace qel::codegen {
namespace {

Val recordings_of(Context& context) {
  return context.batch_field(offsetof(abi::Batch, recordings));
}

Place verdicts_at(Context& context, Val index, Type type) {
  return element(context.batch_field(offsetof(abi::Batch, verdicts), Type::kPointer), index, type);
}

Place candidate_at(Context& context, Val place) {
  const Val candidates = context.batch_field(offsetof(abi::Batch, candidates), Type::kPointer);
  return element(candidates, place, Type::kUnsigned32);
}

}  // namespace

Val list_candidates(Context& context) {
  Code& code = context.code();
  const Val recordings = recordings_of(context);
  const Place count = code.variable("count", Val(0));
  code.for_range("gather", 0, (recordings + 63) >> 6, [&](Val word) {
    const Val left = recordings - word * 64;
    const Val mask = select(left < 64, (Val(1) << (left & 63)) - 1, -1);
    const Place bits = code.variable("bits", verdicts_at(context, word, Type::kInt64).get() & mask);
    code.when(bits.get() != 0, [&] {
      code.repeat("bit", [&] {
        candidate_at(context, count.get()).set(word * 64 + trailing_zeros(bits.get()));
        count.set(count.get() + 1);
        bits.set(bits.get() & (bits.get() - 1));
        return bits.get() != 0;
      });
    });
  });
  return count.get();
}

void mark_candidates(Context& context) {
  context.code().for_range("filter", 0, (recordings_of(context) + 7) >> 3, [&](Val byte) {
    Val bits = context.code().constant(0xff);
    for (const ir::Need& need : context.routine().needs) {
      Val present = 0;
      for (const ir::NodePtr& label : need) {
        const Val offsets = context.offsets(context.input(label));
        present = present | nonempty_bits(element(offsets, byte * 8, Type::kUnsigned32).pointer);
      }
      bits = bits & present;
    }
    verdicts_at(context, byte, Type::kByte).set(bits);
  });
}

void scan_candidates(Context& context, Val count, const std::function<Val()>& scan) {
  // Far enough ahead to cover a load from memory.
  constexpr int64_t kLookahead = 12;
  Code& code = context.code();
  code.for_range("candidate", 0, count, [&](Val place) {
    Block ahead = code.placeholder("prefetch");
    const Val recording = candidate_at(context, place).get();
    context.begin_recording(recording);
    const Val fails = as_integer(!scan());
    const Place word = verdicts_at(context, recording >> 6, Type::kInt64);
    word.set(word.get() ^ (fails << (recording & 63)));
    if (context.wide() || !code.optimized()) return;
    code.at(ahead, [&] {
      prefetch_recording(context, candidate_at(context, min(place + kLookahead, count - 1)).get());
    });
  });
}

void scan_one_by_one(Context& context, const std::function<Val()>& scan) {
  Code& code = context.code();
  code.for_range("recording", 0, recordings_of(context), [&](Val recording) {
    const Place verdict = code.variable("verdict", Val(0));
    Block judged = code.block("judged");
    for (const ir::Need& need : context.routine().needs) {
      Val present = code.truth(false);
      for (const ir::NodePtr& label : need) {
        const Val offsets = context.offsets(context.input(label));
        present = present | (element(offsets, recording, Type::kUnsigned32).get() !=
                             element(offsets, recording + 1, Type::kUnsigned32).get());
      }
      code.jump_if(!present, judged);
    }
    context.begin_recording(recording);
    verdict.set(as_integer(scan()));
    code.enter(judged);
    const Place word = verdicts_at(context, recording >> 6, Type::kInt64);
    const Val place = recording & 63;
    word.set((word.get() & ((Val(1) << place) - 1)) | verdict.get() << place);
  });
}

}  // namespace qel::codegen
