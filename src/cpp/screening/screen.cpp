#include "screening/screen.hpp"

#include <algorithm>
#include <limits>
#include <mutex>
#include <optional>
#include <thread>

#include "chem/reader.hpp"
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

Pool<Reader>& readers() {
  static auto* const pool = new Pool<Reader>;  // Never freed: a thread may outlive the statics.
  return *pool;
}

class Worker {
 public:
  Worker(const ScreenOutput& output, Messages& messages) : output_(&output), codes_(messages) {
    for (const ModelOutput& job : output.models) evaluators_.push_back(job.model->borrow());
  }

  /// Returns false if the text is for the normaliser: declined, or perhaps a name.
  bool process(std::string_view text, std::size_t row) {
    const Verdict verdict = reader_->read(text, Dialect::user);
    if (verdict.kind == Verdict::Kind::declined) return false;
    record(verdict, text, row);
    return verdict.kind != Verdict::Kind::invalid;
  }

  void process_declined(Declined& declined, std::size_t least, const Normalizer& normalize) {
    for (auto rows = declined.take(least); !rows.empty(); rows = declined.take(least)) {
      const auto answers = normalize(rows);
      for (std::size_t i = 0; i < rows.size(); ++i) {
        const auto& [text, reason] = answers.at(i);
        if (text.empty() && reason.empty()) continue;
        record(reason.empty() ? reader_->read(text, Dialect::normalized) : Verdict::refuse(reason),
               text, rows[i]);
      }
    }
  }

  /// Not called after an exception, which may have left an evaluator half-way.
  void retire() {
    for (std::size_t m = 0; m < evaluators_.size(); ++m) {
      evaluators_[m]->flush();
      output_->models[m].model->give_back(std::move(evaluators_[m]));
    }
    readers().give_back(std::move(reader_));
  }

 private:
  void record(const Verdict& verdict, std::string_view text, std::size_t row) {
    const bool accepted = verdict.accepted();
    output_->refusals[row] = codes_.of(verdict.reason);
    if (accepted) {
      reader_->localize_carbonyl_rings();
      subject_.perceive(reader_->molecule());
      subject_.text = text;
      for (const auto& evaluator : evaluators_) evaluator->prefetch(subject_);
    }

    output_->descriptors[row] =
        accepted ? Descriptors{static_cast<double>(reader_->molecule().size()),
                               static_cast<double>(subject_.carbons), subject_.mass}
                 : Descriptors{nan, nan, nan};

    bool wanted = accepted;
    for (std::size_t m = 0; m < evaluators_.size(); ++m) {
      const ModelOutput& job = output_->models[m];
      const std::size_t columns = job.model->columns();
      const std::span values(job.values + row * columns, columns);
      const auto remarks =
          wanted ? evaluators_[m]->evaluate(subject_, values) : Evaluator::Remarks{};
      if (!wanted || !remarks.refusal.empty()) std::ranges::fill(values, nan);
      if (output_->in_turn && !remarks.refusal.empty()) wanted = false;
      job.refusals[row] = codes_.of(remarks.refusal);
      job.cautions[row] = codes_.of(remarks.caution);
    }
  }

  const ScreenOutput* output_;
  MessageCodes codes_;
  std::unique_ptr<Reader> reader_ = readers().borrow(std::make_unique<Reader>);
  Perception subject_;
  std::vector<std::unique_ptr<Evaluator>> evaluators_;
};

}  // namespace

std::vector<std::string> screen(std::span<const std::string_view> texts,
                                const Normalizer& normalize, const ScreenOutput& output,
                                const Execution& execution) {
  constexpr std::size_t block_size = 128;
  constexpr std::size_t worth_a_call = 8;
  Messages messages;
  Declined declined;
  // The calling thread sees to the declined rows while the others read on.
  Worker own(output, messages);
  const auto caller = std::this_thread::get_id();
  run_parallel(texts.size(), block_size, execution, [&](Blocks& blocks) {
    std::optional<Worker> helper;
    Worker& worker = std::this_thread::get_id() == caller ? own : helper.emplace(output, messages);
    blocks.for_each([&](std::size_t begin, std::size_t end) {
      for (std::size_t row = begin; row < end; ++row) {
        VAPORA_PREFETCH(texts[std::min(row + 1, end - 1)].data());
        if (!worker.process(texts[row], row)) declined.add(row);
      }
      if (!helper) own.process_declined(declined, worth_a_call, normalize);
    });
    if (helper) helper->retire();
  });
  own.process_declined(declined, 1, normalize);
  own.retire();
  return messages.texts();
}

}  // namespace vapora
