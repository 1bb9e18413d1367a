package search

import (
	"math/bits"
	"slices"

	"dnfcheck/internal/cdcl"
	"dnfcheck/internal/ddnnf/simplify"
)

// A component is a connected set of unassigned variables and the long clauses
// on them that are not yet satisfied. That fixes its residual formula: those
// clauses cut to those variables, and the binary clauses among the variables.

// restrict removes from the open set what the given literals settle, and pushes
// the shown ones among them on the literal stack.
func (s *Search) restrict(trail []cdcl.Lit, skip int) {
	cost := 0
	for i, l := range trail {
		v := item(l.Var())
		if !s.open.has(v) {
			continue
		}
		s.open.remove(v)
		if i >= skip && s.role[v] == simplify.Shown {
			s.lits = append(s.lits, s.outer(l))
		}
		satisfied := s.satisfies.at(uint32(l))
		for _, c := range satisfied {
			s.open[c.word] &^= c.bits
		}
		cost += 6 + len(satisfied)
	}
	s.meter.Spend(cost)
}

func (s *Search) outer(l cdcl.Lit) cdcl.Lit { return cdcl.Pos(s.original[l.Var()]) | l&1 }

// split empties the open set, a subset of parent, and pushes its components on
// the stack, each followed by an empty chunk. Lone variables are free, and left out.
func (s *Search) split(parent []chunk) {
	open, found := s.open, s.found
	left, cost := open.count(parent), 4*len(parent)
	for _, seed := range parent {
		for open[seed.word] != 0 {
			bit := open[seed.word] & -open[seed.word]
			open[seed.word] &^= bit
			found[seed.word] = bit
			left--
			queue, words := append(s.queue[:0], chunk{bit, seed.word}), append(s.words[:0], seed.word)
			for head := 0; head < len(queue); head++ {
				from := queue[head]
				for set := from.bits; set != 0 && left > 0; set &= set - 1 {
					adjacent := s.adjacent.at(lowest(from.word, set))
					cost += 5 + 2*len(adjacent)
					for _, c := range adjacent {
						if fresh := open[c.word] & c.bits; fresh != 0 {
							open[c.word] &^= fresh
							if found[c.word] == 0 {
								words = append(words, c.word)
							}
							found[c.word] |= fresh
							left -= bits.OnesCount64(fresh)
							queue = append(queue, chunk{fresh, c.word})
						}
					}
				}
			}
			if len(queue) > 1 {
				slices.Sort(words)
				for _, w := range words {
					s.stack = append(s.stack, chunk{found[w], w})
					found[w] = 0
				}
				s.stack = append(s.stack, chunk{})
				cost += 4*len(queue) + 10*len(words)
			}
			found[seed.word] = 0
			s.queue, s.words = queue, words
		}
	}
	s.meter.Spend(cost)
}

// keyOf returns a component's key in the cache: runs of adjacent words, each
// after its first index and length. The key is good until the next call.
func (s *Search) keyOf(component []chunk) []uint64 {
	key, header := s.key[:0], 0
	for i, c := range component {
		if i == 0 || component[i-1].word+1 != c.word {
			header, key = len(key), append(key, uint64(c.word)<<32)
		}
		key = append(key, c.bits)
		key[header]++
	}
	s.key = key
	return key
}

// variables returns the chunks of a component that hold its variables.
func (s *Search) variables(component []chunk) []chunk {
	for i, c := range component {
		if c.word >= s.firstClause/64 {
			return component[:i]
		}
	}
	return component
}
