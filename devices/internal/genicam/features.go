package genicam

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"
)

// use runs do on a feature, if it is of one of the kinds (nil for all) and has the needed access.
func use[T any](ctx context.Context, m *NodeMap, name string, need Access, kinds []Kind, do func(*walk, *node) (T, error)) (T, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	w := &walk{NodeMap: m, ctx: ctx, values: map[*node]number{}}
	var result T
	n, err := w.feature(name, need, kinds)
	if err == nil {
		result, err = do(w, n)
	}
	if err != nil {
		var zero T
		return zero, fmt.Errorf("feature %s: %w", name, err)
	}
	return result, nil
}

func (m *NodeMap) change(ctx context.Context, name string, kinds []Kind, do func(*walk, *node) error) error {
	_, err := use(ctx, m, name, Writable, kinds, func(w *walk, n *node) (struct{}, error) { return struct{}{}, do(w, n) })
	return err
}

func (w *walk) feature(name string, need Access, kinds []Kind) (*node, error) {
	n, ok := w.nodes[name]
	if !ok {
		return nil, ErrNoFeature
	}
	if kinds != nil && !slices.Contains(kinds, n.kind()) {
		return nil, fmt.Errorf("%w: %s, not %s", ErrKind, n.kind(), kinds[0])
	}
	if need == Unavailable {
		return n, nil
	}
	access, err := w.access(n)
	if err == nil && access&need == 0 {
		return nil, fmt.Errorf("%w: it is %v", ErrAccess, access)
	}
	return n, err
}

// numeric lets integers be used as floats, since makers differ over features like ExposureTime.
var numeric = []Kind{Float, Integer}

// Integer reads an integer feature.
func (m *NodeMap) Integer(ctx context.Context, name string) (int64, error) {
	v, err := use(ctx, m, name, Readable, []Kind{Integer}, (*walk).get)
	return v.i, err
}

// SetInteger sets an integer feature. The value must be in range and on a step.
func (m *NodeMap) SetInteger(ctx context.Context, name string, value int64) error {
	return m.change(ctx, name, []Kind{Integer}, func(w *walk, n *node) error { return w.set(n, whole(value)) })
}

// Float reads a float or integer feature.
func (m *NodeMap) Float(ctx context.Context, name string) (float64, error) {
	v, err := use(ctx, m, name, Readable, numeric, (*walk).get)
	return v.float(), err
}

// SetFloat sets a float or integer feature. The value must be in range. Where the device holds
// it as an integer, it goes to the nearest step.
func (m *NodeMap) SetFloat(ctx context.Context, name string, value float64) error {
	return m.change(ctx, name, numeric, func(w *walk, n *node) error {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return fmt.Errorf("%w: %v", ErrRange, value)
		}
		return w.set(n, floating(value))
	})
}

// Range is the values that a feature takes: Min, Min + Increment, and so on up to Max.
// A float's Increment is 0 if the description gives none, and an end that it leaves open is infinite.
type Range[T int64 | float64] struct{ Min, Max, Increment T }

// IntegerRange returns the present range of an integer feature.
func (m *NodeMap) IntegerRange(ctx context.Context, name string) (Range[int64], error) {
	l, err := use(ctx, m, name, ReadWrite, []Kind{Integer}, (*walk).limits)
	return Range[int64]{l.min.i, l.max.i, l.increment.i}, err
}

// FloatRange returns the present range of a float or integer feature.
func (m *NodeMap) FloatRange(ctx context.Context, name string) (Range[float64], error) {
	l, err := use(ctx, m, name, ReadWrite, numeric, (*walk).limits)
	return Range[float64]{l.min.float(), l.max.float(), l.increment.float()}, err
}

// Boolean reads a boolean feature. Every value but its OffValue counts as true.
func (m *NodeMap) Boolean(ctx context.Context, name string) (bool, error) {
	v, err := use(ctx, m, name, Readable, []Kind{Boolean}, (*walk).get)
	return v.isTrue(), err
}

// SetBoolean sets a boolean feature.
func (m *NodeMap) SetBoolean(ctx context.Context, name string, value bool) error {
	return m.change(ctx, name, []Kind{Boolean}, func(w *walk, n *node) error { return w.set(n, truth(value)) })
}

// Execute starts a command. It does not wait for the device to finish it.
func (m *NodeMap) Execute(ctx context.Context, name string) error {
	return m.change(ctx, name, []Kind{Command}, func(w *walk, n *node) error {
		property := n.child("CommandValue", "pCommandValue")
		if property == nil {
			return faulty(n, "it has no CommandValue")
		}
		v, err := w.resolve(n, property)
		if err != nil {
			return err
		}
		return w.set(n, v)
	})
}

// String reads a string feature.
func (m *NodeMap) String(ctx context.Context, name string) (string, error) {
	data, err := use(ctx, m, name, Readable, []Kind{String}, (*walk).getBytes)
	text, _, _ := bytes.Cut(data, []byte{0})
	return string(text), err
}

// SetString sets a string feature.
func (m *NodeMap) SetString(ctx context.Context, name, value string) error {
	return m.change(ctx, name, []Kind{String}, func(w *walk, n *node) error { return w.setBytes(n, []byte(value)) })
}

// Bytes reads a raw register.
func (m *NodeMap) Bytes(ctx context.Context, name string) ([]byte, error) {
	return use(ctx, m, name, Readable, []Kind{Register}, (*walk).getBytes)
}

// SetBytes fills a raw register with data, followed by zeros if it is longer.
func (m *NodeMap) SetBytes(ctx context.Context, name string, data []byte) error {
	return m.change(ctx, name, []Kind{Register}, func(w *walk, n *node) error { return w.setBytes(n, data) })
}

// holder returns the register, or the literal property, that holds a node's bytes.
func (w *walk) holder(n *node) (*node, error) {
	if err := w.enter(n); err != nil {
		return nil, err
	}
	defer w.leave()
	behind, err := w.backing(n)
	switch {
	case err != nil:
		return nil, err
	case behind != nil:
		return w.holder(behind)
	case n.isRegister():
		return n, nil
	}
	return w.source(n)
}

func (w *walk) getBytes(n *node) ([]byte, error) {
	holder, err := w.holder(n)
	if err != nil {
		return nil, err
	}
	if holder.isRegister() {
		return w.read(holder)
	}
	return []byte(holder.text), nil
}

func (w *walk) setBytes(n *node, data []byte) error {
	holder, err := w.holder(n)
	if err != nil {
		return err
	}
	if holder.isRegister() {
		return w.write(holder, data)
	}
	holder.text = string(data)
	return nil
}
