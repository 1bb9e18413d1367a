package tester

import (
	"slices"

	"dnfcheck/formula"
	"dnfcheck/tester/internal/cover"
)

// lower is the pool's lower bound: its search's, or else one model's.
func (p *pool) lower() cover.Bound {
	if p.bound.Terms > 0 {
		return p.bound
	}
	return cover.Bound{Terms: 1, Clique: 1, Models: p.reps[:1]}
}

// lowerBound sums the pools' bounds. It holds for f if no term spans two pools.
func (r *run) lowerBound() int {
	sum := 0
	for _, p := range r.heavyPools() {
		sum += p.lower().Terms
	}
	return sum
}

// room is the most terms that p can have if f is to have at most s.
func (r *run) room(p *pool) int { return r.opt.S - r.lowerBound() + p.lower().Terms }

// tighten takes one step towards a cover of at most s terms or a lower bound
// above s. It reports whether it accepted on the way.
func (r *run) tighten() (accepted bool) {
	if r.lowerBound() > r.opt.S {
		if models, zeros, ok := r.joinBounds(); ok {
			r.refute(r.lowerBound(), models, zeros)
		}
		return false
	}
	r.enter(StageCandidate)
	loose := func() []*pool {
		if r.candidate().size() <= r.opt.S || r.lowerBound() > r.opt.S {
			return nil
		}
		return slices.DeleteFunc(r.heavyPools(), func(p *pool) bool { return len(p.learned.terms) <= p.lower().Terms })
	}
	for _, p := range loose() {
		p.search.Improve(len(p.learned.terms) - (r.candidate().size() - r.opt.S))
		p.readSearch()
	}
	for _, p := range loose() {
		p.search.RaiseClique(r.room(p) + 1)
		p.readSearch()
	}
	pools := loose()
	if len(pools) == 0 || !pools[0].search.Stuck() {
		return false
	}
	// Colouring can be slow, and a function that is close does not need it.
	if r.acceptBestFit() {
		return true
	}
	r.enter(StageCandidate)
	p := pools[0]
	p.search.Colour(min(len(p.learned.terms)-1, r.room(p)), r.newColourer)
	p.readSearch()
	return false
}

// joinBounds makes one witness of the pools' bounds. That needs a zero between
// any two models of different pools; pools that lack one merge instead.
func (r *run) joinBounds() (models, zeros []point, ok bool) {
	r.enter(StagePools)
	pools := r.heavyPools()
	var rest []point
	for i, p := range pools {
		// Cliques come first, where a checker looks for them.
		b := p.lower()
		models, rest = append(models, b.Models[:b.Clique]...), append(rest, b.Models[b.Clique:]...)
		zeros = append(zeros, b.Zeros...)
		for _, q := range pools[:i] {
			between, apart := r.separate(b.Models, q.lower().Models)
			if !apart {
				r.link(q, p)
				return nil, nil, false
			}
			zeros = append(zeros, between...)
		}
	}
	return append(models, rest...), zeros, true
}

func (r *run) separate(these, those []point) (zeros []point, apart bool) {
	for _, a := range these {
		for _, b := range those {
			span := formula.Span(r.f.N, a, b)
			if slices.ContainsFunc(zeros, span.Contains) {
				continue
			}
			zero := r.zeroIn(span, r.rng)
			if zero == nil {
				return nil, false
			}
			zeros = append(zeros, zero)
		}
	}
	return zeros, true
}
