package main

import (
	"fmt"
	"io"
	"sync/atomic"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"

	"dnfcheck/bench"
)

// sweepBar is a sweep's progress bar. It appears with the first update, after any warnings.
type sweepBar struct {
	w       io.Writer
	tally   atomic.Pointer[bench.Tally]
	display *mpb.Progress
	bar     *mpb.Bar
}

func (b *sweepBar) update(tally bench.Tally) {
	b.tally.Store(&tally)
	if b.display == nil {
		b.display = mpb.New(mpb.WithOutput(b.w), mpb.WithWidth(30))
		b.bar = b.display.AddBar(int64(tally.Files), mpb.BarRemoveOnComplete(),
			mpb.PrependDecorators(decor.CountersNoUnit("%d/%d files")),
			mpb.AppendDecorators(decor.Elapsed(decor.ET_STYLE_GO), decor.Any(func(decor.Statistics) string { return "  " + verdictCounts(*b.tally.Load()) })))
	}
	b.bar.SetCurrent(int64(tally.Finished))
}

func (b *sweepBar) stop() {
	if b.display != nil {
		b.bar.Abort(true)
		b.display.Wait()
	}
}

func verdictCounts(t bench.Tally) string {
	return fmt.Sprintf("%d accept, %d reject, %d unknown, %d error", t.Accept, t.Reject, t.Unknown, t.Error)
}
