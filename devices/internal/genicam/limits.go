package genicam

import (
	"fmt"
	"math"
)

// limits are the values that a node takes. An increment of 0 means any value between the ends.
type limits struct{ min, max, increment number }

// limits returns a node's own limits, and for those it lacks the limits of what lies behind it.
func (w *walk) limits(n *node) (limits, error) {
	if err := w.enter(n); err != nil {
		return limits{}, err
	}
	defer w.leave()
	l, err := w.inheritedLimits(n)
	if err == nil {
		l.min, err = w.property(n, "Min", l.min)
	}
	if err == nil {
		l.max, err = w.property(n, "Max", l.max)
	}
	if err == nil {
		l.increment, err = w.property(n, "Inc", l.increment)
	}
	if n.kind() == Integer {
		l = limits{saturate(l.min, math.Ceil), saturate(l.max, math.Floor), whole(max(1, saturate(l.increment, math.Round).i))}
	}
	return l, err
}

// saturate converts v to an integer, stopping at the ends of the 64-bit range.
func saturate(v number, round func(float64) float64) number {
	v.f = round(v.f)
	i, err := v.integer()
	switch {
	case err == nil:
		return whole(i)
	case v.f < 0:
		return whole(math.MinInt64)
	}
	return whole(math.MaxInt64)
}

func (w *walk) inheritedLimits(n *node) (limits, error) {
	open := limits{min: floating(math.Inf(-1)), max: floating(math.Inf(1))}
	if n.isIntegerRegister() {
		f, err := w.field(n)
		return f.limits(), err
	}
	behind, err := w.backing(n)
	if err != nil || behind == nil {
		return open, err
	}
	l, err := w.limits(behind)
	if err != nil || !n.isConverter() {
		return l, err
	}
	if n.word("Slope") == "Varying" {
		return open, nil
	}
	return w.convertLimits(n, l)
}

// convertLimits maps the limits behind a monotonic converter to the user's side.
func (w *walk) convertLimits(n *node, l limits) (limits, error) {
	ends := [2]number{floating(math.Inf(-1)), floating(math.Inf(1))}
	var converted int
	for i, end := range [2]number{l.min, l.max} {
		// The end of a whole register's range may overflow the formula or lie outside its
		// domain. That side stays open: the node behind still checks each value.
		if math.Abs(end.float()) >= 1<<62 {
			continue
		}
		v, err := w.calculate(n, "FormulaFrom", map[string]number{"TO": end})
		if isUndefined(err) {
			continue
		} else if err != nil {
			return limits{}, err
		}
		ends[i] = v
		converted++
	}
	switch {
	case converted == 2 && ends[0].compare(ends[1]) > 0:
		ends[0], ends[1] = ends[1], ends[0]
	case converted == 1 && n.word("Slope") != "Increasing":
		ends = [2]number{floating(math.Inf(-1)), floating(math.Inf(1))}
	}
	return limits{min: ends[0], max: ends[1]}, nil
}

// admit checks v against the limits that n itself states, and returns it in n's type of number.
func (w *walk) admit(n *node, v number) (number, error) {
	if n.tag != "Integer" && n.tag != "Float" && !n.isIntegerRegister() {
		return asKind(n, v)
	}
	l, err := w.limits(n)
	if err != nil {
		return number{}, err
	}
	typed, err := asKind(n, v)
	if err != nil {
		return number{}, err
	}
	if typed.compare(l.min) < 0 || typed.compare(l.max) > 0 {
		return number{}, fmt.Errorf("%w: %s takes %v to %v, not %v", ErrRange, n.name(), l.min, l.max, v)
	}
	if typed.isFloat {
		return typed, nil
	}
	origin, step := l.min.i, l.increment.i
	if origin == math.MinInt64 {
		origin = 0
	}
	excess := (typed.i%step - origin%step) % step
	if excess < 0 {
		excess += step
	}
	if excess == 0 {
		return typed, nil
	}
	if !v.isFloat {
		return number{}, fmt.Errorf("%w: %s goes from %v in steps of %d, which misses %v", ErrRange, n.name(), origin, step, v)
	}
	below := typed.i - excess
	if v.f-float64(below) >= float64(step)/2 && below <= l.max.i-step {
		return whole(below + step), nil
	}
	return whole(below), nil
}
