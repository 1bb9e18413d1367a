package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// apply sets the range and ticks of an axis whose range is that of the data.
func (a Axis) apply(axis *plot.Axis) {
	if axis.Min > axis.Max { // no data
		axis.Min, axis.Max = 0, 0
	}
	if a.Log {
		axis.Min = math.Floor(axis.Min + 1e-9)
		axis.Max = max(axis.Max, axis.Min+1)
		axis.Tick.Marker = plot.TickerFunc(logTicks)
		return
	}
	if a.FromZero {
		axis.Min, axis.Max = min(axis.Min, 0), max(axis.Max, 0)
	}
	if axis.Min == axis.Max {
		axis.Max += max(1, math.Abs(axis.Max)/8)
	}
	axis.Tick.Marker = plot.TickerFunc(a.linearTicks)
}

// linearTicks labels about six multiples of 1, 2 or 5 times a power of ten.
func (a Axis) linearTicks(low, high float64) []plot.Tick {
	rough := (high - low) / 7
	power := math.Pow(10, math.Floor(math.Log10(rough)))
	step := 10 * power
	for _, factor := range []float64{5, 2, 1} {
		if factor*power >= rough {
			step = factor * power
		}
	}
	if a.Integers {
		step = max(step, 1)
	}
	var ticks []plot.Tick
	first := math.Ceil(low/step - 1e-9)
	for k := range 9 {
		if value := (first + float64(k)) * step; value <= high+step*1e-9 {
			ticks = append(ticks, plot.Tick{Value: value, Label: label(value)})
		}
	}
	return ticks
}

// logTicks labels powers of ten, and also 2 and 5 times each where there are few. Positions are exponents.
func logTicks(low, high float64) []plot.Tick {
	first, last := int(low), int(math.Ceil(high))
	stride := (last-first)/8 + 1
	var ticks []plot.Tick
	for exponent := first; exponent <= last; exponent += stride {
		for digit := 1; digit <= 9 && (digit == 1 || stride == 1); digit++ {
			tick := plot.Tick{Value: float64(exponent) + math.Log10(float64(digit))}
			if digit == 1 || last-first <= 3 && (digit == 2 || digit == 5) {
				tick.Label = label(float64(digit) * math.Pow10(exponent))
			}
			if tick.Value <= high+1e-9 {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

func label(value float64) string {
	if value == 0 {
		return "0" // not -0
	}
	return strconv.FormatFloat(value, 'g', 7, 64)
}
