// Package graph stores deterministic, decomposable negation normal forms, and
// weighs and samples them.
//
// A form is not smooth: a variable that a path does not mention is free. So a
// node's weight is not its count but its share, the fraction of all points
// that satisfy it, and no node needs to know its variables.
package graph

import (
	"slices"

	"dnfcheck/internal/cdcl"
)

// ID names a node. A node's children have lower IDs.
type ID uint32

// The constant nodes.
const (
	False ID = iota
	True
	first
)

// Arc is the conjunction of literals and nodes that share no variable.
type Arc struct {
	Lits []cdcl.Lit
	Kids []ID
}

// Dead returns the arc that nothing satisfies.
func Dead() Arc { return Arc{Kids: []ID{False}} }

// Node is Then where all of Test's literals hold, and Else elsewhere; neither
// arc mentions a variable of Test. Without a test, it is the disjunction of
// two arcs that have no common model.
type Node struct {
	Test       []cdcl.Lit
	Then, Else Arc
}

// extent says where a node's lists end. They start where the last node's end.
type extent struct{ test, thenLits, elseLits, thenKids, elseKids uint32 }

// Graph is a growing list of nodes.
type Graph struct {
	extents []extent
	lits    []cdcl.Lit
	kids    []ID
}

// MaxBytes is the size below which a graph's offsets are sure to fit.
const MaxBytes = 12 << 30

// New returns a graph of the two constants.
func New() *Graph { return &Graph{extents: make([]extent, first)} }

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.extents) }

// Bytes returns the memory that the nodes fill.
func (g *Graph) Bytes() int64 { return 20*int64(len(g.extents)) + 4*int64(len(g.lits)+len(g.kids)) }

// Add appends a copy of n.
func (g *Graph) Add(n Node) ID {
	lits := func(list []cdcl.Lit) uint32 {
		g.lits = append(g.lits, list...)
		return uint32(len(g.lits))
	}
	kids := func(list []ID) uint32 {
		g.kids = append(g.kids, list...)
		return uint32(len(g.kids))
	}
	g.extents = append(g.extents, extent{lits(n.Test), lits(n.Then.Lits), lits(n.Else.Lits), kids(n.Then.Kids), kids(n.Else.Kids)})
	return ID(len(g.extents) - 1)
}

// And appends the node that is one arc.
func (g *Graph) And(a Arc) ID { return g.Add(Node{Then: a, Else: Dead()}) }

// Node returns a view of a node other than the constants.
func (g *Graph) Node(id ID) Node {
	before, e := &g.extents[id-1], &g.extents[id]
	return Node{
		Test: g.lits[before.elseLits:e.test],
		Then: Arc{g.lits[e.test:e.thenLits], g.kids[before.elseKids:e.thenKids]},
		Else: Arc{g.lits[e.thenLits:e.elseLits], g.kids[e.thenKids:e.elseKids]},
	}
}

// Kids returns the children of both arcs of a node other than the constants.
func (g *Graph) Kids(id ID) []ID { return g.kids[g.extents[id-1].elseKids:g.extents[id].elseKids] }

// Lits returns all literals of a node other than the constants.
func (g *Graph) Lits(id ID) []cdcl.Lit {
	return g.lits[g.extents[id-1].elseLits:g.extents[id].elseLits]
}

// lastUses returns, for each node that root reaches, its highest parent, and
// False for the others. The root is its own parent.
func (g *Graph) lastUses(root ID) []ID {
	last := make([]ID, max(root, True)+1)
	last[root] = root
	for id := root; id >= first; id-- {
		if last[id] != False {
			for _, kid := range g.Kids(id) {
				last[kid] = max(last[kid], id)
			}
		}
	}
	return last
}

// Below returns the nodes that root reaches, children first, without the constants.
func (g *Graph) Below(root ID) []ID {
	last := g.lastUses(root)
	list := last[:0]
	for id := first; id <= root; id++ {
		if last[id] != False {
			list = append(list, id)
		}
	}
	return list
}

// Prune drops, in place, the nodes that root does not reach, and returns root's new ID.
func (g *Graph) Prune(root ID) ID {
	renamed := make([]ID, max(root, True)+1)
	renamed[True] = True
	below := g.Below(root)
	// Literals and children move only down, so they need no second copy.
	old := Graph{slices.Clone(g.extents), g.lits, g.kids}
	g.extents, g.lits, g.kids = g.extents[:first], g.lits[:0], g.kids[:0]
	for _, id := range below {
		for i, kid := range old.Kids(id) {
			old.Kids(id)[i] = renamed[kid]
		}
		renamed[id] = g.Add(old.Node(id))
	}
	return renamed[root]
}
