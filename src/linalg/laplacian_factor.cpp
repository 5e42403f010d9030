#include "linalg/laplacian_factor.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "kernels/scatter.hpp"

namespace cleave::linalg {
namespace {

/// A vertex's weight to the ground is a difference, and below this share of its diagonal it is
/// rounding.
constexpr double least_ground = 1e-15;

/// In the stored factor, the lightest neighbours of a vertex give their shares to the heaviest, up
/// to this part of its own. Late in an interior-point solve that is most of them. Above about 0.1
/// it costs steps.
constexpr double slight_share = 0.02;

struct Neighbour {
  double weight;
  std::int32_t vertex;
};

/// Each edge is kept at the end that is eliminated first.
class EdgeLists {
 public:
  explicit EdgeLists(Index order) : lists_(order), place_(order, -1) {}

  void reserve(std::int32_t vertex, Index count) { lists_[vertex].reserve(count); }
  void add(std::int32_t a, std::int32_t b, double weight) {
    lists_[std::min(a, b)].push_back({weight, std::max(a, b)});
  }

  /// Removes a vertex's edges. Those to one neighbour are merged, and the lightest comes first.
  std::vector<Neighbour> take(std::int32_t vertex) {
    std::vector<Neighbour> edges = std::move(lists_[vertex]);
    std::int32_t count = 0;
    for (const Neighbour edge : edges) {
      std::int32_t& place = place_[edge.vertex];
      if (place < 0) {
        edges[place = count++] = edge;
      } else {
        edges[place].weight += edge.weight;
      }
    }
    edges.resize(count);
    for (const Neighbour& edge : edges) place_[edge.vertex] = -1;
    std::ranges::sort(edges, {}, &Neighbour::weight);
    return edges;
  }

 private:
  std::vector<std::vector<Neighbour>> lists_;
  std::vector<std::int32_t> place_;
};

bool is_edge(const LaplacianFactor::Entry& entry) {
  return entry.row != entry.column && entry.value < 0;
}

/// Adds a vertex's row to the factor. The lightest of its edges comes first.
void append_shares(std::span<const Neighbour> edges, double reciprocal_pivot,
                   SparseMatrix& shares) {
  double given_up = 0;
  for (const Neighbour& edge : edges) {
    if (given_up + edge.weight < slight_share * edges.back().weight) {
      given_up += edge.weight;
      continue;
    }
    shares.indices.push_back(edge.vertex);
    shares.values.push_back(edge.weight * reciprocal_pivot);
  }
  if (given_up > 0) shares.values.back() += given_up * reciprocal_pivot;
  shares.starts.push_back(std::ssize(shares.values));
}

}  // namespace

LaplacianFactor::LaplacianFactor(Index order, std::span<const Entry> lower)
    : vertices_(order), shares_{.rows = order, .columns = order}, reciprocal_pivots_(order) {
  // Vertices of low degree go first, since theirs are the smallest cliques.
  std::vector<Index> degrees(order, 0);
  for (const Entry& entry : lower) {
    if (!is_edge(entry)) continue;
    ++degrees[entry.row];
    ++degrees[entry.column];
  }
  std::iota(vertices_.begin(), vertices_.end(), 0);
  std::ranges::sort(vertices_, {}, [&](std::int32_t v) { return std::pair(degrees[v], v); });
  std::vector<std::int32_t> turn(order);
  EdgeLists graph(order);
  for (std::int32_t k = 0; k < order; ++k) {
    turn[vertices_[k]] = k;
    graph.reserve(k, 2 * degrees[vertices_[k]]);
  }

  std::vector<double> diagonal(order, 0.0);
  std::vector<double> ground(order, 0.0);
  for (const Entry& entry : lower) {
    const std::int32_t a = turn[entry.row];
    const std::int32_t b = turn[entry.column];
    if (a == b) diagonal[a] += entry.value;
    if (!is_edge(entry)) continue;
    graph.add(a, b, -entry.value);
    ground[a] += entry.value;
    ground[b] += entry.value;
  }
  for (Index k = 0; k < order; ++k)
    ground[k] = std::max(ground[k] + diagonal[k], least_ground * diagonal[k]);

  Index draws = 0;
  std::vector<double> beyond;  // The weight of the neighbours from each on.
  for (std::int32_t k = 0; k < order; ++k) {
    const std::vector<Neighbour> edges = graph.take(k);
    const Index count = std::ssize(edges);
    beyond.assign(count + 1, 0.0);
    for (Index j = count - 1; j >= 0; --j) beyond[j] = beyond[j + 1] + edges[j].weight;
    const double pivot = beyond.front() + ground[k];
    reciprocal_pivots_[k] = pivot > 0 ? 1 / pivot : 0;
    append_shares(edges, reciprocal_pivots_[k], shares_);
    for (Index j = 0; j < count; ++j) {
      const double share = edges[j].weight * reciprocal_pivots_[k];
      ground[edges[j].vertex] += share * ground[k];
      if (j + 1 == count) break;
      // One heavier neighbour, drawn by its weight, takes this one's edges to them all.
      const double drawn = scatter(++draws) * beyond[j + 1];
      const Index partner = std::partition_point(beyond.begin() + j + 2, beyond.end() - 1,
                                                 [=](double weight) { return weight > drawn; }) -
                            beyond.begin() - 1;
      graph.add(edges[j].vertex, edges[partner].vertex, share * beyond[j + 1]);
    }
  }
}

void LaplacianFactor::solve(Span x) const {
  const Index order = std::ssize(vertices_);
  const Index* starts = shares_.starts.data();
  const std::int32_t* indices = shares_.indices.data();
  const double* shares = shares_.values.data();
  Array<double> z(order);
  for (Index k = 0; k < order; ++k) z[k] = x[vertices_[k]];
  for (Index k = 0; k < order; ++k) {
    const double own = z[k];
    for (Index l = starts[k]; l < starts[k + 1]; ++l) z[indices[l]] += shares[l] * own;
  }
  for (Index k = order - 1; k >= 0; --k) {
    double even = z[k] * reciprocal_pivots_[k];
    double odd = 0;
    Index l = starts[k];
    for (; l + 1 < starts[k + 1]; l += 2) {
      even += shares[l] * z[indices[l]];
      odd += shares[l + 1] * z[indices[l + 1]];
    }
    if (l < starts[k + 1]) even += shares[l] * z[indices[l]];
    x[vertices_[k]] = z[k] = even + odd;
  }
}

}  // namespace cleave::linalg
