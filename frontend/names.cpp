#include "frontend/names.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/diagnostic.h"
#include "frontend/library.h"
#include "frontend/limits.h"
#include "frontend/slips.h"
#include "frontend/tokens.h"

namespace qel::frontend {
namespace {

struct Builtin {
  std::string_view name;
  size_t arguments;  // 0 for one or more
};
constexpr auto kBuiltins = std::to_array<Builtin>(
    {{"onset", 1}, {"offset", 1},     {"clock", 2},  {"count", 0},    {"duration", 1}, {"first", 1},
     {"last", 1},  {"span", 2},       {"bouts", 1},  {"events", 0},   {"runs", 1},     {"sum", 1},
     {"mean", 1},  {"median", 1},     {"sd", 1},     {"quantile", 2}, {"min", 0},      {"max", 0},
     {"abs", 1},   {"in_session", 2}, {"onsets", 1}, {"flagged", 1}});

template <class Range>
bool lists(const Range& names, std::string_view name) {
  return std::ranges::find(names, name) != names.end();
}

void check_argument_count(Expression call, size_t wanted) {
  const size_t given = call->children.size();
  if (given == wanted) return;
  fail(call, fmt::format("'{}' takes {} argument{}, not {}", call->token, wanted,
                         wanted == 1 ? "" : "s", given));
}

std::string_view without_library_prefix(std::string_view name) {
  return name.starts_with(kLibraryPrefix) ? name.substr(kLibraryPrefix.size()) : name;
}

bool may_be_claimed(Expression use) {
  return use->kind == Kind::kName && !use->file->in_library &&
         !use->token.starts_with(kLibraryPrefix) && !was_in_first_library(use->token);
}

std::string suggest_from_library(std::string_view name) {
  std::vector<std::string_view> candidates;
  for (const LibraryText& text : library_texts()) candidates.push_back(text.name);
  const std::string_view meant = nearest(name, candidates);
  return meant.empty() ? "`qel library` lists its names"
                       : did_you_mean(fmt::format("{}{}", kLibraryPrefix, meant));
}

}  // namespace

Meaning Names::resolve(Expression expression, Want want) {
  Meaning meaning{.expression = expression};
  while (expand(meaning, want)) {
  }
  return meaning;
}

bool Names::expand(Meaning& meaning, Want want) {
  const Expression use = meaning.expression;
  charge(use, 1);
  if (use->kind == Kind::kQuoted) meaning.sort = Meaning::Sort::kFree;
  if (use->kind != Kind::kName && use->kind != Kind::kCall) return false;
  const Binding* binding = use->kind == Kind::kName ? binding_of(use) : nullptr;
  if (binding != nullptr && binding->is_variable() && want == Want::kFormula) {
    // A variable is never a formula, so it hides no argument, `let` or label.
    while (binding != nullptr && (binding->is_variable() || binding->name != use->token)) {
      binding = binding->outer;
    }
    const Syntax* own = binding == nullptr ? files_.find(*use.syntax) : nullptr;
    if (binding == nullptr && (own == nullptr || own->kind != Kind::kLet)) {
      meaning.sort = Meaning::Sort::kFree;
      return false;
    }
  }
  if (binding != nullptr && !binding->is_argument()) {
    meaning.sort = binding->is_event ? Meaning::Sort::kEvent : Meaning::Sort::kVariable;
    meaning.variable = binding->variable;
    return false;
  }
  if (binding != nullptr) {
    meaning.expression = binding->argument;
    return true;
  }
  const Syntax* definition = definition_of(use, want);
  if (definition != nullptr && definition->kind != Kind::kParam) {
    if (schema_ == nullptr && definition->file->in_library && may_be_claimed(use)) {
      meaning.claimable = use;
    }
    meaning.expression = enter(use, *definition);
    return true;
  }
  if (use->kind == Kind::kCall) {
    check_builtin(use);
  } else {
    meaning.sort = definition == nullptr ? Meaning::Sort::kFree : Meaning::Sort::kParameter;
    meaning.parameter = definition;
  }
  return false;
}

const Syntax* Names::definition_of(Expression use, Want want) {
  const auto fits = [&](const Syntax* definition) {
    return definition != nullptr && (definition->kind == Kind::kDef) == (use->kind == Kind::kCall);
  };
  if (const Syntax* own = files_.find(*use.syntax)) {
    if (fits(own)) return own;
    if (own->kind == Kind::kDef) check_argument_count(use, own->children.size() - 1);
  }
  const std::string_view name = without_library_prefix(use->token);
  const Syntax* definition = files_.find_in_library(name);
  if (name != use->token) {
    if (definition == nullptr) {
      fail(use, fmt::format("the library has no '{}'", name), suggest_from_library(name));
    }
    if (definition->kind == Kind::kDef) check_argument_count(use, definition->children.size() - 1);
  }
  if (!fits(definition) || is_claimed(use)) return nullptr;
  if (schema_ != nullptr && use->kind == Kind::kName && !use->file->in_library &&
      want != Want::kTerm &&
      lists(want == Want::kFormula ? schema_->labels : schema_->covariates, use->token)) {
    const std::string_view what = want == Want::kFormula ? "label" : "covariate";
    fail(use,
         fmt::format("'{}' is both a {} of this database and a name in the library", name, what),
         fmt::format("write \"{0}\" for the {1}, or std.{0} for the library's", name, what));
  }
  return definition;
}

bool Names::is_claimed(Expression use) {
  if (schema_ == nullptr || !may_be_claimed(use)) return false;
  const bool is_covariate = lists(schema_->covariates, use->token);
  const bool is_label =
      schema_->is_scored ? schema_->is_scored(use->token) : lists(schema_->labels, use->token);
  if (!is_covariate && !is_label) return false;
  warn(fmt::format("note: '{0}' is this database's {1}; std.{0} is the library's", use->token,
                   is_covariate ? "covariate" : "label"));
  return true;
}

void Names::note_needs(Expression use, const Syntax& definition) {
  if (!definition.file->in_library) return;
  while (use->file->in_library && use.expansion != nullptr) use = use.expansion->use;
  for (const std::vector<std::string_view>& family : find_library_text(definition.token)->needs()) {
    ir::Prerequisite needed{std::string(use->token), {family.begin(), family.end()}};
    if (std::ranges::count(prerequisites_, needed) == 0)
      prerequisites_.push_back(std::move(needed));
  }
}

void Names::report_to(ir::Program& program) const {
  program.warnings = warnings_;
  program.prerequisites = prerequisites_;
}

void Names::warn(std::string line) {
  constexpr size_t kMostWarnings = 100;
  if (warnings_.size() < kMostWarnings && !lists(warnings_, line)) {
    warnings_.push_back(std::move(line));
  }
}

Expression Names::enter(Expression use, const Syntax& definition) {
  size_t depth = 0;
  for (const Expansion* outer = use.expansion; outer != nullptr; outer = outer->use.expansion) {
    if (outer->definition == &definition) {
      const bool in_library = find_library_text(use->token) != nullptr;
      fail(use, fmt::format("'{}' is defined in terms of itself", use->token),
           in_library ? fmt::format("write std.{} for the library's", use->token)
                      : "a label of the same name needs double quotes");
    }
    if (++depth >= kMaxNesting) {
      fail(use, fmt::format("definitions are nested more than {} deep", kMaxNesting));
    }
  }
  check_argument_count(use, definition.children.size() - 1);
  charge(use, use->children.size());
  note_needs(use, definition);
  const Binding* bindings = nullptr;
  for (size_t i = 0; i < use->children.size(); ++i) {
    bindings = &bindings_.emplace_back(Binding{bindings, definition.child(i).token, use.child(i)});
  }
  return {&definition.last(), bindings, &expansions_.emplace_back(Expansion{&definition, use})};
}

void Names::check_builtin(Expression call) const {
  const auto* builtin = std::ranges::find(kBuiltins, call->token, &Builtin::name);
  if (builtin != kBuiltins.end()) {
    const size_t any = std::max<size_t>(call->children.size(), 1);
    check_argument_count(call, builtin->arguments == 0 ? any : builtin->arguments);
    return;
  }
  if (call->token == "once" || call->token == "historically") {
    fail(call, fmt::format("'{0}' needs a window, as in '{0}[30s]'", call->token));
  }
  std::vector<std::string_view> candidates = {"not", "eventually", "always"};
  for (const Builtin& one : kBuiltins) candidates.push_back(one.name);
  std::ranges::copy(files_.names_seen_from(*call->file), std::back_inserter(candidates));
  const std::string_view name = without_library_prefix(call->token);
  if (lists(candidates, name)) fail(call, fmt::format("'{}' takes no arguments", call->token));
  const std::string_view advice = advice_for_word(name);
  fail(call, fmt::format("unknown template '{}'", name),
       advice.empty() ? did_you_mean(nearest(name, candidates)) : std::string(advice));
}

Expression Names::bind(Expression scope, std::string_view name, uint32_t variable) {
  scope.bindings = &bindings_.emplace_back(Binding{scope.bindings, name, {}, variable});
  return scope;
}

Expression Names::bind_event(Expression scope, std::string_view name, uint32_t loop) {
  scope.bindings = &bindings_.emplace_back(Binding{scope.bindings, name, {}, loop, true});
  return scope;
}

const Syntax* Names::let_named_by(Expression expression) {
  if (expression->kind != Kind::kName || binding_of(expression) != nullptr) return nullptr;
  const Syntax* definition = definition_of(expression, Want::kTerm);
  return definition != nullptr && definition->kind == Kind::kLet ? definition : nullptr;
}

std::string Names::label(Expression name) {
  std::string text = read_name(name->token);
  if (schema_ == nullptr || text == "recording" || lists(schema_->labels, text)) return text;
  if (schema_->is_scored && schema_->is_scored(text)) return text;
  if (name->kind == Kind::kName && binding_of(name) != nullptr) {
    fail(name, fmt::format("expected a formula, but '{}' is a variable", text));
  }
  if (lists(schema_->covariates, text)) {
    fail(name, fmt::format("expected a formula, but '{}' is a covariate", text),
         fmt::format("compare it, as in '{} == 1'", name->token));
  }
  std::vector<std::string> known = schema_->labels;
  known.emplace_back("recording");
  fail_unknown(name, "label", known);
}

std::string Names::covariate(Expression name) {
  std::string text = read_name(name->token);
  const bool is_attribute =
      lists(kStandardAttributes, text) || (schema_ != nullptr && lists(schema_->attributes, text));
  if (schema_ == nullptr || lists(schema_->covariates, text)) return text;
  if (text == "person" || text == "session") return text;  // which every database has
  if (text == "recording" || lists(schema_->labels, text)) {
    fail(name, fmt::format("expected a number, but '{}' is a label", text),
         fmt::format("did you mean 'count({0})' or 'duration({0})'?", name->token));
  }
  const Binding* event = name.bindings;
  while (event != nullptr && !event->is_event) event = event->outer;
  if (is_attribute ||
      (event != nullptr && (text == "start" || text == "size" || text == "index"))) {
    fail(name, fmt::format("'{}' is an attribute of events, not a covariate", text),
         event != nullptr
             ? did_you_mean(fmt::format("{}.{}", event->name, name->token))
             : fmt::format("it needs a 'where', as in 'count(E where {} ...)'", name->token));
  }
  if (text == "size") {
    fail(name, "unknown covariate 'size'",
         "for the size of runs, join conditions in parentheses: 'where (size >= 3 and size < 9)'");
  }
  fail_unknown(name, "covariate", schema_->covariates);
}

std::string Names::attribute(Expression name) const {
  std::string text = read_name(name->token.substr(name->kind == Kind::kMember ? 1 : 0));
  if (schema_ == nullptr || lists(kStandardAttributes, text) || lists(schema_->attributes, text)) {
    return text;
  }
  std::vector<std::string_view> candidates(kStandardAttributes.begin(), kStandardAttributes.end());
  candidates.insert(candidates.end(), schema_->attributes.begin(), schema_->attributes.end());
  if (name->kind == Kind::kMember) {
    candidates.insert(candidates.end(), {"start", "end", "index", "label", "previous", "next"});
  }
  const std::string_view meant = text == "duration" ? "length" : nearest(text, candidates);
  fail(name, fmt::format("unknown attribute '{}'", text),
       did_you_mean(meant.empty() || meant == "end" ? std::string(meant) : spell_name(meant)));
}

void Names::check_compared(Expression covariate, Expression name) {
  if (schema_ == nullptr || !lists(schema_->covariates, read_name(covariate->token))) return;
  const std::string text = read_name(name->token);
  if (lists(schema_->covariates, text) || lists(schema_->labels, text) ||
      lists(schema_->attributes, text)) {
    return;
  }
  fail_unknown(name, "covariate", schema_->covariates, true);
}

void Names::fail_unbound(Expression name) { fail_unknown(name, "variable", {}); }

void Names::fail_unknown(Expression name, std::string_view what,
                         const std::vector<std::string>& known, bool may_be_text) {
  const std::string text = read_name(name->token);
  const std::string message = fmt::format("unknown {} '{}'", what, text);
  // The library's other labels are all standard.
  std::vector<std::string_view> candidates(known.begin(), known.end());
  if (name->kind == Kind::kName) {
    if (const Syntax* definition = files_.find_in_library(text)) {
      check_argument_count(name, definition->children.size() - 1);
    }
    for (const Binding* one = name.bindings; one != nullptr; one = one->outer) {
      candidates.push_back(one->name);
    }
    std::ranges::copy(files_.names_seen_from(*name->file), std::back_inserter(candidates));
    candidates.insert(candidates.end(), {"true", "false", "end"});
  }
  const bool respells = what == "label" && schema_ != nullptr && schema_->label_spelled;
  std::string meant = (respells ? schema_->label_spelled(text) : std::nullopt)
                          .value_or(std::string(nearest(text, candidates)));
  // The label APNEA is only the apneas that were given no type, while the library's `apnea` is all
  // of them. So the library's name is the better suggestion.
  for (const auto& [label, all] :
       {std::pair("SLEEP", "sleep"), {"NREM", "nrem"}, {"APNEA", "apnea"}}) {
    if (meant == label && name->kind == Kind::kName) meant = all;
  }
  std::string help =
      did_you_mean(!meant.empty() && lists(known, meant) ? spell_name(meant) : meant);
  if (may_be_text) {
    help = help.empty() ? fmt::format("a text needs double quotes; did you mean '\"{}\"'?", text)
                        : fmt::format("{} Or, for a text, '\"{}\"'?", help, text);
  } else if (help.empty() && what == "variable") {
    help = "a time is made of numbers, 'end', parameters, and variables of 'exists' or 'forall'";
  } else if (help.empty()) {
    help = fmt::format("`qel info` lists the database's {}s", what);
  }
  fail(name, message, help);
}

void Names::charge(Expression at, size_t steps) {
  steps_ += steps;
  if (steps_ <= kMaxExpansionSteps) return;
  while (at.expansion != nullptr) at = at.expansion->use;
  fail(at, fmt::format("the formula has more than {} parts once its names are expanded",
                       kMaxExpansionSteps));
}

}  // namespace qel::frontend
