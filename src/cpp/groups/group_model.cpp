#include "groups/group_model.hpp"

#include <stdexcept>
#include <utility>

#include "groups/fragmenter.hpp"
#include "groups/matcher.hpp"
#include "groups/tally.hpp"

namespace vapora {

class GroupModel::Counter : public Evaluator {
 public:
  explicit Counter(const GroupModel& model)
      : model_(&model), fragmenter_(*model.table_), tally_(*model.table_) {}

  void prefetch(const Perception& subject) const override { fragmenter_.prefetch(subject); }

  Remarks evaluate(const Perception& subject, std::span<double> sums) override {
    try {
      return add_up(subject, sums);
    } catch (const TooManySteps& error) {
      message_ = error.what();
      return {message_, {}};
    }
  }

 private:
  Remarks add_up(const Perception& subject, std::span<double> sums) {
    if (!fragmenter_.fragment(subject)) {
      message_ = model_->uncovered_;
      fragmenter_.describe_uncovered(*subject.molecule, message_);
      return {message_, {}};
    }
    const auto terms = tally_.count(subject, fragmenter_);
    Remarks remarks;
    for (const Tally::Term& term : terms) {
      if (model_->has_note_[term.row] == 0) continue;
      const Note& note = model_->notes_[term.row];
      if (!note.refusal.empty()) return {note.refusal, {}};
      if (remarks.caution.empty()) remarks.caution = note.caution;
    }
    for (std::size_t column = 0; column < sums.size(); ++column) {
      double sum = 0;
      for (const Tally::Term& term : terms) {
        sum += term.weight * model_->values_[term.row * sums.size() + column];
      }
      sums[column] = sum;
    }
    return remarks;
  }

  const GroupModel* model_;
  Fragmenter fragmenter_;
  Tally tally_;
  std::string message_;
};

GroupModel::GroupModel(std::shared_ptr<const Table> table, std::vector<double> values,
                       std::size_t columns, std::vector<Note> notes, std::string uncovered)
    : table_(std::move(table)),
      values_(std::move(values)),
      columns_(columns),
      notes_(std::move(notes)),
      uncovered_(std::move(uncovered)) {
  const std::size_t rows = table_->rows().size();
  if (columns_ == 0 || values_.size() != rows * columns_ || notes_.size() != rows) {
    throw std::invalid_argument("each row of a table needs its values and its note");
  }
  for (const Note& note : notes_) {
    has_note_.push_back(note.refusal.empty() && note.caution.empty() ? 0 : 1);
  }
}

std::unique_ptr<Evaluator> GroupModel::make_evaluator() const {
  return std::make_unique<Counter>(*this);
}

}  // namespace vapora
