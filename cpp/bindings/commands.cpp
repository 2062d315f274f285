// The decoder's last stages on their own, to replay windows that have been classified already.
#include "commands/commander.hpp"
#include "commands/hold.hpp"
#include "commands/tracked_evidence.hpp"
#include "common.hpp"

namespace geobci::bindings {
namespace {

using Flags = Eigen::Array<bool, Eigen::Dynamic, 1>;
using Commands = Eigen::Matrix<std::int64_t, Eigen::Dynamic, 1>;

void require_one_each(const Chunk<double>& rows, const Flags& gated) {
  if (gated.size() != rows.rows()) throw std::invalid_argument("Each window needs one flag.");
}

Commands decide_commands(const CommandRules& rules, const Chunk<double>& by_class,
                         const Flags& gated) {
  require_one_each(by_class, gated);
  detail::Commander commander(rules, by_class.cols());
  Commands commands(gated.size());
  for (Index i = 0; i < gated.size(); ++i)
    commands[i] = commander.decide(by_class.row(i).data(), gated[i]);
  return commands;
}

Matrix replay(detail::IntentEvidence& evidence, const IntentSmoothing& settings,
              const Chunk<double>& log_odds, const Flags& gated) {
  require_one_each(log_odds, gated);
  if (log_odds.cols() != settings.idle_log_odds.size())
    throw std::invalid_argument("Each task needs a column.");
  Matrix out(log_odds.rows(), log_odds.cols());
  for (Index i = 0; i < gated.size(); ++i) {
    out.row(i) = evidence.add(gated[i] ? nullptr : log_odds.row(i).data());
    if (!gated[i]) evidence.adapt();
  }
  return out;
}

Matrix intent_evidence(const IntentSmoothing& settings, const Chunk<double>& log_odds,
                       const Flags& gated) {
  return replay(*detail::make_evidence(settings), settings, log_odds, gated);
}

/// Of each task's log-odds, as tracked up to the last window.
Eigen::VectorXd idle_variance(const IntentSmoothing& settings, const Chunk<double>& log_odds,
                              const Flags& gated) {
  detail::TrackedEvidence evidence(settings);
  replay(evidence, settings, log_odds, gated);
  return evidence.variance();
}

}  // namespace

void bind_commands(py::module_& module) {
  module.attr("idle_evidence") = kIdleEvidence;
  module.def("decide_commands", decide_commands);
  module.def("intent_evidence", intent_evidence);
  module.def("idle_variance", idle_variance);

  using detail::Hold;
  py::class_<Hold>(module, "Hold")
      .def(py::init<Effort>())
      .def("begin",
           [](Hold& hold, int task, double threshold) {
             hold.set_threshold(threshold);
             hold.begin(task);
           })
      .def("goes_on", [](Hold& hold, double evidence, bool gated) {
        hold.follow(evidence, gated);
        return hold.task() != kNoCommand;
      });
}

}  // namespace geobci::bindings
