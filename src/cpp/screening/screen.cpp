#include "screening/screen.hpp"

#include <algorithm>
#include <limits>
#include <mutex>
#include <optional>
#include <thread>

#include "chem/reader.hpp"
#include "screening/messages.hpp"
#include "simd/prefetch.hpp"

namespace vapora {
namespace {

constexpr double nan = std::numeric_limits<double>::quiet_NaN();

/// The rows that wait for the normaliser.
class Declined {
 public:
  void add(std::size_t row) {
    const std::scoped_lock lock(mutex_);
    rows_.push_back(row);
  }

  /// None, if fewer than `least` are waiting.
  std::vector<std::size_t> take(std::size_t least) {
    constexpr std::size_t most = 256;
    const std::scoped_lock lock(mutex_);
    if (rows_.size() < least) return {};
    const auto first = rows_.end() - static_cast<std::ptrdiff_t>(std::min(rows_.size(), most));
    std::vector<std::size_t> taken(first, rows_.end());
    rows_.erase(first, rows_.end());
    return taken;
  }

 private:
  std::mutex mutex_;
  std::vector<std::size_t> rows_;
};

/// Where the workers write each row's notes.
struct NoteRows {
  Note* reason;
  std::vector<std::pair<Note*, Note*>> models;  ///< Reasons and cautions.
};

class Worker {
 public:
  Worker(const ScreenJob& job, const NoteRows& notes, Messages& messages)
      : job_(&job), notes_(&notes), messages_(messages) {
    for (const ModelJob& each : job.models) evaluators_.push_back(each.model->borrow());
  }

  /// Returns false if the text is for the normaliser: declined, or perhaps a name.
  bool process(const Structure& structure, std::size_t row) {
    const Verdict verdict = reader_->read(structure.text, Dialect::user, structure.numbers);
    if (verdict.kind == Verdict::Kind::declined) return false;
    record(verdict, structure.text, row);
    return verdict.kind != Verdict::Kind::invalid;
  }

  void process_declined(Declined& declined, std::size_t least, const Normalizer& normalize) {
    for (auto rows = declined.take(least); !rows.empty(); rows = declined.take(least)) {
      const auto answers = normalize(rows);
      for (std::size_t i = 0; i < rows.size(); ++i) {
        const auto& [text, dialect, reason, flags] = answers.at(i);
        if (text.empty() && reason.empty()) continue;
        record(reason.empty() ? reader_->read(text, dialect) : Verdict::refuse(flags, reason), text,
               rows[i]);
      }
    }
  }

  /// Not called after an exception, which may have left an evaluator half-way.
  void retire() {
    for (std::size_t m = 0; m < evaluators_.size(); ++m) {
      evaluators_[m]->flush();
      job_->models[m].model->give_back(std::move(evaluators_[m]));
    }
    readers().give_back(std::move(reader_));
  }

 private:
  void record(const Verdict& verdict, std::string_view text, std::size_t row) {
    const bool accepted = verdict.accepted();
    const Note refusal = notes_->reason[row] = messages_.note(verdict.flags, verdict.reason);
    if (accepted) {
      reader_->localize_carbonyl_rings();
      subject_.perceive(reader_->molecule());
      subject_.text = text;
      for (const auto& evaluator : evaluators_) evaluator->prefetch(subject_);
    }
    job_->atoms[row] = accepted ? reader_->molecule().size() : nan;
    job_->carbons[row] = accepted ? subject_.carbons : nan;
    job_->molar_masses[row] = accepted ? subject_.mass : nan;

    bool wanted = accepted;
    for (std::size_t m = 0; m < evaluators_.size(); ++m) {
      const std::size_t columns = job_->models[m].model->columns();
      const std::span values(job_->models[m].values + row * columns, columns);
      const auto remarks =
          wanted ? evaluators_[m]->evaluate(subject_, values) : Evaluator::Remarks{};
      if (!wanted || !remarks.refusal.empty()) std::ranges::fill(values, nan);
      if (verdict.kind == Verdict::Kind::refused && !text.empty()) {
        evaluators_[m]->note_refusal(text, verdict.flags, values);
      }
      if (job_->in_turn && !remarks.refusal.empty()) wanted = false;
      const auto [reasons, cautions] = notes_->models[m];
      reasons[row] = accepted ? messages_.note(flag::out_of_scope, remarks.refusal) : refusal;
      cautions[row] = messages_.note(flag::unfamiliar, remarks.caution);
    }
  }

  const ScreenJob* job_;
  const NoteRows* notes_;
  RecentMessages messages_;
  std::unique_ptr<Reader> reader_ = readers().borrow(std::make_unique<Reader>);
  Perception subject_;
  std::vector<std::unique_ptr<Evaluator>> evaluators_;
};

/// A column without notes gives its memory back.
void tidy(Notes& notes) {
  if (!any(notes)) notes = Notes(notes.size());
}

}  // namespace

ScreenNotes screen(std::span<const Structure> structures, const Normalizer& normalize,
                   const ScreenJob& job, const Execution& execution) {
  constexpr std::size_t block_size = 128;
  constexpr std::size_t worth_a_call = 8;
  const auto messages = std::make_shared<Messages>();
  const auto unset = [&] { return Notes::unset(structures.size(), messages); };
  ScreenNotes notes{unset(), {}};
  NoteRows rows{notes.reason.edit(), {}};
  notes.models.reserve(job.models.size());
  for (std::size_t m = 0; m < job.models.size(); ++m) {
    notes.models.push_back({unset(), unset()});
    rows.models.emplace_back(notes.models[m].reason.edit(), notes.models[m].caution.edit());
  }

  Declined declined;
  // The calling thread sees to the declined rows while the others read on.
  Worker own(job, rows, *messages);
  const auto caller = std::this_thread::get_id();
  run_parallel(structures.size(), block_size, execution, [&](Blocks& blocks) {
    std::optional<Worker> helper;
    Worker& worker =
        std::this_thread::get_id() == caller ? own : helper.emplace(job, rows, *messages);
    blocks.for_each([&](std::size_t begin, std::size_t end) {
      for (std::size_t row = begin; row < end; ++row) {
        VAPORA_PREFETCH(structures[std::min(row + 1, end - 1)].text.data());
        if (!worker.process(structures[row], row)) declined.add(row);
      }
      if (!helper) own.process_declined(declined, worth_a_call, normalize);
    });
    if (helper) helper->retire();
  });
  own.process_declined(declined, 1, normalize);
  own.retire();

  tidy(notes.reason);
  for (auto& [reason, caution] : notes.models) {
    tidy(reason);
    tidy(caution);
  }
  return notes;
}

}  // namespace vapora
