package tester

// mqStar is MQ*, the membership oracle of pool p. Where the paper would answer
// 0 for a model of another pool, the two pools merge and the answer is f's.
func (r *run) mqStar(p *pool, points []point) []bool {
	values := r.query(points)
	for _, q := range r.pools {
		for i, x := range points {
			if q == p || !values[i] || !q.head.Contains(x) {
				continue
			}
			if in, _ := r.inPool(x, q); in {
				r.link(p, q)
			}
			break
		}
	}
	return values
}
