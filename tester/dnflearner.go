package tester

import (
	"cmp"

	"golang.org/x/sync/errgroup"
)

// dnfLearner is DNFLearner. It leaves in each pool a candidate that fits the
// pool's evidence. Finding the relevant blocks is the part whose cost grows
// with n, and pools do it side by side.
func (r *run) dnfLearner(pools []*pool) {
	r.enter(StageApproximate)
	var group errgroup.Group
	group.SetLimit(max(r.opt.Workers, 1))
	// Each pool counts its own work, so that where one halts does not depend on timing.
	left := r.work.left
	var err error
	for _, p := range pools {
		p.work = &allowance{left}
		approximate := func() error { return catch(func() { p.approximate(r.opt.Implicit) }) }
		if len(pools) == 1 || r.opt.Workers <= 1 {
			err = cmp.Or(err, approximate())
		} else {
			group.Go(approximate)
		}
	}
	err = cmp.Or(err, group.Wait())
	for _, p := range pools {
		r.work.left -= left - p.work.left
		p.work = r.work
	}
	must(err)
	r.enter(StageCandidate)
	for _, p := range pools {
		if r.checkTail(p); !r.refuted() {
			p.findCandidate()
		}
	}
}
