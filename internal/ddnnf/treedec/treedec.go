// Package treedec orders the variables of a CNF by a tree decomposition, so
// that deciding them from the root down splits the formula early.
package treedec

import (
	"math"
	"slices"

	"dnfcheck/formula"
	"dnfcheck/internal/cdcl"
	"dnfcheck/internal/ddnnf/meter"
)

// Tree is an elimination tree of the variables that occur in some clause.
type Tree struct {
	// Order lists each variable before its descendants, and a subtree in one run.
	Order []formula.Var
	// Depth is by variable. The variables of one separator share theirs.
	Depth []int32
	// Width is the size of the largest bag.
	Width int
	// Cost is the logarithm of the sum of 2^size over the bags.
	Cost float64
}

// cliqueEdges bounds the edges spent on clauses, per literal of the formula
// and in all. Wider clauses become a vertex each.
const (
	cliqueEdgesPerLit = 16
	cliqueEdges       = 1 << 18
	maxClique         = 512
)

func widestClique(clauses [][]cdcl.Lit) int {
	var edges [maxClique + 1]int
	allowed := cliqueEdges
	for _, c := range clauses {
		if len(c) <= maxClique {
			edges[len(c)] += len(c) * (len(c) - 1) / 2
			allowed += cliqueEdgesPerLit * len(c)
		}
	}
	for width, count := range edges {
		if allowed -= count; allowed < 0 {
			return width - 1
		}
	}
	return maxClique
}

// Options steer a decomposition.
type Options struct {
	Effort int64  // about the work to spend on a good order
	Seed   uint64 // each gives another tree
	// Centered roots the tree at its centroid, and not in its densest part.
	Centered bool
}

// Decompose returns a tree for clauses that repeat no variable, or nil if the
// meter stops it.
func Decompose(m *meter.Meter, numVars int, clauses [][]cdcl.Lit, opt Options) *Tree {
	widest := widestClique(clauses)
	var names []formula.Var // by vertex; 0 for a clause
	vertexOf := make([]vertex, numVars+1)
	for _, c := range clauses {
		for _, l := range c {
			if vertexOf[l.Var()] == 0 {
				names = append(names, l.Var())
				vertexOf[l.Var()] = vertex(len(names))
			}
		}
	}
	hub := vertex(len(names))
	for _, c := range clauses {
		if len(c) > widest {
			names = append(names, 0)
		}
	}
	e := newElimination(m, 0, len(names))
	var clique []vertex
	for _, c := range clauses {
		clique = clique[:0]
		for _, l := range c {
			clique = append(clique, vertexOf[l.Var()]-1)
		}
		if len(c) <= widest {
			e.connectAll(clique)
		} else {
			for _, v := range clique {
				e.connect(v, hub)
			}
			hub++
		}
		if m.Err() != nil {
			return nil
		}
	}
	e.deadline = m.Spent() + opt.Effort
	e.minDegree(min(int(math.Sqrt(float64(opt.Effort/8))), denseLimit))
	e.minFill(opt.Seed)
	if !m.Spend(100 * len(names)) {
		return nil
	}
	return e.tree(names, numVars, e.finish(), opt.Centered)
}

// tree hangs each vertex's bag below that of its first member to be eliminated,
// and lists the vertices as a walk over the bags meets them. The last vertices
// of the order form a clique.
func (e *elimination) tree(names []formula.Var, numVars, clique int, centered bool) *Tree {
	n := len(names)
	t := &Tree{Depth: make([]int32, numVars+1)}
	position, parent, size := make([]int, n), make([]vertex, n), make([]int, n)
	for i, v := range e.order {
		position[v] = i
		t.Width = max(t.Width, len(e.bags[v])+1)
	}
	children := make([][]vertex, n)
	var roots []vertex
	sum := 0.0
	for i, v := range e.order {
		bag := e.bags[v]
		sum += math.Ldexp(1, len(bag)+1-t.Width)
		size[v]++
		if parent[v] = -1; len(bag) == 0 {
			roots = append(roots, v)
			continue
		}
		if i >= n-clique {
			bag = bag[:1]
		}
		p := slices.MinFunc(bag, func(a, b vertex) int { return position[a] - position[b] })
		parent[v], children[p] = p, append(children[p], v)
		size[p] += size[v]
	}
	t.Cost = float64(t.Width) + math.Log2(sum)

	type step struct {
		at, from vertex
		depth    int32
	}
	var todo []step
	for _, root := range roots {
		for half := size[root] / 2; centered; {
			heavy := slices.IndexFunc(children[root], func(c vertex) bool { return size[c] > half })
			if heavy < 0 {
				break
			}
			root = children[root][heavy]
		}
		todo = append(todo, step{root, -1, 0})
	}
	listed := make([]bool, n)
	list := func(v vertex, depth int32) (fresh bool) {
		if fresh, listed[v] = !listed[v], true; fresh && names[v] != 0 {
			t.Order, t.Depth[names[v]] = append(t.Order, names[v]), depth
		}
		return fresh
	}
	for len(todo) > 0 {
		s := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		v, fresh := s.at, false
		// A bag reached from its parent has nothing new but its own vertex.
		if s.from < 0 || s.from != parent[v] {
			for _, u := range slices.Backward(e.bags[v]) {
				fresh = list(u, s.depth) || fresh
			}
		}
		fresh = list(v, s.depth) || fresh
		next := s.depth
		if fresh {
			next++
		}
		if p := parent[v]; p >= 0 && p != s.from {
			todo = append(todo, step{p, v, next})
		}
		for _, c := range children[v] {
			if c == s.from {
				continue
			}
			if len(children[v]) == 1 && len(e.bags[c]) > len(e.bags[v]) {
				todo = append(todo, step{c, v, s.depth})
			} else {
				todo = append(todo, step{c, v, next})
			}
		}
	}
	return t
}
