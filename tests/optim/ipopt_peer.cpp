#include "optim/ipopt_peer.hpp"

#include <IpIpoptApplication.hpp>
#include <IpTNLP.hpp>
#include <algorithm>
#include <numeric>
#include <vector>

#include "overtake/core/random.hpp"

namespace overtake {
namespace {

using Ipopt::Index;

/// What one solve leaves to the next.
struct Multipliers {
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<double> constraints;
};

/// The unknowns are the stages' variables, then one excess for each soft row. The constraints are
/// the dynamics and each finite bound of each row, but a hard row on one variable is given as that
/// variable's bounds. The sparsity is read off at a point beside the guess.
template <std::size_t NX, std::size_t NU>
class Nlp : public Ipopt::TNLP {
 public:
  using Trajectory = typename StageQp<NX, NU>::Trajectory;

  Nlp(const StageProblem<NX, NU>& problem, const Trajectory& guess, Multipliers& multipliers)
      : problem_(problem), at_(guess), multipliers_(multipliers) {
    for (const auto& z : guess) start_.insert(start_.end(), z.begin(), z.end());
    Random random(1);
    for (auto& z : at_) {
      for (double& value : z) value += random.uniform(1e-4, 1e-3);
    }
    linearize();
    pattern_ = qp_;
    at_ = guess;
    linearize();
    for (const auto& stage : qp_.stages) {
      for (const auto& row : stage.rows) {
        if (!row.penalty.is_hard()) start_.push_back(row.excess(0));
      }
    }
    evaluate(start_.data(), true);
  }

  [[nodiscard]] const Trajectory& variables() const { return at_; }
  [[nodiscard]] bool fits_multipliers() const {
    return multipliers_.lower.size() == start_.size() &&
           multipliers_.constraints.size() == constraints_.size();
  }

  bool get_nlp_info(Index& n, Index& m, Index& jacobian, Index& hessian,
                    IndexStyleEnum& style) override {
    n = static_cast<Index>(start_.size());
    m = static_cast<Index>(constraints_.size());
    jacobian = static_cast<Index>(jacobian_.size());
    hessian = static_cast<Index>(hessian_.size());
    style = C_STYLE;
    return true;
  }

  bool get_bounds_info(Index /*n*/, double* lower, double* upper, Index m, double* g_lower,
                       double* g_upper) override {
    const std::size_t count = at_.size() * kSize;
    for (std::size_t i = 0; i < start_.size(); ++i) {
      const bool fixed = i < NX || (i >= count - NU && i < count);
      lower[i] = fixed ? start_[i] : std::max(bounds_[i].min, -1e20);
      upper[i] = fixed ? start_[i] : std::min(bounds_[i].max, 1e20);
    }
    std::copy(floors_.begin(), floors_.end(), g_lower);
    std::fill_n(g_upper, m, 0);
    return true;
  }

  bool get_starting_point(Index /*n*/, bool /*init_x*/, double* x, bool warm, double* lower,
                          double* upper, Index /*m*/, bool /*init_lambda*/,
                          double* lambda) override {
    std::copy(start_.begin(), start_.end(), x);
    if (warm) {
      std::copy(multipliers_.lower.begin(), multipliers_.lower.end(), lower);
      std::copy(multipliers_.upper.begin(), multipliers_.upper.end(), upper);
      std::copy(multipliers_.constraints.begin(), multipliers_.constraints.end(), lambda);
    }
    return true;
  }

  bool eval_f(Index /*n*/, const double* x, bool is_new, double& cost) override {
    evaluate(x, is_new);
    cost = cost_;
    return true;
  }

  bool eval_grad_f(Index /*n*/, const double* x, bool is_new, double* gradient) override {
    evaluate(x, is_new);
    std::copy(gradient_.begin(), gradient_.end(), gradient);
    return true;
  }

  bool eval_g(Index /*n*/, const double* x, bool is_new, Index /*m*/, double* g) override {
    evaluate(x, is_new);
    std::copy(constraints_.begin(), constraints_.end(), g);
    return true;
  }

  bool eval_jac_g(Index /*n*/, const double* x, bool is_new, Index /*m*/, Index /*count*/,
                  Index* rows, Index* columns, double* values) override {
    if (values != nullptr) evaluate(x, is_new);
    return write(jacobian_, 1, rows, columns, values);
  }

  bool eval_h(Index /*n*/, const double* x, bool is_new, double factor, Index /*m*/,
              const double* /*lambda*/, bool /*new_lambda*/, Index /*count*/, Index* rows,
              Index* columns, double* values) override {
    if (values != nullptr) evaluate(x, is_new);
    return write(hessian_, factor, rows, columns, values);
  }

  void finalize_solution(Ipopt::SolverReturn /*status*/, Index n, const double* x,
                         const double* lower, const double* upper, Index m, const double* /*g*/,
                         const double* lambda, double /*cost*/, const Ipopt::IpoptData* /*data*/,
                         Ipopt::IpoptCalculatedQuantities* /*quantities*/) override {
    unpack(x);
    multipliers_ = {{lower, lower + n}, {upper, upper + n}, {lambda, lambda + m}};
  }

 private:
  using Variables = typename StageQp<NX, NU>::Variables;
  static constexpr std::size_t kSize = NX + NU;

  struct Entry {
    std::size_t row;
    std::size_t column;
    double value;
  };

  static bool write(const std::vector<Entry>& entries, double factor, Index* rows, Index* columns,
                    double* values) {
    for (std::size_t i = 0; i < entries.size(); ++i) {
      if (values != nullptr) {
        values[i] = factor * entries[i].value;
      } else {
        rows[i] = static_cast<Index>(entries[i].row);
        columns[i] = static_cast<Index>(entries[i].column);
      }
    }
    return true;
  }

  void unpack(const double* x) {
    for (std::size_t k = 0; k < at_.size(); ++k) std::copy_n(x + k * kSize, kSize, at_[k].begin());
  }

  void linearize() {
    qp_.stages.assign(at_.size(), {});
    cost_ = problem_(at_, qp_);
  }

  /// Adds sign * (weights' step) + value, which lies between `floor` and 0.
  void add_constraint(std::size_t k, const Variables& weights, const Variables& pattern,
                      double sign, double value, double floor) {
    for (std::size_t i = 0; i < kSize; ++i) {
      if (pattern[i] == 0) continue;
      jacobian_.push_back({constraints_.size(), k * kSize + i, sign * weights[i]});
    }
    constraints_.push_back(value);
    floors_.push_back(floor);
  }

  void add_row(std::size_t k, std::size_t r, const double* x, std::size_t& next_excess) {
    const auto& row = qp_.stages[k].rows[r];
    const Variables& pattern = pattern_.stages[k].rows[r].weights;
    const bool soft = !row.penalty.is_hard();
    const auto one = std::find(pattern.begin(), pattern.end(), 1.0);
    if (!soft && one != pattern.end() &&
        std::count(pattern.begin(), pattern.end(), 0.0) == kSize - 1) {
      const std::size_t i = k * kSize + (one - pattern.begin());
      bounds_[i] = {std::max(bounds_[i].min, x[i] + row.lower),
                    std::min(bounds_[i].max, x[i] + row.upper)};
      return;
    }
    const double excess = soft ? x[next_excess] : 0;
    for (const double sign : {1.0, -1.0}) {
      const double bound = sign > 0 ? row.upper : -row.lower;
      if (bound == kInfinity) continue;
      if (soft) jacobian_.push_back({constraints_.size(), next_excess, -1});
      add_constraint(k, row.weights, pattern, sign, -bound - excess, -1e20);
    }
    if (!soft) return;
    if (row.penalty.linear > 0) bounds_[next_excess].min = 0;
    cost_ += row.penalty.of(excess);
    gradient_[next_excess] = row.penalty.linear + row.penalty.quadratic * excess;
    hessian_.push_back({next_excess, next_excess, row.penalty.quadratic});
    ++next_excess;
  }

  void evaluate(const double* x, bool is_new) {
    if (!is_new) return;
    unpack(x);
    linearize();
    gradient_.assign(start_.size(), 0);
    bounds_.assign(start_.size(), {-kInfinity, kInfinity});
    constraints_.clear();
    floors_.clear();
    jacobian_.clear();
    hessian_.clear();
    std::size_t next_excess = at_.size() * kSize;
    for (std::size_t k = 0; k < at_.size(); ++k) {
      const auto& stage = qp_.stages[k];
      for (std::size_t i = 0; i < kSize; ++i) {
        gradient_[k * kSize + i] = stage.gradient[i];
        for (std::size_t j = 0; j <= i; ++j) {
          if (pattern_.stages[k].hessian[i][j] == 0) continue;
          hessian_.push_back({k * kSize + i, k * kSize + j, stage.hessian[i][j]});
        }
      }
      for (std::size_t i = 0; i < NX && k + 1 < at_.size(); ++i) {
        jacobian_.push_back({constraints_.size(), (k + 1) * kSize + i, -1});
        add_constraint(k, stage.dynamics[i], pattern_.stages[k].dynamics[i], 1, stage.offset[i], 0);
      }
      for (std::size_t r = 0; r < stage.rows.size(); ++r) add_row(k, r, x, next_excess);
    }
  }

  const StageProblem<NX, NU>& problem_;
  Trajectory at_;
  Multipliers& multipliers_;
  StageQp<NX, NU> qp_;
  std::vector<double> start_;
  StageQp<NX, NU> pattern_;
  std::vector<Range> bounds_;
  double cost_ = 0;
  std::vector<double> gradient_;
  std::vector<double> constraints_;
  std::vector<double> floors_;
  std::vector<Entry> jacobian_;
  std::vector<Entry> hessian_;
};

/// `qp` as a nonlinear problem.
template <std::size_t NX, std::size_t NU>
double shift(const StageQp<NX, NU>& qp, const typename StageQp<NX, NU>::Trajectory& at,
             StageQp<NX, NU>& shifted) {
  double cost = 0;
  for (std::size_t k = 0; k < at.size(); ++k) {
    const auto times_z = [&](const auto& weights) {
      return std::inner_product(weights.begin(), weights.end(), at[k].begin(), 0.0);
    };
    auto& stage = shifted.stages[k] = qp.stages[k];
    for (std::size_t i = 0; i < NX + NU; ++i) {
      cost += at[k][i] * (stage.gradient[i] + times_z(stage.hessian[i]) / 2);
      stage.gradient[i] += times_z(stage.hessian[i]);
    }
    for (std::size_t i = 0; i < NX && k + 1 < at.size(); ++i) {
      stage.offset[i] += times_z(stage.dynamics[i]) - at[k + 1][i];
    }
    for (auto& row : stage.rows) {
      row.lower -= times_z(row.weights);
      row.upper -= times_z(row.weights);
    }
  }
  return cost;
}

}  // namespace

template <std::size_t NX, std::size_t NU>
struct IpoptPeer<NX, NU>::Solver {
  Ipopt::SmartPtr<Ipopt::IpoptApplication> application = IpoptApplicationFactory();
  Start start = Start::kCold;
  Multipliers multipliers;
};

template <std::size_t NX, std::size_t NU>
IpoptPeer<NX, NU>::IpoptPeer(double tolerance, Start start) : solver_(std::make_unique<Solver>()) {
  solver_->start = start;
  const auto options = solver_->application->Options();
  options->SetIntegerValue("print_level", 0);
  options->SetStringValue("sb", "yes");
  options->SetNumericValue("tol", tolerance);
  options->SetNumericValue("bound_relax_factor", 1e-12);
  options->SetNumericValue("warm_start_bound_push", 1e-6);
  options->SetNumericValue("warm_start_slack_bound_push", 1e-6);
  options->SetNumericValue("warm_start_mult_bound_push", 1e-6);
  options->SetIntegerValue("max_iter", 300);
  solver_->application->Initialize("");
}

template <std::size_t NX, std::size_t NU>
IpoptPeer<NX, NU>::~IpoptPeer() = default;

template <std::size_t NX, std::size_t NU>
auto IpoptPeer<NX, NU>::solve(const StageProblem<NX, NU>& problem, const Trajectory& guess)
    -> std::optional<Trajectory> {
  const Ipopt::SmartPtr<Nlp<NX, NU>> nlp = new Nlp<NX, NU>(problem, guess, solver_->multipliers);
  const bool warm = solver_->start == Start::kWarm && nlp->fits_multipliers();
  solver_->application->Options()->SetStringValue("warm_start_init_point", warm ? "yes" : "no");
  solver_->application->Options()->SetNumericValue("mu_init", warm ? 1e-6 : 0.1);
  const auto status = solver_->application->OptimizeTNLP(Ipopt::GetRawPtr(nlp));
  if (status != Ipopt::Solve_Succeeded && status != Ipopt::Solved_To_Acceptable_Level) {
    return std::nullopt;
  }
  return nlp->variables();
}

template <std::size_t NX, std::size_t NU>
auto IpoptPeer<NX, NU>::solve(const StageQp<NX, NU>& qp) -> std::optional<Trajectory> {
  Trajectory guess(qp.stages.size());
  std::copy(qp.start.begin(), qp.start.end(), guess[0].begin());
  return solve([&](const Trajectory& at, StageQp<NX, NU>& step) { return shift(qp, at, step); },
               guess);
}

template class IpoptPeer<3, 1>;
template class IpoptPeer<5, 2>;

}  // namespace overtake
