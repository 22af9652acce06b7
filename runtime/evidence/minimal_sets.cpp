#include "runtime/evidence/minimal_sets.h"

#include <algorithm>
#include <deque>
#include <iterator>
#include <map>
#include <ranges>
#include <set>

#include "runtime/evidence/gates.h"

namespace qel::evidence {
namespace {

using Inputs = std::vector<Gates::Number>;  // sorted
using Family = std::vector<Inputs>;

// Works out each gate's minimal sets from its operands', keeping at most `width` of them.
class Expansion {
 public:
  Expansion(size_t width, Budget& budget) : width_(width), budget_(budget) {}

  // Of the gates that are `open`; the others count as true.
  Family expand(const Gates& gates, const std::vector<bool>& open) {
    std::vector<Family> families(gates.size());
    for (Gates::Number gate = 0; gate < gates.size(); ++gate) {
      if (!open[gate]) continue;
      const Gates::Kind kind = gates[gate].kind;
      Family& family = families[gate];
      if (kind == Gates::Kind::kPiece) family = {{gate}};
      if (kind == Gates::Kind::kAll) family.emplace_back();
      for (const Gates::Number operand : gates[gate].operands) {
        if (!open[operand]) continue;
        const Family& other = families[operand];
        if (kind == Gates::Kind::kAll) {
          family = absorb(product(family, other));
        } else {
          budget_.spend(other.size());
          family.insert(family.end(), other.begin(), other.end());
        }
      }
      if (kind == Gates::Kind::kAny) family = absorb(std::move(family));
    }
    return std::move(families.back());
  }

  // If so, some sets are missing, and those that are there may not be minimal.
  bool was_cut() const { return cut_; }

 private:
  Family product(const Family& left, const Family& right) {
    Family unions;
    for (const Inputs& a : left) {
      if (unions.size() > 2 * width_) {
        cut_ = true;
        break;
      }
      budget_.spend(right.size() * (1 + a.size() / 16));
      for (const Inputs& b : right)
        std::ranges::set_union(a, b, std::back_inserter(unions.emplace_back()));
    }
    return unions;
  }

  Family absorb(Family sets) {
    std::ranges::sort(sets, [](const Inputs& a, const Inputs& b) {
      return a.size() != b.size() ? a.size() < b.size() : a > b;  // later gates are earlier in time
    });
    sets.erase(std::ranges::unique(sets).begin(), sets.end());
    Family kept;
    std::map<Gates::Number, std::vector<size_t>> smaller;  // those of lesser size, by first input
    size_t listed = 0;
    for (Inputs& set : sets) {
      for (; listed < kept.size() && kept[listed].size() < set.size(); ++listed) {
        smaller[kept[listed].front()].push_back(listed);
      }
      const auto starts_a_subset = [&](Gates::Number input) {
        const auto found = smaller.find(input);
        if (found == smaller.end()) return false;
        budget_.spend(found->second.size() / 16);
        return std::ranges::any_of(found->second,
                                   [&](size_t i) { return std::ranges::includes(set, kept[i]); });
      };
      if (listed > 0 && std::ranges::any_of(set, starts_a_subset)) continue;
      cut_ |= kept.size() == width_;
      if (kept.size() == width_) break;
      kept.push_back(std::move(set));
    }
    return kept;
  }

  size_t width_;
  Budget& budget_;
  bool cut_ = false;
};

// Lists a circuit's minimal sets. It sets aside the inputs that every set has, which under `always`
// are most of them.
class Listing {
 public:
  Listing(const Gates& gates, size_t enough, Budget& budget)
      : gates_(gates), enough_(enough), budget_(budget), all_(gates, gates.inputs()) {
    Choice all = all_;
    for (const Gates::Number input : gates.inputs()) {
      if (all.needs(input)) forced_.push_back(input);
    }
    find_open_gates();
  }

  std::vector<Pieces> run() && {
    constexpr size_t kLargeSet = 32;
    if (!open_.back()) found_.emplace();
    if (open_.back() && largest_set() > kLargeSet) walk();
    for (size_t width = 2 * enough_ + 2; open_.back() && !has_enough(); width *= 4) {
      if (expand(width)) break;
    }
    std::vector<Pieces> sets;
    for (const Inputs& chosen : found_) {
      Pieces& pieces = sets.emplace_back();
      for (const Gates::Number input : with_forced(chosen)) pieces.push_back(gates_[input].piece);
      std::ranges::sort(pieces);
    }
    return sets;
  }

 private:
  bool has_enough() const { return found_.size() > enough_; }

  Inputs with_forced(Inputs inputs) const {
    inputs.insert(inputs.end(), forced_.begin(), forced_.end());
    return inputs;
  }

  // Those that the verdict still waits for, once the forced inputs are on.
  void find_open_gates() {
    const Choice forced(gates_, forced_);
    open_.resize(gates_.size());
    open_.back() = !forced.certifies();
    for (Gates::Number gate = gates_.size(); gate-- > 0;) {
      if (!open_[gate]) continue;
      for (const Gates::Number operand : gates_[gate].operands) {
        open_[operand] = !forced.is_on(operand);
      }
    }
  }

  // An upper bound on the number of inputs in a minimal set.
  size_t largest_set() const {
    std::vector<size_t> sizes(gates_.size());
    for (Gates::Number gate = 0; gate < gates_.size(); ++gate) {
      if (!open_[gate]) continue;
      size_t size = gates_[gate].kind == Gates::Kind::kPiece ? 1 : 0;
      for (const Gates::Number operand : gates_[gate].operands) {
        size = gates_[gate].kind == Gates::Kind::kAll ? size + sizes[operand]
                                                      : std::max(size, sizes[operand]);
      }
      sizes[gate] = std::min(size, gates_.inputs().size());
    }
    return sizes.back();
  }

  // Removes all that it can, and those of `favoured` last. Later pieces go first.
  Inputs shrunk(Choice choice, const Inputs& favoured) const {
    budget_.spend(1 + gates_.wires() / 64);
    Inputs left;
    const std::vector<Gates::Number>& inputs = gates_.inputs();
    for (const bool is_favoured : {false, true}) {
      for (const Gates::Number input : std::views::reverse(inputs)) {
        if (!choice.is_on(input) || std::ranges::binary_search(favoured, input) != is_favoured)
          continue;
        if (!choice.remove(input) && open_[input]) left.push_back(input);
      }
    }
    std::ranges::sort(left);
    return left;
  }

  // Large sets mostly come in astronomical numbers, which an expansion would have to multiply out.
  // It is far cheaper to go from one to the next, by doing without one of its inputs. That cannot
  // tell when it has seen them all, so it stops once it finds little that is new.
  void walk() {
    constexpr size_t kTriesForEach = 16;
    struct Stop {
      const Inputs* set;
      Inputs banned;
    };
    std::deque<Stop> stops = {{&*found_.insert(shrunk(all_, {})).first, {}}};
    const size_t grace = 4 * stops.front().set->size();
    for (size_t tries = 0; !stops.empty(); stops.pop_front()) {
      const auto& [set, banned] = stops.front();
      Choice allowed = all_;
      for (const Gates::Number input : banned) allowed.remove(input);
      for (const Gates::Number input : *set) {
        if (allowed.needs(input)) continue;
        if (has_enough() || ++tries > grace + kTriesForEach * found_.size()) return;
        Choice without = allowed;
        without.remove(input);
        const auto [next, is_new] = found_.insert(shrunk(std::move(without), *set));
        if (!is_new) continue;
        stops.push_back({&*next, banned});
        stops.back().banned.push_back(input);
      }
    }
  }

  // Gives whether it found them all.
  bool expand(size_t width) {
    Expansion expansion(width, budget_);
    for (Inputs& set : expansion.expand(gates_, open_)) {
      found_.insert(expansion.was_cut() ? shrunk({gates_, with_forced(set)}, {}) : std::move(set));
      if (expansion.was_cut() && has_enough()) break;
    }
    return !expansion.was_cut();
  }

  const Gates& gates_;
  size_t enough_;
  Budget& budget_;
  Choice all_;
  Inputs forced_;
  std::vector<bool> open_;
  std::set<Inputs> found_;
};

}  // namespace

std::vector<Pieces> minimal_sets(const Circuit& circuit, Verdict verdict, size_t enough,
                                 Budget& budget) {
  if (verdict <= 1) return std::vector<Pieces>(static_cast<size_t>(verdict));
  const Gates gates(circuit, verdict, budget);
  return Listing(gates, enough, budget).run();
}

void shrink(Pieces& pieces, const std::function<bool(const Pieces&)>& certifies) {
  constexpr size_t kFew = 8;
  Pieces fewer;
  for (size_t run = pieces.size(); run > 0;) {
    run = pieces.size() <= kFew ? 1 : (std::min(run, pieces.size()) + 1) / 2;
    // Later pieces go first, which leaves the earliest witness.
    for (size_t end = pieces.size(); end > 0;) {
      const size_t start = end - std::min(run, end);
      fewer = pieces;
      fewer.erase(fewer.begin() + static_cast<ptrdiff_t>(start),
                  fewer.begin() + static_cast<ptrdiff_t>(end));
      if (certifies(fewer)) std::swap(pieces, fewer);
      end = start;
    }
    if (run == 1) return;
  }
}

}  // namespace qel::evidence
