package tester

import (
	"math/bits"
	"slices"

	"dnfcheck/formula"
)

// A choice is a list of indexes into fitter.candidates.

func unite(set, more point) {
	for w := range set {
		set[w] |= more[w]
	}
}

// union returns the samples that a choice covers.
func (f *fitter) union(chosen []int) point {
	set := formula.NewPoint(len(f.samples))
	for _, c := range chosen {
		unite(set, f.candidates[c].covers)
	}
	return set
}

// worth is the samples that a choice covers, less the zeros that it adds.
func (f *fitter) worth(chosen []int) float64 {
	worth := float64(f.union(chosen).Count())
	for _, c := range chosen {
		worth -= f.candidates[c].added
	}
	return worth
}

// distance estimates the chosen terms' distance, on the samples they grew from.
func (f *fitter) distance() float64 { return 1 - f.worth(f.chosen)/float64(len(f.samples)) }

// penalties weigh zeros in the greedy choices that a search starts from. Taken
// at its face value, a term that oversteps shuts out the two that would not.
var penalties = [...]float64{1, 4, 64}

// choose returns the best choice that it finds of at most size candidates, the
// largest first. It is no worse than start.
func (f *fitter) choose(start []int, size int) []int {
	best := f.swap(start, size)
	for _, penalty := range penalties {
		if fresh := f.swap(f.fill(nil, size, penalty, nil), size); f.worth(fresh) > f.worth(best) {
			best = fresh
		}
	}
	slices.SortStableFunc(best, func(a, b int) int { return f.candidates[b].covers.Count() - f.candidates[a].covers.Count() })
	return best
}

// fill adds the candidates that gain most, except the banned, while any gains.
func (f *fitter) fill(chosen []int, size int, penalty float64, banned []int) []int {
	f.round()
	chosen = slices.Clone(chosen)
	for covered := f.union(chosen); len(chosen) < size; {
		best, bestGain := 0, 0.0
		for c, t := range f.candidates {
			fresh := 0
			for w, word := range t.covers {
				fresh += bits.OnesCount64(word &^ covered[w])
			}
			if gain := float64(fresh) - penalty*t.added; gain > bestGain && !slices.Contains(banned, c) {
				best, bestGain = c, gain
			}
		}
		if bestGain == 0 {
			break
		}
		chosen = append(chosen, best)
		unite(covered, f.candidates[best].covers)
	}
	return chosen
}

// swap replaces one term, or two neighbours in the list, while that helps.
func (f *fitter) swap(chosen []int, size int) []int {
	chosen = f.fill(chosen, size, 1, nil)
	for i, idle := 0, 0; idle < len(chosen); i++ {
		idle++
		for drop := 1; drop <= min(2, len(chosen)); drop++ {
			rotated := slices.Concat(chosen[i%len(chosen):], chosen[:i%len(chosen)])
			if other := f.fill(rotated[drop:], size, 1, rotated[:1]); f.worth(other) > f.worth(chosen)+1e-9 {
				chosen, idle = other, 0
			}
		}
	}
	return chosen
}

func (f *fitter) cubes(chosen []int) []cube {
	cubes := make([]cube, len(chosen))
	for i, c := range chosen {
		cubes[i] = f.candidates[c].cube
	}
	return cubes
}
