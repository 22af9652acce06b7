#include "frontend/reading.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "frontend/label_words.h"
#include "frontend/lowering.h"
#include "frontend/tokens.h"

namespace qel::frontend {
namespace {

// An expression is read as a noun ("central apnea"), a clause ("there is central apnea"), a set
// ("central apnea events") or an amount ("the number of central apnea events").
struct Phrase {
  std::string text;
  bool is_open = false;  // words that follow could be taken for a part of it

  std::string closed() const { return is_open ? '(' + text + ')' : text; }
};

std::string listed(const std::vector<std::string>& items, std::string_view last_joint) {
  std::string text;
  for (size_t i = 0; i < items.size(); ++i) {
    if (i > 0) text += i + 1 < items.size() ? ", " : last_joint;
    text += items[i];
  }
  return text;
}

// `is_turned` says that its two sides have changed places.
std::string_view sign_in_words(std::string_view token, bool is_turned = false) {
  using enum ir::Comparison;
  switch (read_comparison(token)) {
    case kLess: return is_turned ? "more than " : "less than ";
    case kAtMost: return is_turned ? "at least " : "at most ";
    case kAtLeast: return is_turned ? "at most " : "at least ";
    case kGreater: return is_turned ? "less than " : "more than ";
    case kUnequal: return "not ";
    case kEqual: break;
  }
  return "";
}

// "30 s" for 30s.
std::string number_in_words(std::string_view token) {
  const size_t digits = token.find_last_of("0123456789") + 1;
  return fmt::format("{}{}{}", token.substr(0, digits), digits < token.size() ? " " : "",
                     token.substr(digits));
}

// "REM AHI" for rem_ahi.
std::string library_words(std::string_view name) {
  std::string words;
  for (size_t from = 0, to = 0; from < name.size(); from = to + 1) {
    to = std::min(name.find('_', from), name.size());
    const std::string_view word = name.substr(from, to - from);
    const auto* capitals = std::ranges::find(kAbbreviations, word, lower_case);
    words += fmt::format("{}{}", from > 0 ? " " : "",
                         capitals != kAbbreviations.end() ? *capitals : word);
  }
  return words;
}

bool binds_variables(const Syntax& syntax) {
  return syntax.kind == Kind::kBinder || syntax.kind == Kind::kEach ||
         std::ranges::any_of(syntax.children, [](auto* child) { return binds_variables(*child); });
}

bool is_call(Expression expression, std::string_view name) {
  return expression->kind == Kind::kCall && expression->token == name;
}

class Reader {
 public:
  Reader(Names& names, const Circumstances& circumstances, std::set<std::string>& kept)
      : names_(names), circumstances_(circumstances), kept_(kept) {}

  // A formula that is judged at the observation point.
  Phrase observed(Expression written) {
    const bool outer = std::exchange(at_start_, true);
    Phrase phrase = clause(written);
    at_start_ = outer;
    return phrase;
  }

 private:
  // What an expression means, up to a name of the library's that the reading keeps.
  struct Meant : Meaning {
    const Syntax* entry = nullptr;
  };

  Meant meaning_of(Expression written) {
    constexpr size_t kShortTemplate = 60;
    Meant meant{{.expression = written}};
    for (Meaning next = meant; names_.expand(next, Want::kTerm); meant = {next}) {
      const Expansion* entered = next.expression.expansion;
      if (entered == nullptr || entered->use.syntax != meant.expression.syntax) continue;
      const Syntax& definition = *entered->definition;
      const bool is_short = definition.kind == Kind::kDef && !binds_variables(definition) &&
                            definition.last().text.size() <= kShortTemplate;
      if (definition.file->in_library && !is_short) return {meant, &definition};
    }
    return {names_.resolve(meant.expression, Want::kTerm)};
  }

  bool is_noun(Expression written) {
    const Meaning meaning = names_.resolve(written, Want::kTerm);
    const Expression meant = meaning.expression;
    if (meaning.sort != Meaning::Sort::kSyntax || meant->kind == Kind::kWildcard) return true;
    if (is_set_syntax(*meant.syntax) || is_call(meant, "onset") || is_call(meant, "offset"))
      return true;
    return meant->kind >= Kind::kNot && meant->kind <= Kind::kOr &&
           std::ranges::all_of(meant->children,
                               [&](const Syntax* child) { return is_noun(meant.with(*child)); });
  }

  template <class Read>
  std::vector<std::string> each_child(Expression parent, Read read) {
    std::vector<std::string> texts;
    texts.reserve(parent->children.size());
    for (const Syntax* child : parent->children)
      texts.push_back((this->*read)(parent.with(*child)).closed());
    return texts;
  }

  Phrase library_name(const Meant& meant) {
    const Syntax& entry = *meant.entry;
    kept_.emplace(entry.token);
    std::vector<std::string> arguments;
    for (size_t i = 0; i + 1 < entry.children.size(); ++i) {
      const Expression given = meant.expression.child(i);
      const Meaning meaning = names_.resolve(given, Want::kTerm);
      const bool is_amount = meaning.sort == Meaning::Sort::kParameter ||
                             meaning.sort == Meaning::Sort::kVariable ||
                             is_number_syntax(*meaning.expression.syntax);
      arguments.push_back(fmt::format(
          "{} as {}", (is_amount ? amount(given) : noun(given)).closed(), entry.child(i).token));
    }
    if (arguments.empty()) return {library_words(entry.token)};
    return {fmt::format("{} (with {})", library_words(entry.token), listed(arguments, " and "))};
  }

  // A formula that is judged at other times than the observation point.
  Phrase moved(Expression written) {
    const bool outer = std::exchange(at_start_, false);
    Phrase phrase = clause(written);
    at_start_ = outer;
    return phrase;
  }

  std::string start() const {
    return circumstances_.at == "0" ? "the start of the recording"
                                    : circumstances_.at + " s into the recording";
  }

  Phrase clause(Expression written) {
    const Meant meant = meaning_of(written);
    const Expression e = meant.expression;
    const std::string when = at_start_ ? "at " + start() + ' ' : "";
    if (meant.entry == nullptr && (is_call(e, "onset") || is_call(e, "offset")))
      return {when + noun(e.last()).closed() + (is_call(e, "onset") ? " starts" : " ends")};
    if (is_noun(written)) return {when + "there is " + noun(written).text};
    if (meant.entry != nullptr) return {library_name(meant).text + " holds"};
    switch (e->kind) {
      case Kind::kTrue: return {"anything is allowed"};
      case Kind::kFalse: return {"nothing is allowed"};
      case Kind::kNot: return negation(e.last());
      case Kind::kAnd: return {joined_clauses(e, ", and "), true};
      case Kind::kOr: return {"either " + joined_clauses(e, ", or "), true};
      case Kind::kImplies:
        return {
            fmt::format("if {}, then {}", clause(e.child(0)).closed(), clause(e.last()).closed()),
            true};
      case Kind::kEventually:
      case Kind::kOnce:
        return {"at some time " + window(e, "in ") + ", " + moved(e.last()).text, true};
      case Kind::kAlways:
      case Kind::kHistorically:
        return {"throughout " + window(e, "") + ", " + moved(e.last()).text, true};
      case Kind::kShift:
        return {amount(e.last()).closed() + (at_start_ ? " after " + start() : " later") + ", " +
                    moved(e.child(0)).text,
                true};
      case Kind::kExists:
      case Kind::kForall: return quantifier(e);
      case Kind::kCompare: return comparison(e);
      default: return formula_call(e);
    }
  }

  // Nothing follows the last, so a window there needs no parentheses.
  std::string joined_clauses(Expression parent, std::string_view joint) {
    std::string text;
    for (size_t i = 0; i < parent->children.size(); ++i) {
      const Phrase part = clause(parent.child(i));
      const Kind kind = meaning_of(parent.child(i)).expression->kind;
      const bool is_bare =
          i + 1 == parent->children.size() && kind >= Kind::kEventually && kind <= Kind::kShift;
      text += fmt::format("{}{}", i > 0 ? joint : "", is_bare ? part.text : part.closed());
    }
    return text;
  }

  Phrase negation(Expression operand) {
    const Meant meant = meaning_of(operand);
    const Expression e = meant.expression;
    if (meant.entry != nullptr) return {library_name(meant).text + " does not hold"};
    if (e->kind == Kind::kEventually || e->kind == Kind::kOnce)
      return {"it never happens " + window(e, "in ") + " that " + moved(e.last()).text, true};
    if (is_call(e, "flagged")) return {"the audit has not flagged " + flag(e)};
    return {"it is not so that " + clause(operand).closed(), true};
  }

  std::string window(Expression temporal, std::string_view preposition) {
    const bool looks_back = temporal->kind == Kind::kOnce || temporal->kind == Kind::kHistorically;
    const bool is_first = at_start_ && circumstances_.at == "0";
    const bool has_length = temporal->children.size() == 2;
    const bool is_whole =
        !has_length || meaning_of(temporal.child(0)).expression->kind == Kind::kEnd;
    std::string text(preposition);
    if (is_whole && is_first && !looks_back) return text + "the recording";
    if (!has_length) {
      return text + (at_start_ ? "the recording from " + circumstances_.at + " s on"
                               : "the rest of the recording");
    }
    const std::string length =
        is_whole ? "(the recording's length)" : amount(temporal.child(0)).closed();
    if (looks_back)
      return text + (at_start_ ? "the " + length + " up to " + start() : "the last " + length);
    if (is_first) return text + "the first " + length;
    return text + (at_start_ ? "the " + length + " from " + start() : "the next " + length);
  }

  std::string bound(Expression range) {
    if (range->kind == Kind::kBound)
      return fmt::format(" of {}{}", sign_in_words(range->token), amount(range.last()).closed());
    if (range->kind == Kind::kChoices)
      return " among " + listed(each_child(range, &Reader::amount), " and ");
    std::string low = (range->text.starts_with('[') ? " of at least " : " of more than ") +
                      amount(range.child(0)).closed();
    if (range->last().kind == Kind::kInfinity) return low;
    return low + (range->text.ends_with(']') ? " and at most " : " and less than ") +
           amount(range.last()).closed();
  }

  // Primes tell a template's variable from its caller's.
  uint32_t declare(std::string_view token) {
    std::string name(token);
    while (std::ranges::count(variables_, name) > 0) name += "′";
    variables_.push_back(std::move(name));
    return static_cast<uint32_t>(variables_.size() - 1);
  }

  Phrase quantifier(Expression e) {
    const size_t outer = variables_.size();
    std::vector<std::string> binders;
    for (size_t i = 0; i + 1 < e->children.size(); ++i) {
      const Expression binder = e.child(i);
      const std::string range = binder->children.empty() ? "" : bound(binder.last());
      e = names_.bind(e, binder->token, declare(binder->token));
      binders.push_back((e->kind == Kind::kExists ? "some time " : "every time ") +
                        variables_.back() + range);
    }
    Phrase phrase{"for " + listed(binders, " and ") + ": " + clause(e.last()).text, true};
    variables_.resize(outer);
    return phrase;
  }

  bool is_constant(Expression written) {
    const Meaning meaning = names_.resolve(written, Want::kTerm);
    return meaning.sort == Meaning::Sort::kParameter || meaning.expression->kind == Kind::kNumber;
  }

  // What varies is said first: 18 <= age is "age is at least 18".
  Phrase comparison(Expression e) {
    const Expression before = e.child(0);
    const bool is_chain = before->kind == Kind::kCompare && !before->grouped;
    const Expression left = is_chain ? before.last() : before;
    const bool is_turned = is_constant(left) && !is_constant(e.last());
    const Phrase subject = amount(is_turned ? e.last() : left);
    const std::string link =
        fmt::format("{}{} is {}{}", subject.text, subject.is_open ? "," : "",
                    sign_in_words(e->token, is_turned), amount(is_turned ? left : e.last()).text);
    return is_chain ? Phrase{comparison(before).text + ", and " + link, true} : Phrase{link};
  }

  static std::string flag(Expression call) {
    const std::string kind = read_name(call->last().token);
    return kind == "any" || call->last().kind == Kind::kWildcard ? "the recording at all"
                                                                 : "the recording for " + kind;
  }

  Phrase formula_call(Expression call) {
    if (is_call(call, "flagged")) return {"the audit has flagged " + flag(call)};
    if (!is_call(call, "clock") && !is_call(call, "span")) return {text_as_typed(call).text};
    return {fmt::format("{}the {} is from {} up to {}", at_start_ ? "at " + start() + " " : "",
                        is_call(call, "clock") ? "clock" : "time", amount(call.child(0)).closed(),
                        amount(call.last()).closed())};
  }

  Phrase noun(Expression written) {
    const Meant meant = meaning_of(written);
    const Expression e = meant.expression;
    if (meant.entry != nullptr) return library_name(meant);
    if (!is_noun(written)) return {"a time when " + moved(written).text, true};
    if (meant.sort == Meaning::Sort::kEvent) return {"the event " + variables_[meant.variable]};
    if (meant.sort != Meaning::Sort::kSyntax) return {label(e)};
    if (is_narrowing(e->kind)) return narrowed(e, &Reader::noun);
    if (is_set_syntax(*e.syntax)) return {"one of the " + set(written).text, true};
    switch (e->kind) {
      case Kind::kWildcard: return {"the label"};
      case Kind::kNot: return {"no " + noun(e.last()).closed()};
      case Kind::kOr: return {listed(each_child(e, &Reader::noun), " or "), true};
      case Kind::kAnd: return {listed(each_child(e, &Reader::noun), " and ") + " together", true};
      default:
        return {(is_call(e, "onset") ? "the start of " : "the end of ") + noun(e.last()).closed()};
    }
  }

  static std::string label(Expression name) {
    const std::string spelled = read_name(name->token);
    for (const auto& [standard, words] : kLabelWords) {
      if (standard == spelled) return std::string(words);
    }
    return std::string(name->token);
  }

  Phrase narrowed(Expression e, Phrase (Reader::*read)(Expression)) {
    const Phrase subject = (this->*read)(e.child(0));
    const bool is_chain = is_narrowing(meaning_of(e.child(0)).expression->kind);
    const std::string text = is_chain ? subject.text + ", and" : subject.closed();
    if (e->kind == Kind::kWhere) {
      std::vector<std::string> conditions;
      for (size_t i = 1; i < e->children.size(); ++i) {
        const Expression condition = e.child(i);
        conditions.push_back(fmt::format("{} is {}{}", read_name(condition->child(0).token),
                                         sign_in_words(condition->token),
                                         amount(condition.last()).closed()));
      }
      return {text + " whose " + listed(conditions, " and whose "), true};
    }
    const bool of_noun = is_noun(e.last());
    const std::string other = of_noun ? noun(e.last()).closed() : moved(e.last()).text;
    const auto pick = [&](std::string_view before_noun, std::string_view before_clause) {
      return Phrase{fmt::format("{} {} {}", text, of_noun ? before_noun : before_clause, other),
                    true};
    };
    switch (e->kind) {
      case Kind::kOverlapping: return pick("overlapping", "with a moment such that,");
      case Kind::kInside: return pick("wholly within", "at every moment of which");
      case Kind::kStarting: return pick("starting in", "at whose start it holds that");
      default: return pick("ending in", "at whose end it holds that");
    }
  }

  // "e among the central apnea events, where ..."; `inside` gets the scope in which e is bound.
  std::string loop(Expression each, Expression& inside, std::string_view before_condition) {
    const std::string events = set(each.child(0)).closed();
    const uint32_t event = declare(each->token);
    inside = names_.bind_event(each, each->token, event);
    std::string head = variables_[event] + " among the " + events;
    if (each->children.size() == 1) return head;
    const bool outer = std::exchange(in_loop_, true);
    const std::string condition = moved(inside.last()).closed();
    in_loop_ = outer;
    return fmt::format("{} {} {}", head, before_condition, condition);
  }

  Phrase set(Expression written) {
    const Meant meant = meaning_of(written);
    const Expression e = meant.expression;
    if (meant.entry != nullptr || meant.sort == Meaning::Sort::kFree || e->kind == Kind::kWildcard)
      return {noun(written).text + " events"};
    if (is_narrowing(e->kind)) return narrowed(e, &Reader::set);
    if (is_call(e, "events")) return {listed(each_child(e, &Reader::set), " and "), true};
    if (is_call(e, "onsets")) return {"starts of the " + set(e.last()).closed()};
    if (e->kind != Kind::kFor && !is_call(e, "runs"))
      return {"unbroken stretches of " + noun(is_call(e, "bouts") ? e.last() : written).closed()};
    Expression inside;
    const Phrase phrase{e->kind == Kind::kFor ? "events " + loop(e.last(), inside, "at whose start")
                                              : "runs formed as each " +
                                                    loop(meaning_of(e.last()).expression, inside,
                                                         "joins the one before if, at its start,"),
                        true};
    variables_.pop_back();
    return phrase;
  }

  Phrase amount(Expression written) {
    const Meant meant = meaning_of(written);
    const Expression e = meant.expression;
    if (meant.entry != nullptr) return library_name(meant);
    if (meant.sort == Meaning::Sort::kParameter) return {parameter(*meant.parameter)};
    if (meant.sort == Meaning::Sort::kFree) return {std::string(e->token)};
    if (meant.sort != Meaning::Sort::kSyntax) return {variables_[meant.variable]};
    switch (e->kind) {
      case Kind::kNumber: return {number_in_words(e->token)};
      case Kind::kTimeOfDay: return {std::string(e->token)};
      case Kind::kEnd: return {"the recording's length"};
      case Kind::kMagnitude: return amount(e.last());
      case Kind::kNegate: return {"minus " + amount(e.last()).closed()};
      case Kind::kAdd: return arithmetic(e, " plus ");
      case Kind::kSubtract: return arithmetic(e, " minus ");
      case Kind::kMultiply: return arithmetic(e, " times ");
      case Kind::kDivide: return quotient(e);
      case Kind::kMember: return member(e);
      case Kind::kIf:
        return {fmt::format("{} if {}, and otherwise {}", amount(e.child(1)).closed(),
                            judged(e.child(0)), amount(e.last()).closed()),
                true};
      default:
        if (is_number_syntax(*e.syntax)) return measure_call(e);
        return {"1 if " + judged(written) + ", and otherwise 0", true};
    }
  }

  std::string judged(Expression formula) {
    return (in_loop_ ? moved(formula) : observed(formula)).closed();
  }

  std::string parameter(const Syntax& statement) {
    const Syntax& usual = statement.last();
    const auto given = circumstances_.parameters.find(std::string(statement.token));
    const bool is_number = usual.kind == Kind::kNumber;
    std::string value = is_number ? number_in_words(usual.token) : std::string(usual.text);
    if (given != circumstances_.parameters.end())
      value = given->second + (is_number && !is_digit(usual.token.back()) ? " s" : "");
    return fmt::format("{} ({})", value, statement.token);
  }

  Phrase arithmetic(Expression e, std::string_view sign) {
    const Phrase left = amount(e.child(0));
    const bool is_chain = e->child(0).kind == e->kind && e->kind != Kind::kDivide;
    return {fmt::format("{}{}{}", is_chain ? left.text : left.closed(), sign,
                        amount(e.last()).closed()),
            true};
  }

  // "hour" for 1h, and "minute" for 1min.
  std::string unit_named(Expression written) {
    const Meant meant = meaning_of(written);
    if (meant.entry != nullptr || meant.expression->kind != Kind::kNumber) return "";
    return meant.expression->token == "1h"     ? "hour"
           : meant.expression->token == "1min" ? "minute"
                                               : "";
  }

  Phrase quotient(Expression e) {
    if (const std::string unit = unit_named(e.last()); !unit.empty())
      return {amount(e.child(0)).closed() + ", in " + unit + "s", true};
    const Meant divisor = meaning_of(e.last());
    if (divisor.entry == nullptr && divisor.expression->kind == Kind::kDivide) {
      const std::string unit = unit_named(divisor.expression.last());
      const Meant time = meaning_of(divisor.expression.child(0));
      if (!unit.empty() && time.entry == nullptr && is_call(time.expression, "duration")) {
        return {fmt::format("{} per {} of {}", amount(e.child(0)).closed(), unit,
                            noun(time.expression.last()).closed()),
                true};
      }
    }
    return arithmetic(e, " divided by ");
  }

  Phrase member(Expression e) {
    const std::string owner = amount(e.child(0)).text;
    if (e->token == ".previous") return {"the event before " + owner};
    if (e->token == ".next") return {"the event after " + owner};
    if (e->token == ".index") return {"the place in order of " + owner};
    return {fmt::format("the {} of {}", read_name(e->token.substr(1)), owner)};
  }

  Phrase measure_call(Expression call) {
    const std::string_view name = call->token;
    const auto time_of = [&](std::string_view before) {
      return Phrase{std::string(before) + noun(call.last()).closed()};
    };
    if (name == "duration") return time_of("the total time of ");
    if (name == "first") return time_of("the time of the first ");
    if (name == "last") return time_of("the time of the end of the last ");
    if (name == "abs") return {"the absolute value of " + amount(call.last()).closed()};
    if (name == "in_session")
      return {amount(call.last()).closed() + " in session " + amount(call.child(0)).text, true};
    const Meant generator = meaning_of(call.last());
    const bool loops = generator.entry == nullptr && generator.expression->kind == Kind::kFor;
    if (name == "count" &&
        (!loops || call->children.size() > 1 || is_set_of_events(*generator.expression.syntax))) {
      if (call->children.size() > 1)
        return {"the number of " + listed(each_child(call, &Reader::set), " and "), true};
      const Phrase counted = set(call.last());
      return {"the number of " + counted.text, counted.is_open};
    }
    constexpr auto kWords = std::to_array<std::pair<std::string_view, std::string_view>>(
        {{"min", "least"},
         {"max", "greatest"},
         {"sd", "standard deviation"},
         {"count", "number of known values"}});
    std::string word(name);
    for (const auto& [typed, spoken] : kWords) word = typed == name ? spoken : word;
    if (name == "quantile") word = amount(call.child(0)).closed() + " quantile";
    if (generator.entry != nullptr && call->children.size() == 1)
      return {"the " + word + " of " + library_name(generator).text};
    if (!loops)
      return {"the " + word + " of " + listed(each_child(call, &Reader::amount), " and "), true};
    Expression inside;
    const std::string events = loop(generator.expression.last(), inside, "at whose start");
    const bool outer = std::exchange(in_loop_, true);
    const std::string value = amount(inside.with(generator.expression->child(0))).closed();
    in_loop_ = outer;
    variables_.pop_back();
    return {fmt::format("the {}, over each {}, of {}", word, events, value), true};
  }

  Names& names_;
  const Circumstances& circumstances_;
  std::set<std::string>& kept_;
  std::vector<std::string> variables_;  // and events; those in scope
  bool at_start_ = true;
  bool in_loop_ = false;
};

}  // namespace

std::string read_aloud(Names& names, Expression criterion, const Circumstances& circumstances,
                       std::set<std::string>& kept) {
  constexpr size_t kLongest = 5000;
  constexpr std::string_view kTooLong = "This criterion is too long to put in words.";
  names.reset_work();
  try {
    std::string text = Reader(names, circumstances, kept).observed(criterion).text;
    const size_t first = text.find_first_not_of('(');
    // A covariate keeps its case.
    const std::string word = text.substr(first, word_length(std::string_view(text).substr(first)));
    if (text[first] >= 'a' && text[first] <= 'z' &&
        std::ranges::count(names.schema()->covariates, word) == 0) {
      text[first] = static_cast<char>(text[first] - 'a' + 'A');
    }
    return text.size() > kLongest ? std::string(kTooLong) : text + '.';
  } catch (const Diagnostic&) {
    // The criterion has been lowered without fault, so only the limit on expansion can have failed.
    return std::string(kTooLong);
  }
}

}  // namespace qel::frontend
