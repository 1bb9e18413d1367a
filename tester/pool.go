package tester

import "dnfcheck/tester/internal/cover"

// pool is a group of models whose terms lie near each other, with all that has
// been learned of the factored DNF that they form.
type pool struct {
	*asker
	reps []point
	// head is the span of the pool's models. Its free variables are the paper's R.
	head       cube
	queue      []point // samples not yet used
	weight     int     // samples ever routed here
	needed     bool
	mergedInto *pool

	// evidence is what the candidate must get right; the first taught of it has
	// reached the search.
	evidence []example
	taught   int
	blocks   *blocks
	search   *cover.Search
	searched layout // the blocks that search's variables stand for
	learned  part
	checked  bool // learned has passed ConsCheck
	// bound is the best lower bound on the pool's terms, in points of f.
	bound cover.Bound
}

// example is a point with f's value there.
type example struct {
	x     point
	value bool
	// z is x over the relevant blocks, once extracted and confirmed.
	z point
}

// learn adds a point to the evidence. A model that breaks unanimity grows R.
func (p *pool) learn(x point, value bool) {
	if value {
		p.head.Absorb(x)
	} else if !p.head.Contains(x) {
		return
	}
	p.evidence = append(p.evidence, example{x: x.Clone(), value: value})
}

// stale reports whether there is evidence that the candidate has not seen.
func (p *pool) stale() bool { return p.taught < len(p.evidence) }

func (p *pool) models() []point {
	var models []point
	for _, e := range p.evidence {
		if e.value {
			models = append(models, e.x)
		}
	}
	return models
}

func (p *pool) survivor() *pool {
	for p.mergedInto != nil {
		p = p.mergedInto
	}
	return p
}

// absorb merges q into p, which then learns afresh.
func (p *pool) absorb(q *pool) {
	q.mergedInto = p
	p.reps = append(p.reps, q.reps...)
	p.queue = append(p.queue, q.queue...)
	p.rng.Shuffle(len(p.queue), func(i, j int) { p.queue[i], p.queue[j] = p.queue[j], p.queue[i] })
	p.weight += q.weight
	p.needed = p.needed || q.needed
	for _, e := range q.evidence {
		p.learn(e.x, e.value)
	}
	if q.bound.Terms > p.bound.Terms {
		p.bound = q.bound
	}
	p.blocks, p.search, p.taught = nil, nil, 0
}
