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

// Decompose spends about the given effort on a tree for clauses that repeat no
// variable. Each seed gives another. It returns nil if the meter stops it.
func Decompose(m *meter.Meter, numVars int, clauses [][]cdcl.Lit, effort int64, seed uint64) *Tree {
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
	e.deadline = m.Spent() + effort
	e.minDegree()
	e.minFill(seed)
	if !m.Spend(100 * len(names)) {
		return nil
	}
	return e.tree(names, numVars, e.finish())
}

// tree hangs each vertex below the first of its bag to be eliminated. The last
// vertices of the order form a clique.
func (e *elimination) tree(names []formula.Var, numVars, clique int) *Tree {
	n := len(names)
	t := &Tree{Depth: make([]int32, numVars+1)}
	position, parent, size := make([]int, n), make([]vertex, n), make([]int, n)
	for i, v := range e.order {
		position[v] = i
		t.Width = max(t.Width, len(e.bags[v])+1)
	}
	sum := 0.0
	for i, v := range e.order {
		bag := e.bags[v]
		sum += math.Ldexp(1, len(bag)+1-t.Width)
		size[v]++
		if parent[v] = -1; len(bag) == 0 {
			continue
		}
		if i >= n-clique {
			bag = bag[:1]
		}
		parent[v] = slices.MinFunc(bag, func(a, b vertex) int { return position[a] - position[b] })
		size[parent[v]] += size[v]
	}
	t.Cost = float64(t.Width) + math.Log2(sum)

	// next is where a vertex's next child starts in the preorder.
	next, depth, preorder, nextRoot := position, make([]int32, n), make([]formula.Var, n), 0
	for _, v := range slices.Backward(e.order) {
		start := &nextRoot
		if p := parent[v]; p >= 0 {
			start, depth[v] = &next[p], depth[p]
			if size[p] > size[v]+1 || len(e.bags[v]) <= len(e.bags[p]) {
				depth[v]++
			}
		}
		preorder[*start], next[v] = names[v], *start+1
		*start += size[v]
		t.Depth[names[v]] = depth[v]
	}
	t.Order = slices.DeleteFunc(preorder, func(v formula.Var) bool { return v == 0 })
	return t
}
