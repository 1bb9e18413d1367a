package tester

import "golang.org/x/sync/errgroup"

// dnfLearner is DNFLearner. It leaves in each pool a candidate that fits the
// pool's evidence. Finding the relevant blocks is the part whose cost grows
// with n, and pools do it side by side.
func (r *run) dnfLearner(pools []*pool) {
	r.enter(StageApproximate)
	var group errgroup.Group
	group.SetLimit(max(r.opt.Workers, 1))
	for _, p := range pools {
		approximate := func() { p.approximate(r.opt.Implicit) }
		if len(pools) == 1 || r.opt.Workers <= 1 {
			approximate()
		} else {
			group.Go(func() error { return catch(approximate) })
		}
	}
	must(group.Wait())
	r.enter(StageCandidate)
	for _, p := range pools {
		if r.checkTail(p); !r.refuted() {
			p.findCandidate()
		}
	}
}
