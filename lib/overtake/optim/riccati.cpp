#include "overtake/optim/riccati.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cstring>

namespace overtake {
namespace {

template <std::size_t Rows, std::size_t Columns = 1>
using Matrix = Eigen::Matrix<double, static_cast<int>(Rows), static_cast<int>(Columns)>;

/// An array of doubles, or of arrays of them, as a matrix whose columns follow each other.
template <std::size_t Rows, std::size_t Columns = 1, class Array>
Matrix<Rows, Columns> load(const Array& array) {
  static_assert(sizeof(Array) == Rows * Columns * sizeof(double));
  Matrix<Rows, Columns> matrix;
  std::memcpy(matrix.data(), &array, sizeof(Array));
  return matrix;
}

template <class Plain, class Array>
void store(const Plain& matrix, Array& array) {
  static_assert(sizeof(Array) == Plain::SizeAtCompileTime * sizeof(double));
  std::memcpy(&array, matrix.data(), sizeof(Array));
}

/// Keeps a pivot above 0 where an input is free of cost, or where rounding has eaten what was left
/// of `diagonal`. This only shortens a Newton step, and does not move the optimum.
double safe_pivot(double pivot, double diagonal) {
  return std::max(pivot, 1e-15 * diagonal + 1e-12);
}

}  // namespace

template <std::size_t NX, std::size_t NU>
void Riccati<NX, NU>::factorize() {
  constexpr std::size_t kSize = NX + NU;
  Matrix<NX, NX> curvature =
      load<kSize, kSize>(stages_.back().hessian).template topLeftCorner<NX, NX>();
  store(curvature, factors_.back().curvature);
  for (std::size_t k = stages_.size() - 1; k-- > 0;) {
    const auto transposed = load<kSize, NX>(qp_.stages[k].dynamics);
    const Matrix<kSize, NX> weighted = transposed.lazyProduct(curvature);
    Matrix<kSize, kSize> total =
        load<kSize, kSize>(stages_[k].hessian) + weighted.lazyProduct(transposed.transpose());
    const Matrix<kSize> diagonal = total.diagonal();
    for (std::size_t i = NU; i-- > 0;) {
      const auto at = static_cast<Eigen::Index>(NX + i);
      const double inverse = 1 / safe_pivot(total(at, at), diagonal(at));
      const Matrix<kSize> column = total.col(at);
      const Matrix<kSize> gain = inverse * column;
      total -= gain.lazyProduct(column.transpose());
      store(gain, factors_[k].gains[i]);
      factors_[k].inverse_pivots[i] = inverse;
    }
    const Matrix<NX, NX> reduced = total.template topLeftCorner<NX, NX>();
    curvature = 0.5 * (reduced + reduced.transpose());
    store(curvature, factors_[k].curvature);
  }
}

template <std::size_t NX, std::size_t NU>
void Riccati<NX, NU>::solve() {
  constexpr std::size_t kSize = NX + NU;
  Matrix<NX> slope = load<kSize>(stages_.back().gradient).template head<NX>();
  store(slope, factors_.back().slope);
  for (std::size_t k = stages_.size() - 1; k-- > 0;) {
    Factor& factor = factors_[k];
    const Matrix<NX> ahead =
        slope + load<NX, NX>(factors_[k + 1].curvature).lazyProduct(load<NX>(stages_[k].offset));
    Matrix<kSize> total = load<kSize>(stages_[k].gradient) +
                          load<kSize, NX>(qp_.stages[k].dynamics).lazyProduct(ahead);
    for (std::size_t i = NU; i-- > 0;) {
      const double by_input = total(static_cast<Eigen::Index>(NX + i));
      factor.feedforward[i] = -by_input * factor.inverse_pivots[i];
      total -= by_input * load<kSize>(factor.gains[i]);
    }
    slope = total.template head<NX>();
    store(slope, factor.slope);
  }

  Matrix<NX> state = Matrix<NX>::Zero();
  for (std::size_t k = 0; k < stages_.size(); ++k) {
    const Factor& factor = factors_[k];
    Matrix<kSize> both = Matrix<kSize>::Zero();
    both.template head<NX>() = state;
    for (std::size_t i = 0; i < NU; ++i) {
      both(static_cast<Eigen::Index>(NX + i)) =
          factor.feedforward[i] - load<kSize>(factor.gains[i]).dot(both);
    }
    store(both, stages_[k].solution);
    store(Matrix<NX>(load<NX>(factor.slope) + load<NX, NX>(factor.curvature).lazyProduct(state)),
          stages_[k].costate);
    state = load<NX>(stages_[k].offset) +
            load<kSize, NX>(qp_.stages[k].dynamics).transpose().lazyProduct(both);
  }
}

template class Riccati<2, 1>;
template class Riccati<3, 1>;
template class Riccati<4, 1>;
template class Riccati<4, 2>;
template class Riccati<5, 2>;

}  // namespace overtake
